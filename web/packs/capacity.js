/* A pack's measured capacity over time. */
import { xyPlot } from '../chart/xy.js';
import { get } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, rebuild, setText } from '../core/dom.js';
import { dateAndTime, quantity, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { hint, panel } from '../widgets/parts.js';

/**
 * @import { Pack } from '../core/types.js'
 * @typedef {{run_id: number, started_at: string | null, capacity_mah: number | null,
 *   simulated: boolean}} Point
 */

/* A run’s results are stored a moment after its last event. */
const PERIOD_MS = 3000;
const DATE_SPACING_PX = 130;
const HOUR_MS = 3600e3;
const DAY = new Intl.DateTimeFormat([], { dateStyle: 'medium' });
const HOUR = new Intl.DateTimeFormat([], {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
});

/**
 * @param {number} fromMs
 * @param {number} toMs
 * @param {number} widthPx
 */
function dateTicks(fromMs, toMs, widthPx) {
  const count = Math.max(2, Math.floor(widthPx / DATE_SPACING_PX));
  const format = toMs - fromMs > count * 24 * HOUR_MS ? DAY : HOUR;
  return Array.from({ length: count }, (_, index) => {
    const v = fromMs + ((index + 0.5) / count) * (toMs - fromMs);
    return { v, label: format.format(v) };
  });
}

/**
 * @param {Point[]} points Those with a date and a capacity.
 * @param {number | null} ratedMah
 * @param {number} widthPx
 */
function draw(points, ratedMah, widthPx) {
  const dots = points.map(({ run_id: run, started_at: date, capacity_mah: mah, simulated }) => ({
    x: Date.parse(date ?? ''),
    y: mah ?? 0,
    hollow: simulated,
    title: series(`Run ${run}`, dateAndTime(date), quantity(mah, 'mAh'), simulated && 'simulated'),
  }));
  const ends = [dots[0].x - HOUR_MS, dots[dots.length - 1].x + HOUR_MS];
  return xyPlot(
    [
      { kind: 'rated', dots: ratedMah === null ? [] : ends.map((x) => ({ x, y: ratedMah })) },
      { kind: 'first', dots, marked: true },
    ],
    { title: 'Date', ticks: dateTicks, includes: ends },
    { title: 'Capacity, mAh', includes: [0] },
    widthPx,
  );
}

/** @param {() => Pack | null} pack */
export function capacityPanel(pack) {
  const [drawing, legend] = [el('div', { class: 'still' }), hint()];
  const element = panel('Capacity over time', [], drawing, legend);
  /** @type {{id: number | undefined, points: Point[]}} */
  let loaded = { id: undefined, points: [] };

  new ResizeObserver(refresh).observe(drawing);
  poll(
    element,
    {
      everyMs: PERIOD_MS,
      changed: () => [pack()?.id, bench.revision],
      wanted: () => pack() !== null,
    },
    async () => {
      const id = pack()?.id;
      const { points } = /** @type {{points: Point[]}} */ (await get(`/packs/${id}/history`));
      loaded = { id, points: points.filter(({ capacity_mah: mah }) => mah !== null) };
    },
  );
  onStatus(element, () => {
    const points = loaded.id === pack()?.id ? loaded.points : [];
    const dated = points.filter(({ started_at: date }) => date !== null);
    const [last, rated] = [points.at(-1), pack()?.capacity_mah ?? null];
    rebuild(drawing, [dated, rated, drawing.clientWidth], () =>
      dated.length && drawing.clientWidth ? [draw(dated, rated, drawing.clientWidth)] : [],
    );
    setText(
      legend,
      last
        ? series(
            `Last: ${quantity(last.capacity_mah, 'mAh')}`,
            rated !== null && 'the dashed line is its rating',
            points.some(({ simulated }) => simulated) && 'a hollow dot is a simulated run',
            dated.length < points.length && 'runs with no date are left out',
          )
        : 'Its capacity has not been measured yet.',
    );
  });
  return element;
}
