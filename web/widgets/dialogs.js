/* Questions that need an answer before anything else is done. */
import { bench } from '../core/bench.js';
import { el, uniqueId } from '../core/dom.js';
import { recall, remember } from '../core/preferences.js';
import { submitButton } from './actions.js';
import { field } from './fields.js';
import { hint, row } from './parts.js';

/** @import { Child } from '../core/dom.js' */

/**
 * @param {string} title
 * @param {Child[]} content
 * @returns {Promise<boolean>} Whether it was submitted, and not cancelled.
 */
function ask(title, ...content) {
  const id = uniqueId();
  const form = el('form', {}, el('h2', { id }, title), ...content);
  const dialog = el('dialog', { 'aria-labelledby': id }, form);

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    dialog.close('yes');
  });
  form.addEventListener('reset', () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}

/**
 * The focus starts on Cancel, so that a second Enter does no harm.
 * @param {string} question
 * @param {string} consequence
 * @param {string} verb
 */
export function askFirst(question, consequence, verb) {
  return ask(
    question,
    el('p', {}, consequence),
    row(
      el('button', { type: 'reset', autofocus: true }, 'Cancel'),
      submitButton(verb, { class: 'danger' }),
    ),
  );
}

/**
 * A question with fields in it, which the caller reads if the answer is yes.
 * @param {string} title
 * @param {string} verb
 * @param {Child[]} content
 */
export function askFor(title, verb, ...content) {
  const cancel = el('button', { type: 'reset' }, 'Cancel');
  return ask(title, ...content, row(cancel, submitButton(verb)));
}

/**
 * Whether acting on `target` reaches a chip on a real wire.
 * @param {string} target "emu", "dut" or "both".
 */
export function reachesRealChip(target) {
  return target !== 'emu' && bench.status?.dut?.simulated === false;
}

/** @param {string} refusal What the daemon said to the last request. */
export async function askForToken(refusal) {
  const input = el('input', {
    type: 'password',
    required: true,
    autocomplete: 'off',
    pattern: '\\s*[!-~]+\\s*',
    title: 'One word of ASCII characters',
  });
  const wrong =
    recall('token') === null
      ? ''
      : el('p', { class: 'outcome', 'data-tone': 'bad', role: 'alert' }, refusal);
  const given = await ask(
    'This bench needs its token',
    hint(
      'It is in the file that the daemon’s http.token_file names. This browser keeps it until ' +
        'you press Lock.',
    ),
    wrong,
    row(field('Token', input), submitButton('Unlock')),
  );
  if (given) remember('token', input.value.trim());
}
