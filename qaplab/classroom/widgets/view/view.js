// A view plays recordings. It knows no algorithm, and nothing of where they come from.

/** @import { Host, PlayerState, Recording, Settings } from "./types" */
import { ghostsOf } from "./chart.js";
import { Controls } from "./controls.js";
import { button, element } from "./dom.js";
import { standing, withSwap } from "./game.js";
import { Panels } from "./panels.js";
import { Requests } from "./requests.js";
import { Transport } from "./transport.js";

const LONGEST_GLIDE = 450; // milliseconds

export class View {
  /** @param {HTMLElement} parent @param {Host} host @param {Recording} recording */
  constructor(parent, host, recording) {
    this.host = host;
    this.recording = recording;
    /** @type {PlayerState} */
    this.state = { frame: recording.opening, playing: false, speed: 1, ghost: false };
    this.firstSeed = recording.settings.seed;
    this.held = /** @type {Recording | null} */ (null);
    this.aside = ""; // said in place of the frame's sentence, while something is carried
    this.changed = true;
    this.scheduled = 0;
    this.frameBegan = 0;

    this.notice = element("p", { class: "notice", role: "alert" }, recording.notice);
    this.sentence = element("p", { class: "sentence" });
    this.requests = new Requests(
      host,
      (answer) => this.show(answer),
      (message) => this.complain(message),
    );
    this.controls = new Controls(recording.controls, (changes) => this.change(changes));
    this.transport = new Transport(recording.unit, this.state, (changes) => this.set(changes));
    /** @type {ConstructorParameters<typeof Panels>[1]} */
    const hands = {
      frame: () => this.state.frame,
      say: (sentence) => {
        this.aside = sentence;
        this.set({ playing: false });
      },
      drop: (i, j) => this.drop(i, j),
    };
    this.panels = new Panels(recording, hands, () => this.redraw());
    this.hold = button("Hold as ghost", () => this.set({ ghost: !this.state.ghost }));
    this.reseed = button("New seed", () => this.change({ seed: this.nextSeed }));
    if (recording.seeds !== 1) this.controls.node.append(this.reseed);
    if (recording.ghost) this.controls.node.append(this.hold);
    const parts = [this.controls.node, this.notice, this.panels.node, this.sentence, this.transport.node];
    this.node = parent.appendChild(
      element("div", { class: "qaplab-view", role: "group", "aria-label": recording.name }, ...parts),
    );
    this.controls.show(recording.controls, recording.settings);
    this.redraw();
  }

  get last() {
    return this.recording.sentences.length - 1;
  }

  get settings() {
    return this.requests.wanted ?? this.recording.settings;
  }

  /** @param {Settings} changes */
  change(changes) {
    this.requests.ask({ ...this.settings, ...changes });
    this.controls.show(this.recording.controls, this.settings);
    this.node.ariaBusy = "true";
  }

  get nextSeed() {
    return (Number(this.settings.seed) + 1) % (this.recording.seeds || Infinity);
  }

  /** @param {string} message */
  complain(message) {
    this.notice.textContent = message;
    this.controls.show(this.recording.controls, this.settings);
    this.redraw();
  }

  /** Put another recording in, at the same frame; or at its end, if the last one was at its end. @param {Recording} recording */
  show(recording) {
    const atEnd = this.state.frame === this.last;
    if (this.held?.settings.instance !== recording.settings.instance) this.state.ghost = false;
    this.recording = recording;
    this.complain(recording.notice);
    this.set({ frame: atEnd ? this.last : this.state.frame });
  }

  /** @param {number} i @param {number} j */
  drop(i, j) {
    if (!this.recording.game) return this.change({ i, j });
    const { frame } = this.state;
    this.recording = withSwap(this.recording, frame, i, j);
    this.host.swapped(frame, i, j);
    this.set({ frame: frame + 1 });
  }

  /** @param {Partial<PlayerState>} changes @param {boolean} tell false if the change came from the host */
  set(changes, tell = true) {
    if (changes.playing && !this.state.playing) {
      this.frameBegan = performance.now();
      if (this.state.frame === this.last) this.state.frame = 0;
    }
    if (changes.ghost && !this.state.ghost) {
      const haunted = this.recording.panels.findIndex((panel) => ghostsOf(panel).length);
      if (haunted >= 0) this.panels.choose(haunted);
    }
    Object.assign(this.state, changes);
    this.state.frame = Math.min(Math.max(this.state.frame, 0), this.last);
    this.held = this.state.ghost ? (this.held ?? this.recording) : null;
    if (tell) this.host.report(this.state);
    this.redraw();
  }

  redraw(changed = true) {
    this.changed ||= changed;
    this.scheduled ||= requestAnimationFrame((now) => this.tick(now));
  }

  /** @param {number} now */
  tick(now) {
    const { state, recording, held } = this;
    const interval = recording.pace / state.speed;
    if (state.playing && now - this.frameBegan >= interval) {
      // After a stall, go on from where we were, and do not leap ahead.
      const frames = now - this.frameBegan < interval + 200 ? Math.floor((now - this.frameBegan) / interval) : 0;
      this.frameBegan = frames ? this.frameBegan + frames * interval : now;
      const frame = state.frame + (frames || 1);
      this.set({ frame, playing: frame < this.last });
    }
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const glide = calm ? 0 : Math.min(LONGEST_GLIDE, state.playing ? 0.8 * interval : Infinity);
    const moving = this.panels.draw({ recording, frame: state.frame, held, now, glide }, this.changed);
    if (this.changed) this.describe();
    [this.scheduled, this.changed] = [0, false];
    this.node.ariaBusy = String(moving || state.playing || this.requests.wanted !== null);
    if (moving || state.playing) this.redraw(false);
  }

  describe() {
    const [{ recording }, { frame, playing, ghost }] = [this, this.state];
    const score = recording.game ? ` ${standing(recording.game, recording, frame)}` : "";
    this.sentence.ariaLive = playing ? "off" : "polite";
    this.sentence.textContent = this.aside || recording.sentences[frame] + score;
    const isLast = this.nextSeed === this.firstSeed && recording.seeds > 0; // a page with no kernel has only a few
    this.reseed.textContent = this.reseed.ariaLabel = isLast ? "First seed again" : "New seed";
    this.reseed.title = isLast ? `This page has ${recording.seeds} seeds. The notebook has as many as you like.` : "";
    this.hold.ariaPressed = String(ghost);
    this.transport.show(recording);
    Object.assign(this.node.dataset, { frame, settings: JSON.stringify(recording.settings) });
  }

  close() {
    cancelAnimationFrame(this.scheduled);
    this.panels.resizing.disconnect();
    this.node.remove();
  }
}
