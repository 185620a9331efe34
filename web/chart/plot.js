/* One quantity's plot, drawn by dygraphs, under a line that names its curves and their values. */
import { el, setAttributes, setText } from '../core/dom.js';
import { fixed, quantity, UNKNOWN } from '../core/format.js';
import { Dygraph } from './library.js';
import { envelopePlotter, MARK_NAMES_PX, markedEvents, paintMarks } from './painters.js';
import { timeTicks, valueTicks } from './ticks.js';

/**
 * @import Graph, { dygraphs } from 'dygraphs'
 * @import { History } from '../core/types.js'
 */

/**
 * @typedef {object} Curve
 * @property {string} key Its colour's class.
 * @property {string} name
 * @property {string} low The series whose minima are its lower edge.
 * @property {string} [high] The series whose maxima are its upper edge, if that is another.
 * @property {'band' | 'solid' | 'dashed' | 'dotted'} style
 * @property {boolean} [holds] Each value stands until the next.
 *
 * @typedef {object} PlotKind
 * @property {string} title
 * @property {string} unit
 * @property {number} decimals
 * @property {number} leastSpan Keeps noise from being blown up to fill the plot.
 * @property {Curve[]} curves
 * @property {boolean} [namesMarks]
 * @property {boolean} [optional] Whether it is left out while it has nothing to show. If unset, only with a chip alone.
 */

const AXIS_WIDTH_PX = 46;
const RANGE_PADDING = 0.08;

/**
 * @param {History} history
 * @param {Curve} curve
 */
function edges({ series }, { low, high = low }) {
  return { lows: series[low].min, highs: series[high].max };
}

/**
 * @param {History} history
 * @param {Curve[]} curves
 * @returns {[number, number] | null}
 */
function extremes(history, curves) {
  const values = curves
    .flatMap((curve) => Object.values(edges(history, curve)).flat())
    .filter((value) => value !== null);
  return values.length ? [Math.min(...values), Math.max(...values)] : null;
}

/**
 * @param {History} history
 * @param {Curve[]} curves
 */
function rowsOf(history, curves) {
  const all = curves.map((curve) => edges(history, curve));
  const rows = history.time_s.map((time, index) => [
    time,
    ...all.map(({ lows, highs }) => {
      const [low, high] = [lows[index], highs[index]];
      return low === null || high === null ? null : [low, (low + high) / 2, high];
    }),
  ]);
  return rows.length ? rows : [[0, ...curves.map(() => null)]];
}

/**
 * @param {PlotKind} kind
 * @param {HTMLElement | string} [remark] Stands beside the title.
 */
export function plot(kind, remark = '') {
  const { title, unit, decimals, curves } = kind;
  const keys = curves.map(({ key, style }) => el('span', { class: `key key-${key} key-${style}` }));
  const values = curves.map(() => el('span', { class: 'plot-value' }));
  const legends = curves.map(({ name }, index) =>
    el('span', {}, keys[index], name, ' ', values[index]),
  );
  const range = el('span', { class: 'plot-range' });
  const canvas = el('div', { class: 'plot-canvas' });
  const frame = el(
    'div',
    { class: `plot-frame plot-${curves[0].key}`, role: 'img', 'aria-label': title },
    canvas,
  );
  const element = el(
    'div',
    { class: 'plot' },
    el(
      'div',
      { class: 'plot-head' },
      el('strong', {}, `${title}, ${unit}`),
      remark,
      ...legends,
      range,
    ),
    frame,
  );
  /** @type {Graph | null} */
  let graph = null;
  /** @type {History | null} */
  let shown = null;

  /** @type {dygraphs.Options['underlayCallback']} */
  const underlayCallback = (context, area, drawn) => {
    const marks = markedEvents(shown?.events ?? []).map(({ type, time_s: time }) => ({
      type,
      x: drawn.toDomXCoord(time),
    }));
    const { color: ordinary, caretColor: alarm } = getComputedStyle(frame);
    paintMarks(context, area, marks, { named: kind.namesMarks ?? false, ordinary, alarm });
  };

  /** @returns {dygraphs.Options} */
  const fixedOptions = () => ({
    labels: ['time', ...curves.map(({ key }) => key)],
    series: Object.fromEntries(
      curves.map(({ key, style, holds = false }) => [
        key,
        { plotter: envelopePlotter(style, holds) },
      ]),
    ),
    customBars: true,
    interactionModel: {},
    axisLabelFontSize: 11,
    rightGap: 2,
    underlayCallback,
  });

  /**
   * Hides the plot if it is to be left out, and says whether it is shown.
   * @param {History} history
   * @param {boolean} onlyKnown No plot and no curve's name stands without data.
   */
  function arrange(history, onlyKnown) {
    curves.forEach((curve, index) => {
      legends[index].hidden = onlyKnown && !extremes(history, [curve]);
    });
    element.hidden = !extremes(history, curves) && (kind.optional ?? onlyKnown);
    return !element.hidden;
  }

  /**
   * @param {History} history
   * @param {[number, number]} dateWindow
   * @param {boolean} hasTimeAxis
   */
  function draw(history, dateWindow, hasTimeAxis) {
    const known = extremes(history, curves);
    const [low, high] = known ?? [0, 0];
    const padding = Math.max((kind.leastSpan - (high - low)) / 2, (high - low) * RANGE_PADDING);
    const headroom = kind.namesMarks
      ? ((high - low + 2 * padding) * MARK_NAMES_PX) / frame.clientHeight
      : 0;
    const grid = getComputedStyle(frame).borderTopColor;
    const file = /** @type {dygraphs.Data} */ (rowsOf(history, curves));
    /** @type {dygraphs.Options} */
    const options = {
      dateWindow,
      valueRange: [low - padding, high + padding + headroom],
      colors: keys.map((key) => getComputedStyle(key).color),
      gridLineColor: grid,
      axisLineColor: grid,
      axes: {
        x: { ticker: timeTicks, drawAxis: hasTimeAxis, axisLabelWidth: 80 },
        y: { ticker: valueTicks, axisLabelWidth: AXIS_WIDTH_PX },
      },
    };
    const peaks = extremes(
      history,
      curves.filter(({ style }) => style === 'solid' || style === 'dashed'),
    );
    const summary = peaks
      ? `min ${fixed(peaks[0], decimals)}, max ${fixed(peaks[1], decimals)}`
      : 'no data';

    shown = history;
    frame.classList.toggle('no-data', !known);
    setText(range, summary);
    setAttributes(frame, { 'aria-label': `${title} in ${unit}: ${summary}` });
    if (graph) {
      graph.resize();
      graph.updateOptions({ ...options, file });
    } else if (Dygraph) {
      graph = new Dygraph(canvas, file, { ...fixedOptions(), ...options });
    }
  }

  /** @param {number | null} index The point under the cursor. */
  function point(index) {
    curves.forEach((curve, which) => {
      if (index === null || !shown) {
        setText(values[which], '');
        return;
      }
      const { lows, highs } = edges(shown, curve);
      const [low, high] = [fixed(lows[index], decimals), fixed(highs[index], decimals)];
      const last = quantity(highs[index], unit, decimals);
      setText(values[which], low === high || low === UNKNOWN ? last : `${low}…${last}`);
    });
  }

  /** Where the curves are drawn, from the plot's left edge. */
  const area = () => graph?.getArea() ?? { x: 0, w: 1 };
  return { element, arrange, draw, point, area };
}
