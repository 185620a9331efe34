/* A small, still plot of one quantity against another. */
import { svg } from '../core/dom.js';
import { valueTicks } from './ticks.js';

/**
 * @typedef {{x: number, y: number, title?: string, hollow?: boolean}} Dot
 * @typedef {{kind: string, dots: Dot[], marked?: boolean}} Trace
 * @typedef {{v: number, label: string}} Tick
 * @typedef {{title: string, ticks?: (low: number, high: number, px: number) => Tick[],
 *   includes?: number[]}} Axis
 */

const HEIGHT_PX = 220;
const EDGE_PX = { left: 48, right: 30, top: 22, bottom: 36 };
const DOT_PX = 4;
/* Labels stand side by side along the foot, and need more room there than up the side. */
const FOOT_SPARSENESS = 3;

/**
 * @param {number[]} values
 * @param {number} padding As a share of the range.
 */
function rangeOf(values, padding) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = high > low ? (high - low) * padding : 1;
  return [low - room, high + room];
}

/**
 * @param {Trace[]} traces At least one has a dot.
 * @param {Axis} xAxis
 * @param {Axis} yAxis
 * @param {number} widthPx
 */
export function xyPlot(traces, xAxis, yAxis, widthPx) {
  const all = traces.flatMap(({ dots }) => dots);
  const [left, right] = [EDGE_PX.left, widthPx - EDGE_PX.right];
  const [top, bottom] = [EDGE_PX.top, HEIGHT_PX - EDGE_PX.bottom];
  const [x0, x1] = rangeOf([...all.map(({ x }) => x), ...(xAxis.includes ?? [])], 0.02);
  const [y0, y1] = rangeOf([...all.map(({ y }) => y), ...(yAxis.includes ?? [])], 0.08);
  const px = (/** @type {number} */ x) => left + ((x - x0) / (x1 - x0)) * (right - left);
  const py = (/** @type {number} */ y) => bottom - ((y - y0) / (y1 - y0)) * (bottom - top);
  const footTicks = xAxis.ticks
    ? xAxis.ticks(x0, x1, right - left)
    : valueTicks(x0, x1, (right - left) / FOOT_SPARSENESS);

  return svg(
    'svg',
    {
      class: 'xy',
      width: widthPx,
      height: HEIGHT_PX,
      role: 'img',
      'aria-label': `${yAxis.title} against ${xAxis.title}`,
    },
    ...valueTicks(y0, y1, bottom - top).flatMap(({ v, label }) => [
      svg('path', { class: 'grid', d: `M${left} ${py(v)}H${right}` }),
      svg('text', { class: 'end', x: left - 6, y: py(v) + 4 }, label),
    ]),
    ...footTicks.flatMap(({ v, label }) => [
      svg('path', { class: 'grid', d: `M${px(v)} ${top}V${bottom}` }),
      svg('text', { class: 'middle', x: px(v), y: bottom + 15 }, label),
    ]),
    svg('text', { x: 0, y: 12 }, yAxis.title),
    svg('text', { class: 'end', x: right, y: HEIGHT_PX - 4 }, xAxis.title),
    ...traces.map(({ kind, dots, marked }) =>
      svg(
        'g',
        { class: kind },
        svg('polyline', { points: dots.map(({ x, y }) => `${px(x)},${py(y)}`).join(' ') }),
        ...(marked ? dots : []).map(({ x, y, title = '', hollow }) =>
          svg(
            'circle',
            { cx: px(x), cy: py(y), r: DOT_PX, class: hollow ? 'hollow' : '' },
            svg('title', {}, title),
          ),
        ),
      ),
    ),
  );
}
