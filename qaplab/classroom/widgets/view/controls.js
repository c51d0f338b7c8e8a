// The sliders, lists and switches that ask for another recording.

/** @import { Control, Settings, Value } from "./types" */
import { element, figure } from "./dom.js";

/** One control, and a function that shows a value on it. @param {Control} first @param {(value: Value) => void} change */
function field(first, change) {
  let control = first;
  const types = { slider: "range", switch: "checkbox" };
  const input = first.kind === "choice" ? element("select") : element("input", { type: types[first.kind] });
  const readout = element("output");
  input.setAttribute("aria-label", first.label);
  input.addEventListener("input", () => {
    if (input instanceof HTMLSelectElement) change(control.values[input.selectedIndex]);
    else change(first.kind === "switch" ? input.checked : control.values[input.valueAsNumber]);
  });

  /** @param {Control} latest @param {Value} value */
  function show(latest, value) {
    // Stops beyond what the instance allows would all give the same run.
    const most = latest.most ?? Infinity;
    const beyond = latest.values.findIndex((stop) => Number(stop) >= most);
    control = beyond < 0 ? latest : { ...latest, values: latest.values.slice(0, beyond + 1) };
    input.disabled = control.disabled;
    if (input instanceof HTMLSelectElement) {
      if (!input.length) input.append(...control.labels.map((label) => element("option", {}, label)));
      input.selectedIndex = control.values.indexOf(value);
    } else if (control.kind === "switch") input.checked = Boolean(value);
    else {
      // Python may set a value that lies between the slider's stops.
      const misses = control.values.map((stop) => Math.abs(Number(stop) - Number(value)));
      input.max = String(control.values.length - 1);
      input.valueAsNumber = misses.indexOf(Math.min(...misses));
      readout.textContent = figure(Math.min(Number(value), most));
      input.setAttribute("aria-valuetext", readout.textContent);
    }
  }

  const parts = { switch: [input, first.label], choice: [first.label, input], slider: [first.label, input, readout] };
  return { node: element("label", { class: first.kind }, ...parts[first.kind]), show };
}

export class Controls {
  /** @param {Control[]} controls @param {(changes: Settings) => void} change */
  constructor(controls, change) {
    this.fields = controls.map((control) => field(control, (value) => change({ [control.name]: value })));
    this.node = element("div", { class: "row" }, ...this.fields.map(({ node }) => node));
  }

  /** @param {Control[]} controls @param {Settings} settings */
  show(controls, settings) {
    for (const [k, control] of controls.entries()) this.fields[k].show(control, settings[control.name]);
  }
}
