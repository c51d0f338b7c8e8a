// Facilities in their rooms, joined by their flows. They glide when they move.

/** @import { Plan, Point } from "./types" */
import { Pen } from "./dom.js";
import { Floor } from "./floor.js";

const ROLES = ["mover", "involved", "resting"];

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
  /** @param {SVGElement} svg @param {Plan} plan */
  constructor(svg, plan) {
    this.building = new Pen(svg);
    this.pen = new Pen(svg);
    this.floor = new Floor(plan);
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

  /** Returns whether to draw it again at once. @param {Plan} plan @param {number} frame @param {number} now @param {number} duration */
  draw(plan, frame, now, duration) {
    if (plan !== this.floor.plan) {
      [this.floor, this.places] = [new Floor(plan), assignments(plan)];
      this.floor.draw(this.building);
    }
    const { pen, floor, hand } = this;
    const moving = this.glide(this.places[frame], now, duration);
    for (const [location, chance] of (plan.weights?.[frame] ?? []).entries()) {
      if (chance < 0) continue;
      const [x, y] = floor.sites[location];
      pen.box([x, y], floor.room, "cheaper", { opacity: 0.08 + 0.007 * chance });
      pen.text(
        x,
        y + (this.places[frame].includes(location) ? floor.chip[1] / 2 + 7 : 0),
        `${chance}%`,
        "chance small middle",
      );
    }
    if (hand && hand.over >= 0) pen.box(floor.sites[hand.over], floor.room, "target");
    const marks = hand ? [[hand.facility]] : (plan.marks?.[frame] ?? []);
    this.drawFlows(plan, hand ? marks[0] : []);
    const links = plan.links?.[frame] ?? [];
    const bulge = plan.cell ? 0.5 * floor.cell[1] : 0;
    for (const [a, b, role] of links)
      pen.add("path", { class: `link ${role}`, d: bow(floor.sites[a], floor.sites[b], bulge) });
    this.drawFacilities(plan, marks);
    for (const [a, b, role, label] of links.filter((link) => link[3])) {
      const [x, y] = along(floor.sites[a], floor.sites[b], 0.5, bulge);
      pen.box([x, y], [10 + 7 * label.length, 16], `tag ${role}`, { rx: 8 });
      pen.text(x, y, label, "small middle");
    }
    if (hand?.label) {
      const [x, y] = floor.sites[hand.over];
      pen.box(
        [x, y - floor.cell[1] / 2],
        [18 + 9 * hand.label.length, 24],
        hand.label.startsWith("−") ? "cheaper" : "dearer",
        { rx: 12 },
      );
      pen.text(x, y - floor.cell[1] / 2, hand.label, "price middle");
    }
    pen.finish();
    return moving;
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
      const [role, name] = [ROLES[marks.findIndex((marked) => marked.includes(facility))] ?? "", plan.names[facility]];
      const who = { "data-facility": facility };
      if (plan.cell) {
        pen.box(at, floor.chip, `chip ${role}`, { rx: 5, ...who });
        const fitted = name.length > floor.letters ? `${name.slice(0, floor.letters - 1)}…` : name;
        pen.text(at[0], at[1], fitted, `name middle ${role}`, { style: `font-size: ${floor.font}px` });
      } else pen.add("circle", { class: `dot ${role}`, cx: at[0], cy: at[1], r: role ? 5 : 2.5, ...who });
    }
  }
}
