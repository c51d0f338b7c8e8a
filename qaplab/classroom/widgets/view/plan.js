// Facilities in their rooms, joined by their flows. They glide when they move.

/** @import { Plan, Point } from "./types" */
import { Pen, TYPE, widthOf } from "./dom.js";
import { Floor } from "./floor.js";

const ROLES = ["mover", "involved", "resting"];
const ALONG = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82]; // where on its link a tag would like to be

/** The assignment in each frame. @param {Plan} plan */
export function assignments(plan) {
  let places = plan.names.map(() => -1);
  return plan.moves.map((moves) => {
    if (moves.length) places = [...places];
    for (let k = 0; k < moves.length; k += 2) places[moves[k]] = moves[k + 1];
    return places;
  });
}

/** A point on a bow from one point to another, which is `bulge` off the straight line at its middle.
 * @param {Point} from @param {Point} to @param {number} share @param {number} bulge @returns {Point} */
function along([x, y], [x2, y2], share, bulge) {
  const aside = (4 * share * (1 - share) * bulge) / (Math.hypot(x2 - x, y2 - y) || 1);
  return [x + share * (x2 - x) + aside * (y2 - y), y + share * (y2 - y) - aside * (x2 - x)];
}

/** @param {Point} from @param {Point} to @param {number} bulge */
function bow(from, to, bulge) {
  const [a, b, c] = [from, along(from, to, 0.5, 2 * bulge), to].map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`);
  return `M${a}Q${b} ${c}`;
}

export class PlanPanel {
  /** @param {SVGElement} svg @param {Plan} plan @param {Point} size */
  constructor(svg, plan, size) {
    this.building = new Pen(svg);
    this.pen = new Pen(svg);
    this.floor = new Floor(plan, size);
    this.floor.draw(this.building);
    this.places = assignments(plan);
    /** @type {({from: Point, to: Point, at: Point, began: number} | null)[]} */
    this.glides = [];
    /** What the reader has picked up. @type {{facility: number, at: Point | null, over: number, label: string} | null} */
    this.hand = null;
  }

  /** Move each facility on, and return whether any is still on its way.
   * @param {number[]} places @param {number} now @param {number} duration */
  glide(places, now, duration) {
    let moving = false;
    this.glides = places.map((location, facility) => {
      const carried = this.hand?.facility === facility && this.hand.at;
      const [to, old] = [carried || this.floor.sites[location], this.glides[facility]];
      if (!to) return null;
      if (!old || carried) return { from: to, to, at: to, began: -Infinity };
      const glide = String(old.to) === String(to) ? old : { from: old.at, to, at: old.at, began: now };
      const share = duration ? Math.min(1, (now - glide.began) / duration) : 1;
      moving ||= share < 1;
      return { ...glide, at: along(glide.from, to, share * share * (3 - 2 * share), 14) };
    });
    return moving;
  }

  /** Returns whether to draw it again at once.
   * @param {Plan} plan @param {Point} size @param {number} frame @param {number} now @param {number} duration */
  draw(plan, size, frame, now, duration) {
    if (size !== this.floor.size) this.glides = [];
    if (plan !== this.floor.plan) this.places = assignments(plan);
    if (plan !== this.floor.plan || size !== this.floor.size) {
      this.floor = new Floor(plan, size);
      this.floor.draw(this.building);
    }
    const { pen, floor, hand } = this;
    const moving = this.glide(this.places[frame], now, duration);
    for (const [location, chance] of (plan.weights?.[frame] ?? []).entries()) {
      if (chance < 0) continue;
      const [x, y] = floor.sites[location];
      pen.box([x, y], floor.room, "cheaper", { opacity: 0.08 + 0.007 * chance });
      const isTaken = this.places[frame].includes(location);
      if (isTaken && floor.cell[1] < floor.chip[1] + 2 * TYPE + 4) continue; // the sentence has that one
      pen.text(x, y + (isTaken ? floor.chip[1] / 2 + 9 : 0), `${chance || "<1"}%`, "chance middle");
    }
    if (hand && hand.over >= 0) pen.box(floor.sites[hand.over], floor.room, "target");
    const marks = hand ? [[hand.facility]] : (plan.marks?.[frame] ?? []);
    this.drawFlows(plan, hand ? marks[0] : []);
    const links = plan.links?.[frame] ?? [];
    const bulge = plan.cell ? 0.5 * floor.cell[1] : 0;
    for (const [a, b, role] of links)
      pen.add("path", { class: `link ${role}`, d: bow(floor.sites[a], floor.sites[b], bulge) });
    this.drawFacilities(plan, marks);
    this.drawTags(links, bulge);
    pen.finish();
    return moving;
  }

  /** A tag goes where it hides no name, or is left out. @param {[number, number, string, string][]} links @param {number} bulge */
  drawTags(links, bulge) {
    const { pen, floor, hand } = this;
    const taken = hand?.at ? [[...hand.at, ...floor.chip]] : [];
    /** @param {Point[]} points @param {string} label @param {number[]} size @param {string} look @param {string} type */
    function tag(points, label, size, look, type) {
      const at = floor.freePlace(points, size, taken);
      if (!at) return;
      taken.push([...at, ...size]);
      pen.box(at, size, `tag ${look}`, { rx: size[1] / 2 });
      pen.text(...at, label, `${type} middle`);
    }
    for (const [a, b, role, label] of links.filter((link) => link[3])) {
      const points = ALONG.map((share) => along(floor.sites[a], floor.sites[b], share, bulge));
      tag(points, label, [10 + widthOf(label), TYPE + 4], role, "");
    }
    if (hand?.label) {
      const [[x, y], [across, down]] = [floor.sites[hand.over], floor.cell];
      const at = (/** @type {number} */ dx, /** @type {number} */ dy) =>
        /** @type {Point} */ ([x + dx * across, y + dy * down]);
      const round = [0, 0.2, 0.5, -0.2, -0.5].flatMap((dx) => [at(dx, -0.5), at(dx, 0.5)]);
      const look = hand.label.startsWith("−") ? "cheaper" : "dearer";
      tag(round, hand.label, [16 + 1.2 * widthOf(hand.label), TYPE + 8], look, "price");
    }
  }

  /** @param {Plan} plan @param {number[]} stressed */
  drawFlows(plan, stressed) {
    /** @type {Record<string, string>} */
    const paths = {};
    for (const [i, j, width] of plan.flows) {
      const [from, to] = [this.glides[i]?.at, this.glides[j]?.at];
      if (!from || !to) continue;
      const key = `${width} ${stressed.includes(i) || stressed.includes(j) ? "stressed" : ""}`;
      const bulge = plan.cell
        ? Math.min(0.16 * Math.hypot(to[0] - from[0], to[1] - from[1]), 0.5 * this.floor.cell[1])
        : 0;
      paths[key] = (paths[key] ?? "") + bow(from, to, bulge);
    }
    for (const [key, d] of Object.entries(paths)) {
      const [width, style] = key.split(" ");
      this.pen.add("path", {
        class: `flow ${style} ${plan.links || plan.weights ? "faint" : ""}`,
        "stroke-width": width,
        d,
      });
    }
  }

  /** @param {Plan} plan @param {number[][]} marks */
  drawFacilities(plan, marks) {
    const { pen, floor } = this;
    const order = [...plan.names.keys()];
    if (this.hand) order.push(...order.splice(this.hand.facility, 1)); // what is carried lies on top
    for (const facility of order) {
      const at = this.glides[facility]?.at;
      if (!at) continue;
      const [role, name] = [ROLES[marks.findIndex((marked) => marked.includes(facility))] ?? "", floor.names[facility]];
      const who = { "data-facility": facility };
      if (floor.named) {
        pen.box(at, floor.chip, `chip ${role}`, { rx: 5, ...who });
        pen.text(at[0], at[1], name, `name middle ${role}`, { style: `font-size: ${floor.font}px` });
      } else pen.add("circle", { class: `dot ${role}`, cx: at[0], cy: at[1], r: role ? 6 : 3, ...who });
    }
  }
}
