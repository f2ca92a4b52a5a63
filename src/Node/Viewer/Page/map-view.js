/** The large map, with its buttons, keys, wheel, drag and pinch. */
class MapView {
  /** @type {"whole" | "follow" | "free"} */
  #mode = "whole";
  /** @type {Map<number, Pair>} */
  #pointers = new Map();

  /** @param {Scene} scene @param {() => Moment} moment */
  constructor(scene, moment) {
    const [x, y] = [0, 1].map(axis => extentOf([...scene.area[axis], ...scene.beacons.map(beacon => beacon.at[axis])]));
    this.surface = new Surface(byId("map"), () => {
      const { frames, index } = moment();
      if (this.#mode === "whole") {
        this.camera.centre = [middleOf(x), middleOf(y)];
        this.camera.scale = this.camera.scaleFor(padded(x, 0.07), padded(y, 0.07));
      } else if (this.#mode === "follow" && frames[index]) {
        this.camera.centre = placeOf(frames[index]);
      }
      drawMap(this.camera, scene, moment(), false);
    });
    this.camera = new Camera(this.surface);
    byId("zoom-in").onclick = () => this.#zoom(1.6);
    byId("zoom-out").onclick = () => this.#zoom(1 / 1.6);
    byId("fit").onclick = () => this.#enter("whole");
    byId("follow").onclick = () => {
      if (this.#mode === "whole") this.camera.scale *= 2.5;
      this.#enter(this.#mode === "follow" ? "free" : "follow");
    };
    this.#listen(this.surface.canvas);
  }

  /** @param {HTMLCanvasElement} canvas */
  #listen(canvas) {
    canvas.addEventListener("wheel", event => {
      event.preventDefault();
      this.#zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 400), [event.offsetX, event.offsetY]);
    }, { passive: false });
    canvas.onpointerdown = event => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointerup = canvas.onpointercancel = event => this.#pointers.delete(event.pointerId);
    canvas.onpointermove = event => this.#drag(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.onkeydown = event => {
      /** @type {Record<string, Pair>} */
      const pans = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in pans) this.#pan(pans[event.key]);
      else if ("+=-".includes(event.key)) this.#zoom(event.key === "-" ? 1 / 1.6 : 1.6);
      else return;
      event.preventDefault();
    };
  }

  /** @param {number} pointer @param {Pair} to */
  #drag(pointer, to) {
    const from = this.#pointers.get(pointer);
    if (!from) return;
    const other = [...this.#pointers.values()].find(place => place !== from);
    this.#pointers.set(pointer, to);
    if (other) {
      const [before, after] = [from, to].map(([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1])));
      this.#zoom(after / before, other);
    } else {
      this.#pan([to[0] - from[0], to[1] - from[1]]);
    }
  }

  /** @param {Pair} pixels */
  #pan(pixels) {
    this.camera.pan(pixels);
    this.#enter("free");
  }

  /** @param {number} factor @param {Pair} pixel */
  #zoom(factor, pixel = [this.surface.width / 2, this.surface.height / 2]) {
    this.camera.zoom(factor, pixel);
    this.#enter(this.#mode === "follow" ? "follow" : "free");
  }

  /** @param {"whole" | "follow" | "free"} mode */
  #enter(mode) {
    this.#mode = mode;
    byId("follow").ariaPressed = String(mode === "follow");
    this.surface.refresh();
  }
}
