/** The play button and the slider. */
class Player {
  #slider = /** @type {HTMLInputElement} */ (byId("slider"));
  #speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  #time = 0;
  #playing = false;
  #animation = 0;
  #frames;
  #show;

  /** @param {Frame[]} frames At least one. @param {(index: number, share: number) => void} show */
  constructor(frames, show) {
    this.#frames = frames;
    this.#show = show;
    this.start = frames[0].time;
    this.end = frames[frames.length - 1].time;
    this.#slider.max = String(this.end - this.start);
    this.#slider.oninput = () => this.seekShare(this.#slider.valueAsNumber / (this.end - this.start || 1));
    this.#slider.onkeydown = event => {
      const step = ["ArrowLeft", "", "ArrowRight"].indexOf(event.key) - 1;
      if (Math.abs(step) !== 1) return;
      event.preventDefault();
      this.jump(clamp(frameAt(frames, this.#time) + step, 0, frames.length - 1));
    };
    byId("play").onclick = () => this.#setPlaying(!this.#playing);
    this.jump(0);
  }

  /** Stops at a frame. @param {number} index */
  jump(index) {
    this.#setPlaying(false);
    this.#seek(this.#frames[index].time);
  }

  /** @param {number} share */
  seekShare(share) {
    this.#seek(share > 1 - 1e-9 ? this.end : this.start + share * (this.end - this.start));
  }

  /** @param {number} time */
  #seek(time) {
    this.#time = Math.min(time, this.end);
    this.#slider.valueAsNumber = this.#time - this.start;
    this.#show(frameAt(this.#frames, this.#time), (this.#time - this.start) / (this.end - this.start || 1));
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    this.#playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.#animation);
    if (!playing) return;
    if (this.#time >= this.end) this.#seek(this.start);
    this.#advance(performance.now());
  }

  /** @param {number} before */
  #advance(before) {
    this.#animation = requestAnimationFrame(now => {
      // The limit keeps a tab that was hidden from skipping ahead.
      this.#seek(this.#time + Number(this.#speed.value) * clamp((now - before) / 1000, 0, 0.5));
      if (this.#time < this.end) this.#advance(now);
      else this.#setPlaying(false);
    });
  }
}
