// Swapping by hand: the one recording that the reader writes.

/** @import { Chart, Game, Plan, Recording } from "./types" */
import { figure } from "./dom.js";
import { cost, swapped } from "./dragging.js";
import { assignments } from "./plan.js";

/** The recording up to a frame, and then one more swap.
 * @param {Recording} recording @param {number} frame @param {number} i @param {number} j @returns {Recording} */
export function withSwap(recording, frame, i, j) {
  const [plan, chart] = /** @type {[Plan, Chart]} */ (structuredClone(recording.panels));
  const after = swapped(assignments(plan)[frame], i, j);
  const [scene, total] = [chart.scenes[0], plan.drag ? cost(plan.drag, after) : 0];
  /** @template Item @param {ArrayLike<Item>} items @param {Item} item */
  const then = (items, item) => [...Array.from(items).slice(0, frame + 1), item];

  plan.moves = then(plan.moves, [i, after[i], j, after[j]]);
  plan.title = then(plan.title, `${figure(total)} ${plan.drag?.unit}`);
  for (const layer of scene.layers.filter((each) => each.since)) {
    layer.x = layer.since = then(layer.x, frame + 1);
    layer.y = then(layer.y, total);
  }
  scene.box = [0, Math.max(scene.box[1], frame + 2), scene.box[2], Math.max(scene.box[3], 1.02 * total)];
  return {
    ...recording,
    panels: [plan, chart],
    sentences: then(recording.sentences, `You swapped ${plan.names[i]} and ${plan.names[j]}.`),
  };
}

/** @param {Game} game @param {Recording} recording @param {number} frame */
export function standing({ rival, optimum }, recording, frame) {
  const total = /** @type {Chart} */ (recording.panels[1]).scenes[0].layers[0].y[frame];
  if (total === optimum) return "That is the optimum. Nobody can do better.";
  const lead =
    total === rival
      ? "level with"
      : `${figure(Math.abs(rival - total))} metres ${total < rival ? "ahead of" : "behind"}`;
  return `You are ${lead} the computer, which got to ${figure(rival)} from the same start.`;
}
