/** Which part of the map a surface shows, at one scale on both axes. */
class Camera {
  /** @type {Pair} */
  centre = [0, 0];
  /** Pixels for a metre. */
  scale = 1;

  /** @param {Surface} surface */
  constructor(surface) {
    this.surface = surface;
  }

  /** @param {Pair} point @returns {Pair} */
  toScreen = ([x, y]) => [
    this.surface.width / 2 + (x - this.centre[0]) * this.scale,
    this.surface.height / 2 - (y - this.centre[1]) * this.scale,
  ];

  /** @param {Pair} pixel @returns {Pair} */
  toMap([x, y]) {
    return [
      this.centre[0] + (x - this.surface.width / 2) / this.scale,
      this.centre[1] - (y - this.surface.height / 2) / this.scale,
    ];
  }

  /** The scale at which a box just fills the surface. @param {Pair} x @param {Pair} y */
  scaleFor(x, y) {
    return Math.min(this.surface.width / Math.max(widthOf(x), 1e-3), this.surface.height / Math.max(widthOf(y), 1e-3));
  }

  /** @param {Pair} pixels */
  pan([right, down]) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
  }

  /** @param {number} factor @param {Pair} pixel What lies here stays here. */
  zoom(factor, pixel) {
    const anchor = this.toMap(pixel);
    this.scale = clamp(this.scale * factor, 1e-7, 1e5);
    const [x, y] = this.toScreen(anchor);
    this.pan([pixel[0] - x, pixel[1] - y]);
  }
}
