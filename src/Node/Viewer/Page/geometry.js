const TURN = 2 * Math.PI;

/** @param {number} value @param {number} low @param {number} high */
function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** @param {Pair} range */
function widthOf([low, high]) {
  return high - low;
}

/** @param {Pair} range */
function middleOf([low, high]) {
  return (low + high) / 2;
}

/** The range of some values; from 0 to 1 if there are none. @param {number[]} values @returns {Pair} */
function extentOf(values) {
  return values.length === 0 ? [0, 1] : [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** @param {Pair} range @param {number} share @returns {Pair} */
function padded([low, high], share) {
  const margin = share * (high - low || 1);
  return [low - margin, high + margin];
}

/** @param {Pair} point @param {number} distance @param {number} angle @returns {Pair} */
function moved([x, y], distance, angle) {
  return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
}

/** @param {Frame} frame @returns {Pair} */
function placeOf(frame) {
  return [frame.pose[0], frame.pose[1]];
}

/** The index of the last frame at or before a time, or 0. @param {Frame[]} frames @param {number} time */
function frameAt(frames, time) {
  let [low, high] = [0, frames.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    [low, high] = frames[middle].time <= time ? [middle, high] : [low, middle - 1];
  }
  return low;
}
