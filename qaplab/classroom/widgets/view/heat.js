// A table of numbers as shades of colour.

/** @import { Heat } from "./types" */
import { Pen } from "./dom.js";

const ZERO = "m".charCodeAt(0);
const SHADES = 12;

export class HeatPanel {
  /** @param {SVGElement} svg */
  constructor(svg) {
    this.pen = new Pen(svg);
  }

  /** @param {Heat} heat @param {number} frame */
  draw(heat, frame) {
    const [pen, table, { columns }] = [this.pen, heat.tables[heat.table[frame]], heat];
    const [rows, top] = [table.length / columns, 26];
    const side = (heat.height - top - 22) / rows;
    const left = 80 * heat.span - (side * columns) / 2 - 20;
    const [right, bottom] = [left + side * columns, top + side * rows];
    /** @param {number} column @param {number} row */
    const cells = (column, row, across = 1, down = 1) =>
      `M${(left + side * column).toFixed(1)},${(top + side * row).toFixed(1)}h${side * across}v${side * down}h${-side * across}z`;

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
      if (heat.signed || shade >= 0) pen.box([right + 20, top + 100 - 7 * shade], [12, 7], look.class, look);
    }
    for (const [k, line] of heat.key.split("\n").entries()) pen.text(right + 32, top + 16 + 15 * k, line, "small");
    pen.text(right + 32, top + 100, "0", "small");
    pen.add("path", { class: "axis", d: cells(0, 0, columns, rows) });

    for (const [row, column] of (heat.ringed?.[heat.table[frame]] ?? []).entries()) {
      pen.add("circle", {
        class: "ring",
        cx: left + side * (column + 0.5),
        cy: top + side * (row + 0.5),
        r: 0.42 * side,
      });
    }
    const [crossedRows, crossedColumns] = heat.crossed?.[frame] ?? [[], []];
    const crossed = [
      ...crossedRows.map((row) => cells(0, row, columns)),
      ...crossedColumns.map((k) => cells(k, 0, 1, rows)),
    ];
    pen.add("path", { class: "crossed", d: crossed.join("") });
    for (const [row, name] of heat.names.entries()) {
      if (side >= 12 || row % 5 === 0) pen.text(left - 5, top + side * (row + 0.5), name, "small end");
    }
    pen.text((left + right) / 2, bottom + 12, heat.x, "small middle");
    pen.text(0, 0, heat.y, "small middle", { transform: `translate(${left - 34} ${(top + bottom) / 2}) rotate(-90)` });
    pen.finish();
  }
}
