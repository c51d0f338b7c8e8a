// A table of numbers as shades of colour.

/** @import { Heat, Point } from "./types" */
import { Pen, TYPE, widest } from "./dom.js";

const ZERO = "m".charCodeAt(0);
const SHADES = 12;

export class HeatPanel {
  /** @param {SVGElement} svg */
  constructor(svg) {
    this.pen = new Pen(svg);
  }

  /** @param {Heat} heat @param {Point} size @param {number} frame */
  draw(heat, [width, height], frame) {
    const [pen, table, { columns }] = [this.pen, heat.tables[heat.table[frame]], heat];
    const [rows, top, key] = [table.length / columns, 4, heat.key.split("\n")];
    const [before, after] = [widest(heat.names) + 8 + (heat.y ? TYPE + 6 : 0), 32 + widest(key)];
    const down = (height - top - TYPE - 8) / rows;
    const across = Math.min(1.6 * down, (width - before - after) / columns);
    const left = (width + before - after - across * columns) / 2;
    const [right, bottom] = [left + across * columns, top + down * rows];
    /** @param {number} column @param {number} row */
    const cells = (column, row, wide = 1, tall = 1) =>
      `M${(left + across * column).toFixed(1)},${(top + down * row).toFixed(1)}h${across * wide}v${down * tall}h${-across * wide}z`;

    // One path for each shade is far quicker than a rectangle for each cell.
    const paths = Array(2 * SHADES + 1).fill("");
    for (let k = 0; k < table.length; k++) {
      const shade = table.charCodeAt(k) - ZERO;
      if (shade) paths[shade + SHADES] += cells(k % columns, Math.floor(k / columns));
    }
    for (const [k, d] of paths.entries()) {
      const shade = k - SHADES;
      const look = { class: heat.signed && shade > 0 ? "dearer" : "cheaper", opacity: Math.abs(shade) / SHADES };
      pen.add("path", { ...look, d, "data-shade": shade });
      if (heat.signed || shade >= 0) pen.box([right + 16, top + 92 - 7 * shade], [12, 7], look.class, look);
    }
    for (const [k, line] of key.entries()) pen.text(right + 28, top + 8 + (TYPE + 3) * k, line);
    pen.text(right + 28, top + 92, "0");
    pen.add("path", { class: "axis", d: cells(0, 0, columns, rows) });

    for (const [row, column] of (heat.ringed?.[heat.table[frame]] ?? []).entries()) {
      pen.add("circle", {
        class: "ring",
        cx: left + across * (column + 0.5),
        cy: top + down * (row + 0.5),
        r: 0.42 * Math.min(across, down),
      });
    }
    const [crossedRows, crossedColumns] = heat.crossed?.[frame] ?? [[], []];
    const crossed = [
      ...crossedRows.map((row) => cells(0, row, columns)),
      ...crossedColumns.map((k) => cells(k, 0, 1, rows)),
    ];
    pen.add("path", { class: "crossed", d: crossed.join("") });
    for (const [row, name] of heat.names.entries()) {
      if (down >= TYPE + 1 || row % 5 === 0) pen.text(left - 5, top + down * (row + 0.5), name, "end");
    }
    pen.text((left + right) / 2, bottom + 13, heat.x, "middle");
    pen.text(0, 0, heat.y, "middle", {
      transform: `translate(${left - before + TYPE / 2 + 2} ${(top + bottom) / 2}) rotate(-90)`,
    });
    pen.finish();
  }
}
