/**
 * @typedef {{frames: Frame[], index: number, whole?: boolean}} Moment The frame to show among the others, of which there may be
 *   none. They are whole if they cover a log.
 */

const MOST_BEACONS_DRAWN = 5000;
const MOST_BEACONS_NAMED = 80;

/** @param {Camera} camera @param {Scene} scene @param {Moment} moment @param {boolean} closeUp */
function drawMap(camera, scene, moment, closeUp) {
  const frame = moment.frames[moment.index];
  drawFloor(camera, scene, closeUp);
  if (moment.whole && !closeUp) drawRoute(camera, moment.frames);
  scene.zones.forEach((zone, index) => drawZone(camera, zone, frame?.zones[index] ?? 1, closeUp));
  if (frame) {
    drawTrail(camera, moment, closeUp);
    drawReadings(camera, scene, moment, closeUp);
  }
  drawBeacons(camera, scene.beacons);
  if (frame) drawEnclosure(camera, frame, closeUp ? 0 : scene.radius);
  drawScaleBar(camera);
}

/** @param {Camera} camera @param {Scene} scene @param {boolean} closeUp */
function drawFloor(camera, { area: [x, y] }, closeUp) {
  const { surface } = camera, { width, height } = surface;
  const [[left, top], [right, bottom]] = [camera.toMap([0, 0]), camera.toMap([width, height])];
  const area = () => surface.rectangle(camera.toScreen([x[0], y[0]]), camera.toScreen([x[1], y[1]]));
  const step = roundStep((40 + (closeUp ? 0 : 5 * Math.log10(Math.max(1, Math.abs(left) / 100)))) / camera.scale);
  surface.rectangle([0, 0], [width, height]).fill("outside");
  area().fill("floor");
  for (const value of multiplesIn([left, right], step)) {
    const column = Math.round(camera.toScreen([value, 0])[0]) + 0.5;
    surface.path([[column, 0], [column, height]]).stroke("grid");
    if (!closeUp && column > 40 && column < width - 110) surface.label(tickLabel(value), [column, height - 9], "muted");
  }
  for (const value of multiplesIn([bottom, top], step)) {
    const row = Math.round(camera.toScreen([0, value])[1]) + 0.5;
    surface.path([[0, row], [width, row]]).stroke("grid");
    if (!closeUp && row > 10 && row < height - 20) surface.label(tickLabel(value), [6, row], "muted", "left");
  }
  area().stroke("muted", 1, 0.6);
}

/** @param {Camera} camera @param {Zone} zone @param {number} verdict @param {boolean} closeUp */
function drawZone(camera, zone, verdict, closeUp) {
  const corners = zone.corners.map(camera.toScreen), colour = verdict === 2 ? "wrong" : "zone", clear = verdict === 1;
  const [x, y] = [0, 1].map(axis => extentOf(corners.map(corner => corner[axis])));
  camera.surface.path(corners, true).fill(colour, clear ? 0.07 : 0.16).stroke(colour, clear ? 1 : 2, clear ? 0.5 : 0.9);
  if (closeUp || widthOf(x) < 40) return;
  camera.surface.label(zone.name, [middleOf(x), middleOf(y)], colour, "center", clamp(widthOf(x) / 7, 9, 12));
}

/** @param {Camera} camera @param {Place[]} beacons */
function drawBeacons(camera, beacons) {
  const { surface } = camera;
  const [[left, top], [right, bottom]] = [camera.toMap([0, 0]), camera.toMap([surface.width, surface.height])];
  const visible = beacons.filter(({ at: [x, y] }) => x >= left && x <= right && y >= bottom && y <= top);
  const stride = Math.ceil(visible.length / MOST_BEACONS_DRAWN), named = visible.length <= MOST_BEACONS_NAMED;
  const size = named ? 6 : 3;
  for (let index = 0; index < visible.length; index += stride) {
    const [x, y] = camera.toScreen(visible[index].at);
    surface.path([[x, y - size], [x + size, y], [x, y + size], [x - size, y]], true).stroke("floor", 3).fill("muted");
  }
  if (named) nameBeacons(camera, visible);
}

/**
 * Puts each name at the first free corner of its beacon. One with none shows after zooming in.
 * @param {Camera} camera @param {Place[]} beacons
 */
function nameBeacons({ surface, toScreen }, beacons) {
  const taken = beacons.map(beacon => toScreen(beacon.at)).map(([x, y]) => ({ left: x - 2, right: x + 2, y }));
  for (const { name, at } of beacons) {
    const [x, y] = toScreen(at), width = surface.measure(name, 12);
    const place = [[9, -8], [-9 - width, -8], [9, 9], [-9 - width, 9]]
      .map(([across, down]) => ({ left: x + across, right: x + across + width, y: y + down }))
      .find(({ left, right, y }) => left >= 0 && right <= surface.width
        && taken.every(other => left > other.right + 3 || right < other.left - 3 || Math.abs(y - other.y) > 11));
    if (!place) continue;
    taken.push(place);
    surface.label(name, [place.left, place.y], "ink", "left", 12);
  }
}

/** @param {Camera} camera */
function drawScaleBar({ surface, scale }) {
  const metres = roundStep(36 / scale), right = surface.width - 12, left = right - metres * scale, y = surface.height - 10;
  const text = metres < 0.01 ? `${brief(1000 * metres)} mm` : metres < 1 ? `${brief(100 * metres)} cm` : `${brief(metres)} m`;
  surface.path([[left, y - 4], [left, y], [right, y], [right, y - 4]]).stroke("ink", 1.2);
  surface.label(text, [(left + right) / 2, y - 9], "ink");
}
