/* Events as a table, newest first. */
import { el, setAttributes, setText } from '../core/dom.js';
import { clock, words } from '../core/format.js';
import { cells, keepRows, scroller, table } from './parts.js';

/** @import { BenchEvent } from '../core/types.js' */

const MOST_SHOWN = 200;
const ALARMS = ['divergence', 'interlock', 'problem'];

/** @param {string} label */
export function eventTable(label) {
  const body = el('tbody');
  const element = scroller(label, table('events', ['Time', 'Event', 'What happened'], body));

  /** @param {BenchEvent[]} events Oldest first. */
  function show(events) {
    const newest = events.slice(-MOST_SHOWN).reverse();
    keepRows(body, newest.length, () => el('tr', {}, ...cells(3))).forEach((line, index) => {
      const { time_s: time, type, text } = newest[index];
      [clock(time), words(type), text].forEach((part, column) => setText(line.cells[column], part));
      setAttributes(line, { 'data-state': ALARMS.includes(type) && 'bad' });
    });
  }
  return { element, show };
}
