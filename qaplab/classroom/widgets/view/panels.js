// A recording's panels, side by side.

/** @import { Panel, Recording } from "./types" */
import { ChartPanel } from "./chart.js";
import { element, svgElement } from "./dom.js";
import { allowDragging } from "./dragging.js";
import { HeatPanel } from "./heat.js";
import { PlanPanel } from "./plan.js";
import { RankingPanel } from "./ranking.js";

/** @typedef {{recording: Recording, frame: number, held: Recording | null, now: number, glide: number}} Moment */
/** @typedef {Parameters<typeof allowDragging>[2]} Hands */

/** A function that draws panel `k` of a moment, and says whether it is still moving.
 * @param {SVGSVGElement} svg @param {Panel} first @param {number} k @param {Hands} hands @returns {(moment: Moment) => boolean | void} */
function painter(svg, first, k, hands) {
  /** @template {Panel} Kind @param {Kind} _like @param {Recording} recording */
  const of = (_like, recording) => /** @type {Kind} */ (recording.panels[k]);
  if (first.kind === "plan") {
    const panel = new PlanPanel(svg, first);
    if (first.drag) allowDragging(svg, panel, hands);
    return ({ recording, frame, now, glide }) => panel.draw(of(first, recording), frame, now, glide);
  }
  if (first.kind === "chart") {
    const panel = new ChartPanel(svg);
    return ({ recording, frame, held }) =>
      panel.draw(of(first, recording), frame, held && { chart: of(first, held), name: held.ghost });
  }
  if (first.kind === "heat") {
    const panel = new HeatPanel(svg);
    return ({ recording, frame }) => panel.draw(of(first, recording), frame);
  }
  const panel = new RankingPanel(svg);
  return ({ recording, frame }) => panel.draw(of(first, recording), frame);
}

export class Panels {
  /** Later recordings must have the same kinds of panel. @param {Recording} recording @param {Hands} hands */
  constructor(recording, hands) {
    this.parts = recording.panels.map((panel, k) => {
      const svg = /** @type {SVGSVGElement} */ (svgElement("svg"));
      const drags = panel.kind === "plan" && panel.drag;
      svg.setAttribute("viewBox", `0 0 ${160 * panel.span} ${panel.height}`);
      svg.setAttribute("class", `panel ${panel.kind} span-${panel.span}`);
      svg.setAttribute("role", drags ? "application" : "img");
      if (drags) svg.setAttribute("tabindex", "0");
      const paint = painter(svg, panel, k, hands);
      const title = svg.appendChild(svgElement("text"));
      for (const [name, value] of [
        ["class", "title"],
        ["x", "8"],
        ["y", "11"],
      ])
        title.setAttribute(name, value);
      return {
        svg,
        paint,
        title,
        help: drags ? ". Arrow keys choose a room; Enter picks up and puts down." : "",
        moving: false,
      };
    });
    // The sentence goes under the first row, beside what it speaks of.
    const pictures = this.parts.map((part) => part.svg);
    this.upper = element("div", { class: "panels" }, ...pictures.slice(0, 2));
    this.lower = element("div", { class: "panels" }, ...pictures.slice(2));
  }

  /** Draw what has changed or is moving, and return whether anything still is. @param {Moment} moment @param {boolean} changed */
  draw(moment, changed) {
    for (const [k, part] of this.parts.entries()) {
      if (changed || part.moving) part.moving = Boolean(part.paint(moment));
      const { title } = moment.recording.panels[k];
      const words = typeof title === "string" ? title : title[moment.frame];
      if (part.title.textContent === words) continue;
      part.title.textContent = words;
      part.svg.setAttribute("aria-label", words + part.help);
    }
    return this.parts.some((part) => part.moving);
  }
}
