/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Strings become text nodes. Nothing in the page parses data as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * Leaves what has not changed in place, so that it can be selected and scrolled.
 * @param {string} id @param {HTMLElement[]} children
 */
function showChildren(id, children) {
  const parent = byId(id);
  children.forEach((child, index) => {
    const old = parent.children[index];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastChild?.remove();
}

/** @param {string} id @param {Row[]} rows */
function showRows(id, rows) {
  showChildren(id, rows.flatMap(([label, text, tone]) => [element("dt", "", label), element("dd", tone ?? "", text)]));
}

/** @param {[text: string, tone: Tone][]} pills */
function showHeadline(pills) {
  showChildren("headline", pills.map(([text, tone]) => element("span", `pill ${tone}`, text)));
}
