// Where a plan's locations lie in its panel, and the building round them.

/** @import { Plan, Point } from "./types" */
/** @import { Pen } from "./dom.js" */
import { shortened, TYPE, widest, widthOf } from "./dom.js";

const LARGEST_NAME = 18;

/** The locations' centres in a panel, and the floor that each has, which is stretched only to be `wanted` wide.
 * @param {Point[]} sites @param {number[] | null} cell @param {Point} size @param {number} wanted */
function fitted(sites, cell, [width, height], wanted) {
  const axes = [0, 1].map((axis) => sites.map((site) => site[axis]));
  const [low, high] = [axes.map((values) => Math.min(...values)), axes.map((values) => Math.max(...values))];
  const margin = cell ?? Array(2).fill(0.06 * Math.max(high[0] - low[0], high[1] - low[1]) || 1);
  const zooms = [width, height].map((length, axis) => (length - 16) / (high[axis] - low[axis] + margin[axis]));
  const up = Math.min(...zooms);
  const across = cell ? Math.min(zooms[0], Math.max(up, wanted / cell[0])) : up;
  /** @type {Point[]} */
  const centres = sites.map(([x, y]) => [
    width / 2 + across * (x - (low[0] + high[0]) / 2),
    height / 2 - up * (y - (low[1] + high[1]) / 2),
  ]);
  return { centres, cell: [across * margin[0], up * margin[1]] };
}

export class Floor {
  /** @param {Plan} plan @param {Point} size */
  constructor(plan, size) {
    const longest = widest(plan.names);
    let fit = fitted(plan.sites, plan.cell, size, longest + 32);
    if (plan.cell && !plan.keys && fit.cell[0] < longest + 16) {
      // On a phone, the names may fit only if the building stands on end.
      /** @type {Point[]} */
      const onEnd = plan.sites.map(([x, y]) => [y, -x]);
      const turned = fitted(onEnd, [plan.cell[1], plan.cell[0]], size, longest + 32);
      if (turned.cell[0] > fit.cell[0]) fit = turned;
    }
    this.plan = plan;
    this.size = size;
    this.sites = fit.centres;
    this.cell = fit.cell;
    this.room = plan.keys ? this.cell.map((length) => 0.9 * length) : [0.88 * this.cell[0], 0.76 * this.cell[1]];
    this.named = Boolean(plan.cell) && this.cell[0] >= 1.5 * TYPE && this.cell[1] >= TYPE + 6;
    this.numbered = this.room[1] >= 3 * TYPE + 10 && plan.rooms.length > 0;
    const tallest = this.numbered ? this.room[1] - 2 * TYPE - 10 : 0.6 * this.room[1];
    this.font = Math.max(TYPE, Math.min(LARGEST_NAME, (TYPE * (this.room[0] - 12)) / longest, tallest));
    this.chip = [Math.min(this.cell[0] - 3, (longest * this.font) / TYPE + 10), this.font + 6];
    this.names = plan.names.map((name) => shortened(name, ((this.chip[0] - 2) * TYPE) / this.font));
    /** The boxes that hold words: a centre and a size. */
    this.written = this.named ? this.sites.map((site) => [...site, ...this.chip]) : [];
  }

  /** The location under a point, or -1. @param {number[]} point */
  locationAt([x, y]) {
    return this.sites.findIndex(([a, b]) => 2 * Math.abs(x - a) <= this.cell[0] && 2 * Math.abs(y - b) <= this.cell[1]);
  }

  /** Corridors, rooms and doors; or keys; or dots. @param {Pen} pen */
  draw(pen) {
    const { plan, sites, room } = this;
    if (plan.cell && !plan.keys) {
      for (const [extra, style] of /** @type {const} */ ([
        [12, "outer-wall"],
        [7, "corridor"],
      ])) {
        for (const site of sites) pen.box(site, [this.cell[0] + extra, this.cell[1] + extra], style);
      }
    }
    for (const [location, [x, y]] of sites.entries()) {
      const place = { "data-location": location };
      if (!plan.cell) pen.add("circle", { class: "spot", cx: x, cy: y, r: 1.5, ...place });
      else if (plan.keys) pen.box([x, y], room, "room", { rx: 0.18 * Math.min(...room), ...place });
      else {
        pen.box([x, y], room, "room", place);
        pen.box([x + 0.26 * room[0], y + room[1] / 2], [0.2 * room[0], 3], "corridor");
        if (!this.numbered) continue;
        const [left, top, name] = [
          x - room[0] / 2 + 3,
          y - room[1] / 2 + 9,
          shortened(plan.rooms[location], room[0] - 6),
        ];
        pen.text(left, top, name, "soft");
        this.written.push([left + widthOf(name) / 2, top, widthOf(name), TYPE + 2]);
      }
    }
    pen.finish();
  }

  /** The first of some points at which a tag covers no words, nor any of the boxes `taken`.
   * @param {Point[]} points @param {number[]} size @param {number[][]} taken */
  freePlace(points, [width, height], taken) {
    const boxes = [...this.written, ...taken];
    return points.find(
      ([x, y]) =>
        2 * Math.min(x, this.size[0] - x) >= width &&
        2 * Math.min(y, this.size[1] - y) >= height &&
        boxes.every(([a, b, w, h]) => 2 * Math.abs(x - a) >= width + w || 2 * Math.abs(y - b) >= height + h),
    );
  }
}
