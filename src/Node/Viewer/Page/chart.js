const CHART_MARGIN = { left: 46, right: 10, top: 6, bottom: 20 };

/** @typedef {{x: Pair, y: Pair, unit: string, logarithmic?: boolean, draw: (chart: Chart) => void}} Plot The unit is x's. */

/** A titled pair of axes. */
class Chart {
  /** @type {Plot} */
  #plot = { x: [0, 1], y: [0, 1], unit: "", draw() {} };
  #cursor = element("div", "cursor");

  /** @param {HTMLElement} parent @param {string} title @param {string} note @param {() => Plot} describe */
  constructor(parent, title, note, describe) {
    const canvas = element("canvas", "");
    this.area = element("div", "plot", canvas);
    this.figure = element("figure", "", element("figcaption", "", title, element("span", "note", ` ${note}`)), this.area);
    this.surface = new Surface(canvas, () => this.#paint(describe()));
    parent.append(this.figure);
  }

  /** @param {number} x @param {number} y @returns {Pair} */
  at(x, y) {
    const { left, right, top, bottom } = CHART_MARGIN, { width, height } = this.surface, plot = this.#plot;
    const [value, low, high] = plot.logarithmic ? [y, ...plot.y].map(Math.log) : [y, ...plot.y];
    return [
      left + (width - left - right) * (x - plot.x[0]) / (widthOf(plot.x) || 1),
      height - bottom - (height - top - bottom) * clamp((value - low) / (high - low), -10, 10),
    ];
  }

  /** @param {[x: number, low: number, high: number][]} samples With x rising. @param {Colour} colour */
  band(samples, colour, opacity = 0.2) {
    const [lows, highs] = [1, 2].map(end => samples.map(sample => this.at(sample[0], sample[end])));
    const [lower, upper] = [extremesByColumn(lows, Math.max), extremesByColumn(highs, Math.min)];
    this.surface.path([...upper, ...[...lower].reverse()]).fill(colour, opacity);
    [lower, upper].forEach(edge => this.surface.path(edge).stroke(colour, 1.1));
  }

  /** @param {number} x @param {Colour} colour */
  rule(x, colour) {
    this.surface.path(this.#plot.y.map(y => this.at(x, y))).stroke(colour, 1.2, 0.8);
  }

  /** @param {(share: number) => void} seek Takes how far along x the user points. */
  makeSeekable(seek) {
    const { left, right } = CHART_MARGIN;
    this.area.classList.add("seekable");
    this.area.append(this.#cursor);
    this.area.onpointerdown = this.area.onpointermove = event => {
      if (event.buttons === 1) seek(clamp((event.offsetX - left) / (this.surface.width - left - right), 0, 1));
    };
  }

  /** @param {number} share */
  placeCursor(share) {
    this.#cursor.style.left = `calc(${CHART_MARGIN.left}px + ${share} * (100% - ${CHART_MARGIN.left + CHART_MARGIN.right}px))`;
  }

  /** @param {Plot} plot */
  #paint(plot) {
    this.#plot = plot;
    const { surface } = this, [left, bottom] = this.at(plot.x[0], plot.y[0]), right = surface.width - CHART_MARGIN.right;
    const rows = surface.height / 45, decades = /** @type {Pair} */ (plot.y.map(Math.log10));
    const levels = plot.logarithmic
      ? multiplesIn(decades, Math.ceil(widthOf(decades) / (2 * rows))).map(power => 10 ** power)
      : multiplesIn(plot.y, roundStep(widthOf(plot.y) / (2 * rows)));
    for (const y of levels) {
      const row = Math.round(this.at(0, y)[1]) + 0.5;
      surface.path([[left, row], [right, row]]).stroke("grid").label(tickLabel(y), [left - 6, row], "muted", "right");
    }
    for (const x of multiplesIn(plot.x, roundStep(60 * (widthOf(plot.x) || 1) / (right - left)))) {
      const column = Math.round(this.at(x, 1)[0]) + 0.5;
      surface.path([[column, CHART_MARGIN.top], [column, bottom + 3]]).stroke("grid");
      surface.label(`${tickLabel(x)} ${plot.unit}`, [column, bottom + 12], "muted", column > right - 16 ? "right" : "center");
    }
    surface.path([[left, bottom], [right, bottom]]).stroke("line");
    surface.rectangle([left - 1, CHART_MARGIN.top - 2], [right + 3, bottom + 2]).pen.clip();
    plot.draw(this);
  }
}

/** One point for each column of pixels, so that no spike is lost. @param {Pair[]} points @param {typeof Math.min} choose */
function extremesByColumn(points, choose) {
  /** @type {Pair[]} */
  const kept = [];
  for (const [x, y] of points) {
    const last = kept.at(-1);
    if (last && Math.floor(last[0]) === Math.floor(x)) last[1] = choose(last[1], y);
    else kept.push([x, y]);
  }
  return kept;
}
