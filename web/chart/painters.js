/* What is drawn on a plot's canvas: a series between its extremes, and the marks of events. */

/**
 * @import { BenchEvent } from '../core/types.js'
 * @typedef {{x: number, y: number, w: number, h: number}} Area
 * @typedef {{canvasx: number, y_top: number, y_bottom: number}} Point Heights are shares of the area.
 */

const FILL_OPACITY = { band: 0.28, solid: 0.3, dashed: 0.2, dotted: 0.2 };
const LINE_WIDTH_PX = 1.75;
/** @type {Record<string, number[] | undefined>} */
const DASHES_PX = { dashed: [6, 4], dotted: [2, 3] };
const DOTS_PX = [2, 3];
const MARK_FONT = '11px system-ui, sans-serif';
const MARK_ROW_PX = 13;
const MARK_ROWS = 2;
const MARK_PADDING_PX = 3;
/* Beyond this many, the marks of ordinary events would hide the curves, and become short ticks. */
const MOST_FULL_MARKS = 40;
const SHORT_MARK_PX = 6;

/** @type {Record<string, string>} In the order in which they get room for their names. */
const MARKS = {
  divergence: '✕ diverged',
  interlock: '✕ interlock',
  learned: 'learned',
  edv: 'EDV',
  edvf: 'EDVF',
  valid_charge: 'valid charge',
  full: 'full',
  reset: 'reset',
  sync: 'sync',
  restart: 'restart',
};
const ALARMS = ['divergence', 'interlock'];

/**
 * Nothing is drawn across a time whose value is not known.
 * @param {Point[]} points
 */
function knownStretches(points) {
  /** @type {Point[][]} */
  const stretches = [[]];
  for (const point of points) {
    if (Number.isFinite(point.y_top)) stretches[stretches.length - 1].push(point);
    else if (stretches[stretches.length - 1].length) stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length);
}

/**
 * The outline of a stretch. Each point's extremes stand at its own time, so a step is one upright
 * line. From one point to the next runs only what the two have in common, or else a single line.
 * @param {Point[]} stretch
 * @param {boolean} holds Whether a value stands until the next, and does not glide to it.
 * @returns {Point[]}
 */
export function outline(stretch, holds) {
  return stretch.flatMap((point, index) => {
    const next = stretch.at(index + 1);
    if (!next) return [point];
    const top = Math.max(point.y_top, next.y_top);
    const bottom = Math.min(point.y_bottom, next.y_bottom);
    if (top <= bottom) {
      const shared = { y_top: top, y_bottom: bottom };
      return [point, { ...point, ...shared }, { ...next, ...shared }];
    }
    const [from, to] = next.y_top > point.y_bottom ? [bottom, top] : [top, bottom];
    const at = (/** @type {Point} */ { canvasx }, /** @type {number} */ y) => ({
      canvasx,
      y_top: y,
      y_bottom: y,
    });
    return [point, at(point, from), ...(holds ? [at(next, from)] : []), at(next, to)];
  });
}

/**
 * A plotter for dygraphs that draws both extremes, so that a peak of one sample still shows.
 * @param {keyof typeof FILL_OPACITY} style
 * @param {boolean} holds
 */
export function envelopePlotter(style, holds) {
  /** @param {{drawingContext: CanvasRenderingContext2D, points: Point[], plotArea: Area, color: string}} plot */
  return ({ drawingContext: context, points, plotArea: area, color }) => {
    /**
     * @param {Point[]} stretch
     * @param {'y_top' | 'y_bottom'} edge
     */
    const trace = (stretch, edge) => {
      for (const point of stretch) context.lineTo(point.canvasx, area.y + area.h * point[edge]);
    };

    context.save();
    Object.assign(context, { fillStyle: color, lineWidth: LINE_WIDTH_PX, lineJoin: 'bevel' });
    context.setLineDash(DASHES_PX[style] ?? []);
    for (const known of knownStretches(points)) {
      const [first] = known;
      const wide = known.length > 1 ? known : [first, { ...first, canvasx: first.canvasx + 2 }];
      const stretch = style === 'band' ? wide : outline(wide, holds);
      context.beginPath();
      trace(stretch, 'y_top');
      trace([...stretch].reverse(), 'y_bottom');
      context.globalAlpha = FILL_OPACITY[style];
      context.fill();
      context.globalAlpha = 1;
      for (const edge of style === 'band' ? [] : /** @type {const} */ (['y_top', 'y_bottom'])) {
        context.beginPath();
        trace(stretch, edge);
        context.stroke();
      }
    }
    context.restore();
  };
}

/**
 * @param {BenchEvent[]} events
 * @returns {BenchEvent[]} Those that get a mark, the weightiest first.
 */
export function markedEvents(events) {
  return Object.keys(MARKS).flatMap((type) => events.filter((event) => event.type === type));
}

/** How much room the names of marks need above a plot. */
export const MARK_NAMES_PX = MARK_ROWS * MARK_ROW_PX;

/**
 * @typedef {{type: string, x: number}} Mark
 * @typedef {{named: boolean, ordinary: string, alarm: string}} Look
 */

/**
 * Names as many as there is room for.
 * @param {CanvasRenderingContext2D} context
 * @param {Area} area
 * @param {Mark[]} marks
 * @param {Look} look
 */
function paintNames(context, area, marks, look) {
  /** @type {[from: number, to: number][][]} */
  const taken = Array.from({ length: MARK_ROWS }, () => []);

  Object.assign(context, { font: MARK_FONT, textBaseline: 'top' });
  for (const { type, x } of marks) {
    const width = context.measureText(MARKS[type]).width + 2 * MARK_PADDING_PX;
    const from = x + width > area.x + area.w ? x - width : x;
    const row = taken.findIndex((spans) => spans.every(([a, b]) => from > b || from + width < a));
    if (row < 0) continue;
    const top = area.y + row * MARK_ROW_PX;
    taken[row].push([from, from + width]);
    context.clearRect(from + 2, top, width - 4, MARK_ROW_PX);
    context.fillStyle = ALARMS.includes(type) ? look.alarm : look.ordinary;
    context.fillText(MARKS[type], from + MARK_PADDING_PX, top + 1);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Area} area
 * @param {Mark[]} marks
 * @param {Look} look
 */
export function paintMarks(context, area, marks, look) {
  const isFull = (/** @type {Mark} */ { type }) =>
    ALARMS.includes(type) || marks.length <= MOST_FULL_MARKS;

  context.save();
  for (const mark of look.named ? marks : marks.filter(isFull)) {
    const isAlarm = ALARMS.includes(mark.type);
    const [x, bottom] = [Math.round(mark.x) + 0.5, area.y + area.h];
    context.strokeStyle = isAlarm ? look.alarm : look.ordinary;
    context.lineWidth = isAlarm ? LINE_WIDTH_PX : 1;
    context.setLineDash(isAlarm || !isFull(mark) ? [] : DOTS_PX);
    context.beginPath();
    context.moveTo(x, isFull(mark) ? area.y : bottom - SHORT_MARK_PX);
    context.lineTo(x, bottom);
    context.stroke();
  }
  if (look.named) paintNames(context, area, marks.filter(isFull), look);
  context.restore();
}
