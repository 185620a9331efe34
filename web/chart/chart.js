/* A history as plots on one time axis. Each zoom asks the daemon again, for that much detail. */
import { get, query } from '../core/api.js';
import { onStatus, refresh } from '../core/bench.js';
import { el, setText } from '../core/dom.js';
import { clock, DAY_S, HOUR_S, MINUTE_S, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { button, buttonGroup, setPressed } from '../widgets/actions.js';
import { factList, hint, row } from '../widgets/parts.js';
import { addCursor } from './cursor.js';
import { EMULATED_SERIES, PLOTS } from './kinds.js';
import { Dygraph } from './library.js';
import { plot } from './plot.js';
import { showTotals } from './totals.js';

/**
 * @import { History } from '../core/types.js'
 */

/**
 * @typedef {object} Source
 * @property {string} path The history's route.
 * @property {string} totalsPath That of the sums over a stretch of it.
 * @property {string} identity When this changes, the zoom is let go.
 * @property {number} endS How far it reaches now.
 * @property {unknown} revision When this changes, there may be new events.
 * @property {boolean} chipAlone Nothing is measured, and so nothing is emulated.
 */

const PERIOD_MS = 500;
const LEAST_SPAN_S = 10;
/* The daemon gives no more with one history. */
const MOST_EVENTS = 1000;
const POINTS = { least: 100, most: 2000 };

/** @type {[string, number][]} */
const SPANS = [
  ['5 min', 5 * MINUTE_S],
  ['1 h', HOUR_S],
  ['1 d', DAY_S],
  ['All', Infinity],
];

/** @param {History} history */
function dropEmulation({ series: all, time_s: times }) {
  const none = times.map(() => null);
  for (const name of EMULATED_SERIES) all[name] = { min: none, max: none };
}

/**
 * @param {() => Source | null} source
 * @param {object} extras
 * @param {HTMLElement} [extras.temperatureRemark]
 * @param {(history: History) => void} [extras.onLoad]
 */
export function timeChart(source, { temperatureRemark, onLoad }) {
  if (!Dygraph) {
    return { tools: row(), element: hint('Charts need Debian’s libjs-dygraphs on the bench.') };
  }
  const plots = PLOTS.map((kind) => plot(kind, kind.unit === '°C' ? temperatureRemark : ''));
  const stack = el(
    'div',
    {
      class: 'plots',
      tabindex: 0,
      role: 'group',
      'aria-label': 'Plots. The arrow keys move a cursor.',
    },
    ...plots.map(({ element }) => element),
  );
  const caption = el('p', { class: 'hint chart-caption' });
  const totals = factList('narrow totals');
  const element = el('div', { class: 'chart' }, stack, caption, totals);

  /** The chart follows the last `spanS`, unless it is zoomed to a fixed stretch. */
  let spanS = Infinity;
  /** @type {[number, number] | null} */
  let zoomed = null;
  /** @type {Source & {history: History, window: [number, number]} | null} */
  let loaded = null;
  /** @type {number | null} */
  let cursorPlace = null;
  let identity = '';
  let loadedFor = '';
  let drawnFor = '';

  const pointCount = () => Math.min(POINTS.most, Math.max(POINTS.least, stack.clientWidth));

  function showCursor() {
    if (!loaded) return;
    const {
      history,
      window: [from, to],
    } = loaded;
    const timeS = cursorPlace === null ? null : from + (to - from) * cursorPlace;
    const index =
      timeS === null || timeS > history.to_s
        ? -1
        : history.time_s.findLastIndex((time) => time <= timeS);
    for (const each of plots) each.point(index < 0 ? null : index);
    setText(
      caption,
      series(
        `${clock(from)} to ${clock(to)}`,
        history.events.length >= MOST_EVENTS && `only the first ${MOST_EVENTS} events are marked`,
        timeS === null
          ? `drag over a stretch ${loaded.chipAlone ? 'to zoom in' : 'for its mAh and Wh'}`
          : `cursor at ${clock(timeS)}`,
      ),
    );
  }

  /**
   * @param {number} from
   * @param {number} to Both as shares of what is shown, and may lie outside it.
   */
  function zoom(from, to) {
    if (!loaded) return;
    const [start, end] = zoomed ?? loaded.window;
    const endS = source()?.endS ?? end;
    const length = Math.max(LEAST_SPAN_S, (to - from) * (end - start));
    const left = Math.max(0, Math.min(start + from * (end - start), endS - length));
    if (length >= endS) spanS = Infinity;
    zoomed = length >= endS ? null : [left, left + length];
    refresh();
  }

  /** @param {number} seconds */
  function followLast(seconds) {
    [spanS, zoomed] = [seconds, null];
    refresh();
  }

  async function load() {
    const now = source();
    if (!now) return;
    const [from, to] = zoomed ?? [Math.max(0, now.endS - spanS), Infinity];
    /* Until it has grown by a pixel, the picture would be the same. */
    const key = JSON.stringify([now.identity, now.revision, spanS, zoomed, pointCount()]);
    const pixelS = loaded ? (loaded.window[1] - loaded.window[0]) / pointCount() : 0;
    if (loaded && key === loadedFor && Math.min(now.endS, to) - loaded.endS <= pixelS) return;

    const stretch = query({
      from_s: from > 0 ? from.toFixed(3) : null,
      to_s: to < Infinity ? to.toFixed(3) : null,
    });
    /** @type {History} */
    const history = await get(`${now.path}?points=${pointCount()}${stretch && `&${stretch}`}`);
    if (now.chipAlone) dropEmulation(history);
    const hasTotals = to < Infinity && !now.chipAlone;
    showTotals(totals, hasTotals ? await get(`${now.totalsPath}?${stretch}`) : null);
    const end = to < Infinity ? to : Math.max(history.to_s, history.from_s + LEAST_SPAN_S);
    loaded = { history, window: [to < Infinity ? from : history.from_s, end], ...now };
    [loadedFor, drawnFor] = [key, ''];
    onLoad?.(history);
  }

  const spanButtons = SPANS.map(([text, seconds]) => button(text, () => followLast(seconds)));
  /** @type {[string, string, number, number][]} */
  const moves = [
    ['◀', 'Earlier', -0.5, 0.5],
    ['−', 'Zoom out', -0.5, 1.5],
    ['+', 'Zoom in', 0.25, 0.75],
    ['▶', 'Later', 0.5, 1.5],
  ];
  const tools = row(
    buttonGroup('Show the last', spanButtons),
    buttonGroup(
      'Zoom',
      moves.map(([sign, name, from, to]) =>
        button(sign, () => zoom(from, to), { 'aria-label': name, title: name }),
      ),
    ),
  );

  addCursor(
    stack,
    plots[0].area,
    (place) => {
      cursorPlace = place;
      showCursor();
    },
    zoom,
  );
  stack.addEventListener('dblclick', () => followLast(Infinity));
  new ResizeObserver(refresh).observe(stack);
  onStatus(element, () => {
    const now = source()?.identity ?? '';
    if (now !== identity) [identity, zoomed] = [now, null];
    spanButtons.forEach((each, index) => setPressed(each, !zoomed && SPANS[index][1] === spanS));
    /* One run's curves must not stand under another's name. */
    element.classList.toggle('waiting', loaded?.identity !== identity);
    const look = `${stack.clientWidth} ${getComputedStyle(stack).color}`;
    if (!loaded || look === drawnFor || !stack.clientWidth) return;
    drawnFor = look;
    const { history, window: stretch, chipAlone } = loaded;
    const shown = plots.filter((each) => each.arrange(history, chipAlone));
    for (const each of shown) each.draw(history, stretch, each === shown.at(-1));
    showCursor();
  });
  poll(element, { everyMs: PERIOD_MS, changed: () => [source()?.identity, spanS, zoomed] }, load);
  return { tools, element };
}
