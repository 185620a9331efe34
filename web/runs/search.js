/* The fields that narrow the list of runs. */
import { refresh } from '../core/bench.js';
import { el } from '../core/dom.js';
import { poll } from '../core/poll.js';
import { route } from '../shell/router.js';
import { field, select, textInput } from '../widgets/fields.js';
import { row } from '../widgets/parts.js';
import { offerPacks } from './pack-select.js';

/**
 * The reader's own midnight, so many days after a day.
 * @param {Date} day
 * @param {number} days
 */
function midnight(day, days) {
  return new Date(day.getFullYear(), day.getMonth(), day.getDate() + days);
}

/** @param {HTMLInputElement} input */
function dayIn({ value }) {
  const day = new Date(`${value}T12:00`);
  return Number.isNaN(day.getTime()) ? null : day;
}

export function runSearch() {
  const [text, pack] = [textInput({ type: 'search', size: 14 }), select()];
  const when = select([
    ['', 'any time'],
    [0, 'today'],
    [7, 'in the last week'],
    [31, 'in the last month'],
    ['between', 'between…'],
  ]);
  const [from, to] = [el('input', { type: 'date' }), el('input', { type: 'date' })];
  const days = row(field('From', from), field('To', to));
  const element = el(
    'div',
    { class: 'stack' },
    row(field('Pack', pack), field('When', when), field('Words', text), days),
  );

  function dates() {
    if (when.value === '') return {};
    if (when.value !== 'between')
      return { from: midnight(new Date(), -Number(when.value)).toISOString() };
    const [first, last] = [dayIn(from), dayIn(to)];
    return {
      from: first && midnight(first, 0).toISOString(),
      to: last && new Date(midnight(last, 1).getTime() - 1).toISOString(),
    };
  }

  days.hidden = true;
  element.addEventListener('input', () => {
    days.hidden = when.value !== 'between';
    refresh();
  });
  poll(element, { changed: (status) => [status.pack, route().item] }, () =>
    offerPacks(pack, [
      ['', 'any'],
      ['none', 'no pack'],
    ]),
  );
  return { element, value: () => ({ pack: pack.value, q: text.value, ...dates() }) };
}
