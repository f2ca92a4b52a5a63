addEventListener("DOMContentLoaded", () => {
  /** @type {LiveData | ReplayData | CalibrationData} */
  const data = JSON.parse(byId("data").textContent);
  document.title = `${data.title} · SetEst.Robot`;
  byId("title").textContent = `${data.kind} · ${data.title}`;
  for (const part of document.querySelectorAll("[data-pages]")) {
    part.toggleAttribute("hidden", !part.matches(`[data-pages~="${data.kind}"]`));
  }

  if (data.kind === "live") {
    new LivePage(data).poll();
    return;
  }

  byId("warnings").append(...data.warnings.map(warning => element("li", "", warning)));
  showRows("summary", data.summary);
  if (data.kind === "replay") {
    showReplay(data);
  } else {
    showCalibration(data);
  }
});
