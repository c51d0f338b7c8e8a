// The host in a notebook: Python records again whenever a control moves.

/** @import { AnyModel } from "@anywidget/types" */
/** @import { Host, PlayerState, Recording } from "./types" */
import { View } from "./view.js";

const SHARED = /** @type {const} */ (["frame", "playing", "speed", "ghost"]);
const REPORT_EVERY = 200; // milliseconds, during play

/** Whether a key that is pressed in a view is for the notebook: it saves, runs a cell, or turns a slide.
 * @param {KeyboardEvent} event @param {Element} control */
function isForTheNotebook({ key, ctrlKey, metaKey, altKey, shiftKey }, control) {
  if (key === "Escape") return !control.querySelector(".target");
  if (key.startsWith("Arrow")) return control.matches(".jp-Deck button");
  return ctrlKey || metaKey || altKey || key === " " || (key === "Enter" && shiftKey);
}

/** Keep the notebook's shortcuts off all other keys. They match whatever has the focus, so that is what is marked.
 * @param {HTMLElement} node */
function claimKeys(node) {
  const mark = (/** @type {KeyboardEvent} */ event) => {
    const control = /** @type {Element} */ (event.target);
    if (node.contains(control))
      control.toggleAttribute("data-lm-suppress-shortcuts", !isForTheNotebook(event, control));
  };
  window.addEventListener("keydown", mark, true);
  return () => window.removeEventListener("keydown", mark, true);
}

/** @param {{model: AnyModel, el: HTMLElement}} context */
export function render({ model, el }) {
  /** @type {{ticket: string, resolve(recording: Recording): void, reject(error: Error): void} | null} */
  let waiting = null;
  let [reporting, reportedAt] = [false, 0];
  /** @returns {Recording} */
  const latest = () => JSON.parse(model.get("recording"));

  /** Jupyter throws if there is no kernel. Returns whether it went. @param {() => void} send */
  function sent(send) {
    try {
      send();
      return true;
    } catch {
      return false;
    }
  }

  /** @type {Host} */
  const host = {
    silence:
      "Python is not answering. If the kernel is busy, wait. If it has stopped or restarted, it has forgotten the " +
      "cells above too: choose Run ▸ Run All Cells.",
    request: (settings) =>
      new Promise((resolve, reject) => {
        const ticket = String(Math.random());
        if (sent(() => model.send({ settings, ticket }))) waiting = { ticket, resolve, reject };
        else reject(new Error(host.silence));
      }),
    swapped: (frame, i, j) => sent(() => model.send({ swap: [frame, i, j] })),
    report(state) {
      if (state.playing && model.get("playing") && performance.now() - reportedAt < REPORT_EVERY) return;
      [reporting, reportedAt] = [true, performance.now()];
      for (const name of SHARED) model.set(name, state[name]);
      reporting = false;
      sent(() => model.save_changes());
    },
  };

  const view = new View(el, host, latest());
  const follow = (/** @type {keyof PlayerState} */ name) => reporting || view.set({ [name]: model.get(name) }, false);
  model.on("change:recording", () => waiting || view.show(latest()));
  model.on("change:failure", () => view.complain(model.get("failure")));
  model.on("change:answered", () => {
    if (!waiting || waiting.ticket !== model.get("answered")) return;
    const { resolve, reject } = waiting;
    waiting = null;
    if (model.get("failure")) reject(new Error(model.get("failure")));
    else resolve(latest());
  });
  for (const name of SHARED) {
    follow(name);
    model.on(`change:${name}`, () => follow(name));
  }
  if (model.get("failure")) view.complain(model.get("failure"));

  const releaseKeys = claimKeys(view.node);
  return () => {
    releaseKeys();
    view.close();
  };
}
