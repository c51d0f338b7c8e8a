// A list in order of merit, with a bar for each row.

/** @import { Ranking } from "./types" */
import { Pen, tint } from "./dom.js";

export class RankingPanel {
  /** @param {SVGElement} svg */
  constructor(svg) {
    this.pen = new Pen(svg);
  }

  /** @param {Ranking} ranking @param {number} frame */
  draw(ranking, frame) {
    const [pen, rows, width] = [this.pen, ranking.rows[frame], 160 * ranking.span];
    const pitch = Math.min(33, (ranking.height - 28) / Math.max(rows.length, 1));
    const small = pitch < 22 ? "small" : "";
    const [start, end] = ranking.signed ? [0.5 * width, 0.77 * width] : [0.48 * width, 0.96 * width];
    const zero = ranking.signed ? (start + end) / 2 : start;
    for (const [k, [label, share, value, note, role, colour]] of rows.entries()) {
      const [y, length] = [26 + pitch * (k + 0.5), share * (end - zero)];
      if (role.includes("chosen")) pen.box([width / 2, y], [width - 4, pitch - 2], "chosen-row", { rx: 5 });
      pen.text(8, y, label, `row ${role} ${small}`);
      pen.text(start - 6, y, value, `value end ${role} ${small}`);
      const look = colour === undefined ? (share < 0 ? "cheaper" : "dearer") : "filled";
      pen.box([zero + length / 2, y], [Math.max(1, Math.abs(length)), 0.5 * pitch], `${look} ${role}`, {
        style: tint(colour),
      });
      pen.text(width - 8, y, note, `note small end ${role}`);
    }
    pen.finish();
  }
}
