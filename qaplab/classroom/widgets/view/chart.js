// Curves and points, which appear as the frames go by.

/** @import { Chart, Layer, Scene } from "./types" */
import { Pen, tint } from "./dom.js";
import { scale, short, ticks } from "./scales.js";

/** @typedef {(value: number) => number} Scale */
const FILLED = ["area", "band", "stars"];

/** The outline of some of a layer's points. @param {Layer} layer @param {number[]} points @param {Scale} x @param {Scale} y */
function outline(layer, points, x, y) {
  const at = (/** @type {number} */ k) => `${x(layer.x[k])},${y(layer.y[k])}`;
  const other = (/** @type {number} */ k) => `${x((layer.x2 ?? layer.x)[k])},${y(layer.y2?.[k] ?? 0)}`;
  /** @param {(k: number) => string} piece */
  const each = (piece) => points.map(piece).join("");
  if (points.length === 0) return "";
  switch (layer.mark) {
    case "line":
      return `M${points.map(at).join("L")}`;
    case "area":
    case "band":
      return `M${points.map(at).join("L")}L${points.map(other).reverse().join("L")}Z`;
    case "dots":
      return each((k) => `M${at(k)}h0`);
    case "stars":
      return each((k) => `M${at(k)}m0,-9l2.6,6.4l6.4,2.6l-6.4,2.6l-2.6,6.4l-2.6,-6.4l-6.4,-2.6l6.4,-2.6z`);
    case "links":
      return each((k) => `M${at(k)}L${other(k)}`);
    case "rules":
      return each((k) => `M${x(layer.x[k])},0V999`);
    case "levels":
      return each((k) => `M0,${y(layer.y[k])}H999`);
    case "circles":
      return each((k) => {
        const r = x(layer.x[k]) - x(0);
        return `M${x(0) - r},${y(0)}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
      });
  }
}

export class ChartPanel {
  /** @param {SVGElement} svg */
  constructor(svg) {
    this.axes = new Pen(svg);
    this.data = new Pen(svg, "svg"); // an inner svg clips
    this.over = new Pen(svg);
  }

  /** @param {Chart} chart @param {number} frame @param {{chart: Chart, name: string} | null} held */
  draw(chart, frame, held) {
    const scene = chart.scenes[chart.scene?.[frame] ?? 0];
    const ghosts = held ? held.chart.scenes[0].layers.filter((layer) => layer.ghost) : [];
    const layers = [
      ...ghosts.map(({ x, y, mark }) => ({
        x,
        y,
        mark,
        colour: "#777777",
        size: 3,
        opacity: 0.45,
        label: `held: ${held?.name}`,
      })),
      ...scene.layers,
    ];
    const box = /** @type {Scene["box"]} */ ([...scene.box]);
    if (held && ghosts.length) for (const k of [1, 3]) box[k] = Math.max(box[k], held.chart.scenes[0].box[k]);

    const width = 160 * chart.span;
    let [left, right, top, bottom] = [48, width - 12, 24 + this.legend(layers, width), chart.height - 36];
    if (!chart.x) {
      bottom = chart.height - 2;
      [left, right] = [(width - bottom + top) / 2, (width + bottom - top) / 2];
    }
    const x = scale(box.slice(0, 2), [left, right], chart.scale);
    const y = scale(box.slice(2), [bottom, top]);
    if (chart.x) this.drawAxes(chart, box, [left, right, top, bottom], x, y);
    const window = [left - 6, top - 4, right - left + 12, bottom - top + 8];
    for (const [k, name] of ["x", "y", "width", "height"].entries()) this.data.group.setAttribute(name, `${window[k]}`);
    this.data.group.setAttribute("viewBox", window.join(" "));
    for (const layer of layers) this.drawLayer(layer, frame, x, y);
    for (const pen of [this.axes, this.data, this.over]) pen.finish();
  }

  /** @param {Layer} layer @param {number} frame @param {Scale} x @param {Scale} y */
  drawLayer(layer, frame, x, y) {
    const all = [...(layer.mark === "levels" ? layer.y : layer.x).keys()];
    const shown = all.filter((k) => (layer.since?.[k] ?? 0) <= frame && frame <= (layer.until?.[k] ?? frame));
    const look = {
      class: `${FILLED.includes(layer.mark) ? "filled" : "stroked"} ${layer.dashed ? "dashed" : ""}`,
      style: tint(layer.colour),
      "stroke-width": layer.size,
    };
    if (layer.preview) this.data.add("path", { ...look, d: outline(layer, all, x, y), opacity: 0.35 });
    this.data.add("path", { ...look, d: outline(layer, shown, x, y), opacity: layer.opacity ?? 1 });
    const last = shown.at(-1);
    if (layer.cursor && last !== undefined) {
      const [cx, cy] = [x(layer.x[last]), y(layer.y[last])];
      this.data.add("path", { class: "guide", d: `M${cx},0V999` });
      this.data.add("circle", { class: "cursor", cx, cy, r: 5, "data-value": layer.y[last] });
    }
  }

  /** Draw the legend, and return its height. @param {Layer[]} layers @param {number} width */
  legend(layers, width) {
    let [x, height] = [width, 0];
    for (const { label, colour, mark, dashed, opacity } of layers.filter((layer) => layer.label)) {
      const length = 28 + 6.6 * label.length;
      if (x + length > width) [x, height] = [48, height + 16];
      const [y, round] = [14 + height, mark === "dots" || mark === "stars"];
      const look = { class: `stroked ${dashed ? "dashed" : ""}`, style: tint(colour), opacity: opacity ?? 1 };
      if (mark === "stars") this.over.text(x + 7, y, "✦", "middle", { style: look.style });
      else
        this.over.add("path", {
          ...look,
          d: round ? `M${x + 7},${y}h0` : `M${x},${y}h13`,
          "stroke-width": round ? 7 : 2,
        });
      this.over.text(x + 17, y, label, "small");
      x += length;
    }
    return height + 4;
  }

  /** @param {Chart} chart @param {number[]} box @param {number[]} edges @param {Scale} x @param {Scale} y */
  drawAxes(chart, box, [left, right, top, bottom], x, y) {
    for (const value of ticks(box.slice(2), (bottom - top) / 26)) {
      this.axes.add("path", { class: "grid", d: `M${left},${y(value)}H${right}` });
      this.axes.text(left - 6, y(value), short(value), "small end");
    }
    for (const value of ticks(box.slice(0, 2), Math.min((right - left) / 50, box[1] - box[0]), chart.scale)) {
      this.axes.text(x(value), bottom + 12, short(value), "small middle");
    }
    this.axes.add("path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` });
    this.axes.text((left + right) / 2, bottom + 27, chart.x, "small middle");
    this.axes.text(0, 0, chart.y, "small middle", { transform: `translate(8 ${(top + bottom) / 2}) rotate(-90)` });
  }
}
