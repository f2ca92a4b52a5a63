/** @typedef {{frames: Frame[], origin: number, span: Pair}} Stretch Frames, and the times to show, counted from the origin. */

/** The footprint's area and the heading's width. @param {() => Stretch} stretch */
function createSizeCharts(stretch) {
  const charts = [
    new Chart(byId("sizes"), "Footprint", "m²", () => sizePlot(stretch(), frame => frame.area, "set")),
    new Chart(byId("sizes"), "Heading width", "rad", () => sizePlot(stretch(), frame => widthOf(frame.box[2]), "heading")),
  ];
  charts.forEach(chart => chart.figure.classList.add("card"));
  return charts;
}

/** @param {Stretch} stretch @param {(frame: Frame) => number} measure @param {Colour} colour @returns {Plot} */
function sizePlot({ frames, origin, span }, measure, colour) {
  const sizes = frames.map(frame => Math.max(measure(frame), 1e-8)), [least, most] = extentOf(sizes);
  const logarithmic = least > 0 && most > 30 * least;
  const floor = logarithmic ? Math.min(least, 10 ** (Math.floor(Math.log10(most)) - 1)) / 1.5 : 0;
  return {
    x: span, y: [floor, most * (logarithmic ? 1.5 : 1.1)], unit: "s", logarithmic,
    draw(chart) {
      const below = logarithmic ? floor / 100 : -most;
      chart.band(frames.map((frame, index) => [frame.time - origin, below, sizes[index]]), colour, 0.15);
      frames.forEach(frame => frame.status === "restarted" && chart.rule(frame.time - origin, "wrong"));
    },
  };
}

/**
 * One axis's bounds and its truth. Unless they are absolute, both are taken from the truth, or from the best guess if the log has
 * no truth on this axis.
 * @param {Stretch} stretch @param {number} axis @param {boolean} absolute @returns {Plot}
 */
function axisPlot({ frames, origin, span }, axis, absolute) {
  const hasTruth = frames.some(frame => truthOn(frame, axis) !== null);
  const samples = frames.flatMap(frame => {
    const truth = truthOn(frame, axis), zero = absolute ? 0 : hasTruth ? truth : frame.pose[axis], [low, high] = frame.box[axis];
    return zero === null ? [] : [{ frame, time: frame.time - origin, low: low - zero, high: high - zero, truth, zero }];
  });

  // A restart would flatten all else. Its bounds run off the chart instead.
  const reaches = samples.map(({ low, high }) => Math.max(-low, high)).sort((a, b) => a - b);
  const reach = Math.min(2.5 * reaches[Math.floor(0.98 * reaches.length)], 1.05 * reaches[reaches.length - 1]) || 1;
  return {
    x: span, y: absolute ? padded(extentOf(samples.flatMap(({ low, high }) => [low, high])), 0.05) : [-reach, reach], unit: "s",
    draw(chart) {
      chart.band(samples.map(({ time, low, high }) => [time, low, high]), axis === 2 ? "heading" : "set");
      chart.surface.path(samples.flatMap(({ time, truth, zero }) => truth === null ? [] : [chart.at(time, truth - zero)]));
      chart.surface.stroke("ink", 1);
      for (const { frame, time, truth, zero } of samples) {
        if (frame.status === "restarted") chart.rule(time, "wrong");
        if (frame.missed && truth !== null) chart.surface.circle(chart.at(time, truth - zero), 2.5).fill("wrong");
      }
    },
  };
}

/** A heading is given in the turn of the frame's bounds. @param {Frame} frame @param {number} axis */
function truthOn(frame, axis) {
  const truth = frame.truth?.[axis] ?? null;
  return truth !== null && axis === 2 ? truth - TURN * Math.round((truth - middleOf(frame.box[2])) / TURN) : truth;
}
