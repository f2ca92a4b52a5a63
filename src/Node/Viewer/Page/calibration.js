/** @type {[Colour, string][]} The look and the name of each role of a residual. */
const RESIDUAL_ROLES = [["reading", "Error"], ["zone", "Error in the worst held-out part"], ["wrong", "Set apart as an outlier"]];

/** @param {CalibrationData} data */
function showCalibration({ bounds, warnings }) {
  showHeadline([
    [counted(bounds.length, "bound"), ""], [counted(warnings.length, "warning"), warnings.length > 0 ? "doubtful" : "good"],
  ]);
  const keys = RESIDUAL_ROLES.map(([colour, name]) => element("li", colour, name));
  byId("bounds").append(element("ul", "legend", element("li", "set", "Fitted bound, with its margin"), ...keys));
  const span = extentOf(bounds.flatMap(bound => bound.residuals.map(([time]) => time))), origin = originOf(span[0]);
  for (const bound of bounds) {
    const charts = element("div", "charts"), { residuals, count, unit } = bound;
    const thinned = residuals.length < count ? `; ${counted(residuals.length, "error")} drawn, with the extremes` : "";
    const title = element("h2", "", bound.name, element("code", "note", bound.terms));
    byId("bounds").append(element("section", "card", title, charts, element("p", "", bound.validation + thinned)));
    new Chart(charts, "Error", `${unit}, against ${bound.abscissa}`, () => errorPlot(residuals));
    new Chart(charts, "Place in the bound", "from −1 to 1, against time",
      () => placePlot(residuals, origin, [span[0] - origin, span[1] - origin]));
  }
}

/** @param {Residual[]} residuals @returns {Plot} */
function errorPlot(residuals) {
  const sorted = [...residuals].sort((a, b) => a[1] - b[1]);
  const y = padded(extentOf(residuals.flatMap(([, , , low, high]) => [low, high])), 0.15);
  return {
    x: padded(extentOf(sorted.map(residual => residual[1])), 0.01), y, unit: "",
    draw(chart) {
      chart.band(sorted.map(([, abscissa, , low, high]) => [abscissa, low, high]), "set", 0.08);
      drawResiduals(chart, residuals, y, ([, abscissa, error]) => [abscissa, error]);
    },
  };
}

/** @param {Residual[]} residuals @param {number} origin @param {Pair} span @returns {Plot} */
function placePlot(residuals, origin, span) {
  /** @type {Pair} */
  const y = [-1.3, 1.3];
  return {
    x: span, y, unit: "s",
    draw(chart) {
      chart.band(span.map(time => [time, -1, 1]), "set", 0.08);
      drawResiduals(chart, residuals, y, ([time, , error, low, high]) =>
        [time - origin, (2 * error - low - high) / (high - low || 1e-12)]);
    },
  };
}

/**
 * An error beyond the chart is an arrowhead at its edge.
 * @param {Chart} chart @param {Residual[]} residuals @param {Pair} range @param {(residual: Residual) => Pair} place
 */
function drawResiduals(chart, residuals, range, place) {
  RESIDUAL_ROLES.forEach(([colour], role) => {
    for (const [abscissa, value] of residuals.filter(residual => residual[5] === role).map(place)) {
      const shown = clamp(value, ...range), [x, y] = chart.at(abscissa, shown), base = y + 6 * Math.sign(value - shown);
      if (shown !== value) chart.surface.path([[x, y], [x - 3, base], [x + 3, base]]).fill(colour);
      else chart.surface.circle([x, y], role === 2 ? 2.2 : 1.4).fill(colour, role === 2 ? 0.9 : 0.45);
    }
  });
}
