/* The latest transactions, and one of them in detail. */
import { download, get } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, rebuild, setAttributes, setText } from '../core/dom.js';
import { hex, quantity, series, signed, UNKNOWN, words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { MEASURED, simulatedLabel, STALE } from '../core/provenance.js';
import { button, setPressed } from '../widgets/actions.js';
import {
  cells,
  hint,
  keepRows,
  panel,
  row,
  scroller,
  setTag,
  table,
  tag,
} from '../widgets/parts.js';
import { capturePanel } from './capture.js';
import { cellOriginUs, transactionName, waveform } from './waveform.js';

/** @import { Pulse, TimingWindow, Trace, Transaction } from '../core/types.js' */

const PERIOD_MS = 1000;
const LISTED = 14;
/** @type {Record<string, string>} Who asked, where that was not this bench's host. */
const ROLES = { slave: 'asked of the emulation', listener: 'overheard' };

/** @param {number | null} marginUs */
function marginText(marginUs) {
  if (marginUs === null) return UNKNOWN;
  return marginUs < 0 ? `✕ ${signed(marginUs)}` : signed(marginUs);
}

/** @param {TimingWindow} window */
function windowText({ min_us: least, max_us: most }) {
  return most === null ? `≥ ${least}` : `${least}–${most}`;
}

/**
 * @param {HTMLTableSectionElement} body
 * @param {Pulse[]} pulses
 * @param {Record<string, TimingWindow>} windows
 */
function showPulses(body, pulses, windows) {
  keepRows(body, pulses.length, () => el('tr', {}, ...cells(7))).forEach((line, index) => {
    const pulse = pulses[index];
    const [low, next] = [
      windows[pulse.window],
      pulse.cell_window ? windows[pulse.cell_window] : null,
    ];
    const nextUs = (pulse.cell_us ?? 0) - cellOriginUs(pulse);
    [
      `${pulse.sender} ${pulse.kind}`,
      `${pulse.low_us}`,
      windowText(low),
      marginText(pulse.margin_us),
      ...(next ? [`${nextUs}`, windowText(next), marginText(pulse.cell_margin_us)] : ['', '', '']),
    ].forEach((text, column) => setText(line.cells[column], text));
    setAttributes(line.cells[2], { title: series(low.symbol, low.help) });
    setAttributes(line.cells[5], { title: series(next?.symbol, next?.help) });
    setAttributes(line, {
      'data-state': Math.min(pulse.margin_us, pulse.cell_margin_us ?? 0) < 0 && 'bad',
    });
  });
}

/**
 * @param {HTMLTableRowElement} line
 * @param {Transaction} transaction
 * @param {boolean} chosen
 */
function showTransaction(line, transaction, chosen) {
  const { address, value, link, margin_us: margin } = transaction;
  const chooser = line.cells[0].children[0];
  setText(chooser, series(transactionName(transaction), transaction.role === 'slave' && 'slave'));
  setPressed(chooser, chosen);
  [
    hex(address),
    hex(value),
    link === 'ok' ? '✓ ok' : `✕ ${words(link)}`,
    marginText(margin),
  ].forEach((text, column) => setText(line.cells[column + 1], text));
  setAttributes(line, { 'data-state': (link !== 'ok' || (margin ?? 0) < 0) && 'bad' });
}

/** @param {Transaction} transaction */
function summary(transaction) {
  const { value, link, margin_us: margin } = transaction;
  return series(
    transactionName(transaction),
    value !== null && hex(value),
    words(link),
    ROLES[transaction.role],
    transaction.note,
    margin !== null && `least margin ${quantity(margin, 'µs')}`,
  );
}

/**
 * @param {HTMLTableSectionElement} body
 * @param {Trace | null} trace
 */
function showTiming(body, trace) {
  const seen = Object.entries(trace?.timing ?? {}).filter(([, { count }]) => count > 0);
  keepRows(body, seen.length, () => el('tr', {}, ...cells(4))).forEach((line, index) => {
    const [name, { count, outside, min_us: least, max_us: most }] = seen[index];
    const window = /** @type {Trace} */ (trace).windows[name];
    [window.help, `${least}–${most}`, windowText(window), `${outside} of ${count}`].forEach(
      (text, column) => setText(line.cells[column], text),
    );
    setAttributes(line, { 'data-state': outside > 0 && 'bad' });
  });
}

export function tracePanels() {
  /** @type {Trace | null} Newest first. */
  let trace = null;
  /** The list stands still while one of its transactions is held. */
  let held = false;
  let chosen = 0;
  /** @type {string | null} The name of the capture that is shown in the place of the wire. */
  let captured = null;

  /**
   * @param {boolean} hold
   * @param {number} index
   */
  function choose(hold, index) {
    [held, chosen] = [hold, index];
    if (!hold && captured !== null) [captured, trace] = [null, null];
    refresh();
  }

  const [source, heldTag, title] = [tag(), tag(), el('span', { class: 'live' })];
  const [list, pulses, drawing] = [
    el('tbody', { class: 'live' }),
    el('tbody', { class: 'live' }),
    el('div', { class: 'drawing' }),
  ];
  const timing = el('tbody', { class: 'live' });
  const hold = button('Hold', () => choose(!held, 0));
  const panels = {
    waveform: panel(
      'Waveform',
      [source, heldTag, title, row(hold)],
      drawing,
      hint(
        'The wire must rise within each shaded window, and fall again above a bar. ✕ marks a pulse that did not. Windows longer than 1 ms are cut short.',
      ),
    ),
    transactions: panel(
      'Transactions',
      [button('Download VCD', () => download('/dq/trace.vcd', 'dq.vcd'))],
      scroller(
        'List of transactions',
        table('numbers', ['Newest first', 'Address', 'Value', 'Result', 'Margin, µs'], list),
      ),
    ),
    pulses: panel(
      'Pulses',
      [],
      scroller(
        'List of pulses',
        table(
          'numbers',
          ['Pulse', 'Low, µs', 'Window', 'Margin', 'To next, µs', 'Window', 'Margin'],
          pulses,
        ),
      ),
    ),
    timing: panel(
      'Timing against the data sheet',
      [],
      table('numbers', ['Of', 'Seen, µs', 'Window', 'Outside'], timing),
    ),
    capture: capturePanel((name, decoded) => {
      [captured, trace] = [name, { ...decoded, transactions: decoded.transactions.toReversed() }];
      choose(true, 0);
    }),
  };

  poll(
    panels.waveform,
    {
      everyMs: PERIOD_MS,
      changed: () => [held, bench.revision],
      wanted: ({ dut, slave }) => (dut !== null || slave) && !held,
    },
    async () => {
      /** @type {Trace} */
      const latest = await get(`/dq/trace?limit=${LISTED}`);
      latest.transactions.reverse();
      if (!held) trace = latest;
    },
  );
  new ResizeObserver(refresh).observe(drawing);
  onStatus(panels.waveform, ({ dut, slave }) => {
    const hasWire = dut !== null || slave || captured !== null;
    const { transactions = [], windows = {} } = trace ?? {};
    const shown = transactions.at(chosen);
    const origin = !bench.live ? STALE : trace?.simulated ? simulatedLabel() : MEASURED;
    panels.transactions.hidden = hold.hidden = !hasWire;
    panels.pulses.hidden = !shown?.pulses.length;
    setTag(source, shown && captured === null ? origin : null);
    setTag(
      heldTag,
      held ? { text: captured === null ? 'held' : 'from a capture', tone: 'warn' } : null,
    );
    setText(hold, captured === null ? 'Hold' : 'Back to the wire');
    showTiming(timing, trace);
    panels.timing.hidden = timing.rows.length === 0;
    setPressed(hold, held);
    setText(title, shown ? summary(shown) : '');
    keepRows(list, transactions.length, (index) =>
      el(
        'tr',
        {},
        el(
          'td',
          {},
          button('', () => choose(true, index), { class: 'choice' }),
        ),
        ...cells(4),
      ),
    ).forEach((line, index) => showTransaction(line, transactions[index], index === chosen));
    showPulses(pulses, shown?.pulses ?? [], windows);
    rebuild(drawing, [shown, drawing.clientWidth, hasWire], () => {
      if (shown?.pulses.length) return [waveform(shown, windows, drawing.clientWidth)];
      if (!hasWire) return [el('p', {}, 'This bench has no DQ host: dq.host is off.')];
      return [
        el(
          'p',
          {},
          shown
            ? 'No edges were seen: the wire did not move, or this link cannot time it.'
            : 'There has been no transaction yet.',
        ),
      ];
    });
  });
  return panels;
}
