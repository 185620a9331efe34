/* A run's steps, each in a sentence, with what it is doing or has found. */
import { bench } from '../core/bench.js';
import { el, setAttributes, setText } from '../core/dom.js';
import { clock } from '../core/format.js';
import { keepRows, scroller, setTag, table, tag } from '../widgets/parts.js';
import { stateLabel } from './labels.js';

/** @import { Step } from '../core/types.js' */

/** @param {string} state */
export function presentState(state) {
  return state === 'running' && !bench.live ? 'unknown' : state;
}

export function stepTable() {
  const body = el('tbody');
  const element = scroller('Steps', table('steps', ['No.', 'Began', 'State', 'Step'], body));
  const emptyRow = (/** @type {number} */ index) =>
    el(
      'tr',
      {},
      el('td', {}, `${index + 1}`),
      el('td'),
      el('td', {}, tag()),
      el('td', {}, el('div'), el('div', { class: 'step-message' })),
    );
  /** @type {HTMLElement | undefined} */
  let followed;

  /** @param {Step[]} steps */
  function show(steps) {
    const rows = keepRows(body, steps.length, emptyRow);
    element.hidden = steps.length === 0;
    steps.forEach((step, index) => {
      const { check, state, began_s: began } = step;
      const [, time, outcome, what] = rows[index].cells;
      setText(time, began === null ? '' : clock(began));
      setTag(
        /** @type {HTMLElement} */ (outcome.firstChild),
        stateLabel(state === 'passed' && !check ? 'done' : presentState(state)),
      );
      setText(what.children[0], step.sentence ?? step.text);
      setText(
        what.children[1],
        (state === 'running' ? step.doing : step.finding) ?? step.message ?? '',
      );
      setAttributes(rows[index], { 'aria-current': state === 'running' && 'step' });
    });
    /* Keeps the step that matters in sight, without moving the page. */
    const current = rows[steps.findIndex(({ state }) => state !== 'passed')];
    if (current && current !== followed)
      element.scrollTop = current.offsetTop - element.clientHeight / 2;
    followed = current;
  }
  return { element, show };
}
