// Where a plan's locations lie in its panel, and the building round them.

/** @import { Plan, Point } from "./types" */
/** @import { Pen } from "./dom.js" */

export class Floor {
  /** @param {Plan} plan */
  constructor(plan) {
    const [width, height] = [160 * plan.span - 16, plan.height - 38];
    const axes = [0, 1].map((axis) => plan.sites.map((site) => site[axis]));
    const [low, high] = [axes.map((values) => Math.min(...values)), axes.map((values) => Math.max(...values))];
    const margin = plan.cell ?? Array(2).fill(0.06 * Math.max(high[0] - low[0], high[1] - low[1]) || 1);
    const zoom = Math.min(width / (high[0] - low[0] + margin[0]), height / (high[1] - low[1] + margin[1]));
    this.plan = plan;
    /** @type {Point[]} */
    this.sites = plan.sites.map(([x, y]) => [
      8 + width / 2 + zoom * (x - (low[0] + high[0]) / 2),
      30 + height / 2 - zoom * (y - (low[1] + high[1]) / 2),
    ]);
    this.cell = margin.map((length) => zoom * length);
    this.room = plan.keys ? this.cell.map((length) => 0.9 * length) : [0.86 * this.cell[0], 0.72 * this.cell[1]];
    const longest = Math.max(...plan.names.map((name) => name.length));
    this.font = Math.max(7, Math.min(14, (this.room[0] - 8) / (0.57 * longest), 0.6 * this.room[1]));
    this.letters = Math.max(2, Math.floor((this.room[0] - 7) / (0.57 * this.font)));
    this.chip = [
      Math.min(this.room[0] - 3, this.font * (0.6 * longest + 1)),
      Math.min(1.6 * this.font, this.room[1] - 2),
    ];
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
      else if (plan.keys) pen.box([x, y], room, "room", { rx: 0.18 * room[0], ...place });
      else {
        pen.box([x, y], room, "room", place);
        pen.box([x + 0.26 * room[0], y + room[1] / 2], [0.2 * room[0], 3], "corridor");
        if (room[1] > 44 && plan.rooms.length)
          pen.text(x - room[0] / 2 + 3, y - room[1] / 2 + 7, plan.rooms[location].slice(0, 14), "tiny");
      }
    }
    pen.finish();
  }
}
