/* The latest transactions, and one of them in detail. */
import { download, get } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, rebuild, setAttributes, setText } from '../core/dom.js';
import { hex, quantity, series, signed, UNKNOWN, words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { MEASURED, SIMULATED, STALE } from '../core/provenance.js';
import { button, setPressed } from '../widgets/actions.js';
import { cells, hint, keepRows, panel, row, setTag, table, tag } from '../widgets/parts.js';
import { cellOriginUs, transactionName, waveform } from './waveform.js';

/** @import { Pulse, TimingWindow, Trace, Transaction } from '../core/types.js' */

const PERIOD_MS = 1000;
const LISTED = 14;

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
  setText(chooser, transactionName(transaction));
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
    margin !== null && `least margin ${quantity(margin, 'µs')}`,
  );
}

export function tracePanels() {
  /** @type {Trace | null} Newest first. */
  let trace = null;
  /** The list stands still while one of its transactions is held. */
  let held = false;
  let chosen = 0;

  /**
   * @param {boolean} hold
   * @param {number} index
   */
  function choose(hold, index) {
    [held, chosen] = [hold, index];
    refresh();
  }

  const [source, heldTag, title] = [tag(), tag(), el('span', { class: 'live' })];
  const [list, pulses, drawing] = [
    el('tbody', { class: 'live' }),
    el('tbody', { class: 'live' }),
    el('div', { class: 'drawing' }),
  ];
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
      table('numbers', ['Newest first', 'Address', 'Value', 'Result', 'Margin, µs'], list),
    ),
    pulses: panel(
      'Pulses',
      [],
      table(
        'numbers',
        ['Pulse', 'Low, µs', 'Window', 'Margin', 'To next, µs', 'Window', 'Margin'],
        pulses,
      ),
    ),
  };

  poll(
    panels.waveform,
    {
      everyMs: PERIOD_MS,
      changed: () => [held, bench.revision],
      wanted: ({ dut }) => dut !== null && !held,
    },
    async () => {
      /** @type {Trace} */
      const latest = await get(`/dq/trace?limit=${LISTED}`);
      latest.transactions.reverse();
      if (!held) trace = latest;
    },
  );
  new ResizeObserver(refresh).observe(drawing);
  onStatus(panels.waveform, ({ dut }) => {
    const { transactions = [], windows = {} } = (dut && trace) ?? {};
    const shown = transactions.at(chosen);
    panels.transactions.hidden = panels.pulses.hidden = hold.hidden = !dut;
    setTag(source, !bench.live ? STALE : shown ? (trace?.simulated ? SIMULATED : MEASURED) : null);
    setTag(heldTag, held ? { text: 'held', tone: 'warn' } : null);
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
    rebuild(drawing, [shown, drawing.clientWidth, !dut], () => {
      if (shown?.pulses.length) return [waveform(shown, windows, drawing.clientWidth)];
      if (!dut) return [el('p', {}, 'This bench has no DQ host: dq.host is off.')];
      return [el('p', {}, shown ? 'The wire did not move.' : 'There has been no transaction yet.')];
    });
  });
  return panels;
}
