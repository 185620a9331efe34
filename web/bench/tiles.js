/* A readout that is legible from across the room. */
import { bench, onStatus } from '../core/bench.js';
import { el, setAttributes, setText, uniqueId } from '../core/dom.js';
import { STALE } from '../core/provenance.js';
import { setTag, tag } from '../widgets/parts.js';

/**
 * @import { Child } from '../core/dom.js'
 * @import { Status } from '../core/types.js'
 * @import { Reading, State } from './readings.js'
 */

/**
 * @param {string} name
 * @param {string} title
 * @param {HTMLElement} source
 * @param {Child[]} content
 */
export function tile(name, title, source, ...content) {
  const id = uniqueId();
  return el(
    'div',
    { class: `tile tile-${name}`, role: 'group', 'aria-labelledby': id },
    el('div', { class: 'tile-head' }, el('h2', { id }, title), source),
    ...content,
  );
}

/**
 * @param {string} name
 * @param {string} title
 * @param {string} unit
 * @param {(status: Status) => Reading} read
 */
export function numberTile(name, title, unit, read) {
  const [source, number] = [tag(), el('span', { class: 'number live' })];
  const [units, detail] = [el('span', { class: 'unit' }), el('p', { class: 'note live' })];
  const element = tile(
    name,
    title,
    source,
    el('p', { class: 'readout' }, number, ' ', units),
    detail,
  );

  onStatus(element, (status) => {
    const { value, note, label, unit: otherUnit } = read(status);
    setText(number, value);
    setText(units, otherUnit ?? unit);
    setText(detail, note);
    setTag(source, label);
    setAttributes(number, { 'data-doubtful': label.tone === 'warn' });
  });
  return element;
}

/**
 * A state is withdrawn, not greyed, when it is stale: an old "Match" must not be read from afar.
 * @param {string} name
 * @param {string} title
 * @param {(status: Status) => State} read
 */
export function stateTile(name, title, read) {
  const [source, state] = [tag(), el('p', { class: 'state', role: 'status' })];
  const detail = el('p', { class: 'note' });
  const element = tile(name, title, source, state, detail);

  onStatus(element, (status) => {
    const { value, note, label, tone } = bench.live
      ? read(status)
      : { value: 'Unknown', note: 'No word from the bench.', label: STALE, tone: 'warn' };
    setText(state, value);
    setText(detail, note);
    setTag(source, label);
    setAttributes(element, { 'data-tone': tone });
  });
  return element;
}
