// Play, step and scrub.

/** @import { PlayerState, Recording } from "./types" */
import { button, element, figure } from "./dom.js";

const SPEEDS = [1, 3, 10, 30];

export class Transport {
  /** @param {string} unit @param {PlayerState} state @param {(changes: Partial<PlayerState>) => void} set */
  constructor(unit, state, set) {
    /** @param {number} frame */
    this.goTo = (frame) => set({ frame, playing: false });
    this.state = state;
    this.play = button("Play", () => set({ playing: !state.playing }));
    this.play.classList.add("play");
    this.scrubber = element("input", { type: "range", class: "scrubber", "aria-label": unit });
    this.scrubber.addEventListener("input", () => this.goTo(this.scrubber.valueAsNumber));
    this.speed = element(
      "select",
      { "aria-label": "speed" },
      ...SPEEDS.map((speed) => element("option", { value: `${speed}` }, `${speed}×`)),
    );
    this.speed.addEventListener("input", () => set({ speed: Number(this.speed.value) }));
    this.readout = element("span", { class: "readout" });
    this.landmarks = element("span", { class: "landmarks" });
    this.landmarksOf = /** @type {Recording | null} */ (null);
    const back = button("Back", () => this.goTo(state.frame - 1));
    const step = button("Step", () => this.goTo(state.frame + 1));
    this.node = element(
      "div",
      { class: "row" },
      this.play,
      back,
      step,
      this.speed,
      this.scrubber,
      this.readout,
      this.landmarks,
    );
  }

  /** @param {Recording} recording */
  show(recording) {
    const [{ frame, playing, speed }, last] = [this.state, recording.sentences.length - 1];
    this.play.textContent = this.play.title = this.play.ariaLabel = playing ? "Pause" : "Play";
    this.scrubber.max = String(last);
    this.scrubber.valueAsNumber = frame;
    this.speed.value = String(speed);
    this.readout.textContent = `${recording.unit} ${figure(frame)} of ${figure(last)}`;
    if (this.landmarksOf === recording) return;
    this.landmarksOf = recording;
    this.landmarks.replaceChildren(
      ...recording.landmarks.map(([at, name]) => button(name, () => this.goTo(at), `Go to ${name}`)),
    );
  }
}
