// From a value to a position on an axis, and round values to mark along it.

const WARPS = { linear: (/** @type {number} */ value) => value, log: Math.log10, root: Math.sqrt };

/** @param {number[]} values @param {number[]} positions @param {keyof typeof WARPS} kind */
export function scale([low, high], [start, end], kind = "linear") {
  const warp = WARPS[kind];
  const slope = (end - start) / (warp(high) - warp(low) || 1);
  return (/** @type {number} */ value) => Math.round(10 * (start + slope * (warp(value) - warp(low)))) / 10;
}

/** @param {number[]} values @param {number} most @param {keyof typeof WARPS} kind */
export function ticks([low, high], most, kind = "linear") {
  if (kind !== "linear") {
    const powers = Array.from({ length: 12 }, (_, power) => 10 ** power);
    const rounds = kind === "log" ? powers : [0, ...powers.flatMap((power) => [2 * power, 5 * power, 10 * power])];
    return rounds.filter((value) => low <= value && value <= high);
  }
  if (!(high > low)) return [low];
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (power * factor) <= most) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step + 0);
}

/** 1.5M for 1,500,000. @param {number} value */
export function short(value) {
  return value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 4 }).replace("-", "−");
}
