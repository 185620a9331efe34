/* One transaction as a logic analyser would show it, over the data sheet's windows. */
import { el, svg } from '../core/dom.js';
import { hex, series } from '../core/format.js';

/** @import { Pulse, TimingWindow, Transaction } from '../core/types.js' */

/* From the top: who sends, each bit, the wire, the windows for the next fall, and the time. */
const Y = { sender: 12, bracket: 18, bit: 36, high: 48, low: 108, cell: 118, axis: 132, time: 148 };
const HEIGHT_PX = 154;
const CELL_BAR_PX = 6;
const MARGIN_PX = 14;
const LEAD_US = 500;
const TAIL_US = 3500;
const LONG_WINDOW_US = 1000;
const COMMAND_BITS = 8;
const TICK_US = 5000;
const LEAST_TICK_PX = 50;
const US_PER_MS = 1000;
/* With less for each pulse, their labels would overprint, so the drawing takes two rows. */
const LEAST_PULSE_PX = 30;

/** @param {Transaction} transaction */
export function transactionName({ operation, register, address }) {
  return address === null ? operation : `${operation} ${register ?? hex(address)}`;
}

/**
 * The time to the next pulse is judged from this one's fall, but a break's recovery from its rise.
 * @param {Pulse} pulse
 */
export function cellOriginUs(pulse) {
  return pulse.cell_window === 'recovery' ? pulse.low_us : 0;
}

/**
 * The runs of pulses that mean one thing, each with its caption.
 * @param {Transaction} transaction
 * @returns {[Pulse[], string][]}
 */
function phrases(transaction) {
  const { pulses, value, reply_bits: heard } = transaction;
  const bits = pulses.filter(({ sender, kind }) => sender === 'host' && kind !== 'break');
  const reply = pulses.filter(({ sender }) => sender !== 'host');
  /** @type {[Pulse[], string][]} */
  const all = [
    [pulses.filter(({ sender, kind }) => sender === 'host' && kind === 'break'), 'host'],
    [bits.slice(0, COMMAND_BITS), `host: ${transactionName(transaction)}, lowest bit first`],
    [bits.slice(COMMAND_BITS), `host: ${hex(value)}`],
    [reply, `chip: ${value === null ? `${heard ?? 0} of ${COMMAND_BITS} bits` : hex(value)}`],
  ];
  return all.filter(([members]) => members.length);
}

/**
 * @param {Pulse} pulse
 * @param {Record<string, TimingWindow>} windows
 * @param {(timeUs: number) => number} x
 */
function drawPulse(pulse, windows, x) {
  const { start_us: start, low_us: low, cell_us: cell, cell_window: cellName } = pulse;
  const outside = pulse.margin_us < 0 || (pulse.cell_margin_us ?? 0) < 0;
  /**
   * @param {TimingWindow} window
   * @param {number} fromUs
   * @param {number} edgeUs The edge that it judges. A long window is drawn to just past that.
   */
  const extent = ({ min_us: least, max_us: most }, fromUs, edgeUs) => {
    const opens = fromUs + least;
    const closes = fromUs + (most ?? Infinity);
    const cut = Math.max(edgeUs, opens) + LEAD_US;
    const end = closes - opens <= LONG_WINDOW_US ? closes : Math.min(closes, cut);
    return { x: x(opens), width: x(end) - x(opens) };
  };
  const shapes = [
    svg('rect', {
      class: pulse.margin_us < 0 ? 'window outside' : 'window',
      y: Y.high,
      height: Y.low - Y.high,
      ...extent(windows[pulse.window], start, start + low),
    }),
    svg(
      'text',
      { class: outside ? 'bit outside' : 'bit', x: x(start), y: Y.bit },
      outside ? `${pulse.kind} ✕` : pulse.kind,
    ),
  ];
  if (cell !== null && cellName !== null) {
    shapes.push(
      svg('rect', {
        class: (pulse.cell_margin_us ?? 0) < 0 ? 'cell outside' : 'cell',
        y: Y.cell,
        height: CELL_BAR_PX,
        ...extent(windows[cellName], start + cellOriginUs(pulse), start + cell),
      }),
    );
  }
  return shapes;
}

/**
 * @param {[Pulse[], string][]} row
 * @param {Record<string, TimingWindow>} windows
 * @param {number} widthPx
 */
function drawRow(row, windows, widthPx) {
  const pulses = row.flatMap(([members]) => members);
  const [first, last] = [pulses[0], pulses[pulses.length - 1]];
  const fromUs = first.start_us - LEAD_US;
  const endUs = last.start_us + Math.max(last.low_us + LEAD_US, TAIL_US);
  const x = (/** @type {number} */ timeUs) =>
    MARGIN_PX + ((timeUs - fromUs) / (endUs - fromUs)) * (widthPx - 2 * MARGIN_PX);
  const wire = pulses.map(
    ({ start_us: start, low_us: low }) => `H${x(start)}V${Y.low}H${x(start + low)}V${Y.high}`,
  );
  const tickUs = TICK_US * Math.ceil(LEAST_TICK_PX / (x(TICK_US) - x(0)));
  const ticks = [];
  for (
    let time = Math.ceil(first.start_us / tickUs) * tickUs;
    x(time) <= widthPx - LEAST_TICK_PX / 2;
    time += tickUs
  )
    ticks.push(time);

  return svg(
    'svg',
    { class: 'waveform', width: widthPx, height: HEIGHT_PX },
    ...pulses.flatMap((pulse) => drawPulse(pulse, windows, x)),
    ...row.flatMap(([members, caption]) => {
      const end = members[members.length - 1];
      const [from, to] = [x(members[0].start_us), x(end.start_us + end.low_us)];
      return [
        svg('text', { x: from, y: Y.sender }, caption),
        svg('path', { class: 'rule', d: `M${from} ${Y.bracket + 4}v-4H${to}v4` }),
      ];
    }),
    svg('path', { class: 'wire', d: `M${x(fromUs)} ${Y.high}${wire.join('')}H${x(endUs)}` }),
    svg('path', {
      class: 'rule',
      d: `M${x(first.start_us)} ${Y.axis}H${x(endUs)}${ticks.map((time) => `M${x(time)} ${Y.axis}v4`).join('')}`,
    }),
    ...ticks.map((time) =>
      svg('text', { class: 'tick', x: x(time), y: Y.time }, `${time / US_PER_MS} ms`),
    ),
  );
}

/**
 * @param {Transaction} transaction It must have pulses.
 * @param {Record<string, TimingWindow>} windows
 * @param {number} widthPx
 */
export function waveform(transaction, windows, widthPx) {
  const { pulses } = transaction;
  const all = phrases(transaction);
  const rows =
    pulses.length * LEAST_PULSE_PX > widthPx && all.length > 1
      ? [all.slice(0, -1), all.slice(-1)]
      : [all];
  const label = series(
    `Waveform of ${transactionName(transaction)}`,
    pulses.map(({ kind }) => kind).join(' '),
  );
  return el(
    'div',
    { role: 'img', 'aria-label': label },
    ...rows.map((row) => drawRow(row, windows, widthPx)),
  );
}
