/* A pack that has no record yet: find out what is in it, and give it one. */
import { get, send } from '../core/api.js';
import { onStatus, reload } from '../core/bench.js';
import { el, setText } from '../core/dom.js';
import { poll } from '../core/poll.js';
import { route } from '../shell/router.js';
import { form, report, submitButton } from '../widgets/actions.js';
import { field, select, setChoices } from '../widgets/fields.js';
import { hint, manualLink, panel, row } from '../widgets/parts.js';
import { packFields } from './form.js';
import { identifier } from './identify.js';

/**
 * @import { Pack, PackFields } from '../core/types.js'
 * @typedef {{name: string, help: string, pack: Partial<PackFields>}} Module
 */

/* Nothing is guessed that the limits follow from. */
const BLANK = { name: '', cells: '', capacity_mah: '', sense_mohm: '', notes: '' };

export function newPackPanel() {
  const fields = packFields();
  const finder = identifier(fields.set);
  const [board, boardHelp] = [select(), hint()];
  const only = submitButton('Save only', { class: '' });
  /** @type {Module[]} */
  let modules = [];
  let isBlank = false;
  let forTheBench = true;

  async function save() {
    if (!(await finder.allows(fields.value()))) return;
    /** @type {Pack} */
    const { id } = await send('POST', '/packs', fields.value());
    isBlank = false;
    location.hash = `#/packs/${id}`;
    reload();
    if (forTheBench) await send('PUT', '/pack', { id }).catch(complain);
  }

  /** @param {Error} error The record is saved, and its page is open by now. */
  function complain(error) {
    report(document.body, `It is saved, but not on the bench: ${error.message}`, 'bad');
  }

  const record = form(
    save,
    el('h3', {}, '2. Describe it'),
    row(field('Start from a module', board), boardHelp),
    fields.element,
    row(submitButton('Save and put on the bench'), only),
  );
  const element = panel(
    'New pack',
    [manualLink('guide-test-pack', 'Guide')],
    el('h3', {}, '1. Find out what is in it'),
    finder.element,
    record,
  );

  record.addEventListener(
    'submit',
    ({ submitter }) => {
      forTheBench = submitter !== only;
    },
    { capture: true },
  );
  board.addEventListener('change', () => {
    const chosen = modules.find(({ name }) => name === board.value);
    setText(boardHelp, chosen?.help ?? '');
    if (chosen) fields.set(chosen.pack);
  });
  poll(element, { wanted: () => route().item === 'new' }, async () => {
    modules = /** @type {{modules: Module[]}} */ (await get('/modules')).modules;
    setChoices(board, [['', 'none'], ...modules.map(({ name }) => name)]);
  });
  onStatus(element, ({ chip, straps }) => {
    element.hidden = route().item !== 'new';
    if (element.hidden || isBlank) return;
    fields.set({ ...BLANK, chip, straps });
    finder.clear();
    board.value = '';
    isBlank = true;
  });
  return element;
}
