/* Ticks at round times. */
import { clock, DAY_S, HOUR_S, MINUTE_S } from '../core/format.js';

const TICK_SPACING_PX = 90;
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
  const least = (toS - fromS) * TICK_SPACING_PX / Math.max(widthPx, TICK_SPACING_PX);
  const step = STEPS_S.find((size) => size >= least) ?? least;
  const ticks = [];
  for (let time = Math.ceil(fromS / step) * step; time <= toS; time += step) {
    ticks.push({ v: time, label: step >= DAY_S ? `${Math.round(time / DAY_S)}d` : clock(time) });
  }
  return ticks;
}
