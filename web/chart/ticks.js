/* Ticks at round times and round values. */
import { clock, DAY_S, HOUR_S, MINUTE_S } from '../core/format.js';

const TIME_SPACING_PX = 100;
const VALUE_SPACING_PX = 22;
const STEPS_S = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count, count * MINUTE_S]),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR_S),
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000].map((days) => days * DAY_S),
].sort((one, other) => one - other);

/**
 * @param {number} fromS
 * @param {number} toS
 * @param {number} widthPx
 */
export function timeTicks(fromS, toS, widthPx) {
  const least = ((toS - fromS) * TIME_SPACING_PX) / Math.max(widthPx, TIME_SPACING_PX);
  const step = STEPS_S.find((size) => size >= least) ?? least;
  const ticks = [];
  for (let time = Math.ceil(fromS / step) * step; time <= toS; time += step) {
    ticks.push({ v: time, label: step >= DAY_S ? `${Math.round(time / DAY_S)}d` : clock(time) });
  }
  return ticks;
}

/**
 * At least two, since one tick gives no scale.
 * @param {number} low
 * @param {number} high
 * @param {number} heightPx
 */
export function valueTicks(low, high, heightPx) {
  const multiples = (/** @type {number} */ step) => {
    const first = Math.ceil(low / step);
    return Array.from(
      { length: Math.floor(high / step) - first + 1 },
      (_, i) => (first + i) * step,
    );
  };
  const decade = 10 ** Math.floor(Math.log10(high - low));
  const choices = [0.1, 0.2, 0.5, 1, 2, 5]
    .map((factor) => multiples(factor * decade))
    .filter((values) => values.length >= 2);
  const values =
    choices.find(({ length }) => length * VALUE_SPACING_PX <= heightPx) ?? choices.at(-1);
  return (values ?? []).map((v) => ({
    v,
    label: String(Number(v.toPrecision(6))).replace('-', '−'),
  }));
}
