/* A scenario's steps in words, and its text to edit, check, run and save. */
import { saveFile, send } from '../core/api.js';
import { el, setOptionalText } from '../core/dom.js';
import { recall, remember } from '../core/preferences.js';
import { button } from '../widgets/actions.js';
import { field } from '../widgets/fields.js';
import { folded, hint, manualLink, outcome, row } from '../widgets/parts.js';
import { textOf } from './scenario-file.js';

/** @typedef {{name: string, steps: string[]}} Checked */

/** The steps of a scenario as the daemon understands them. */
export function stepList() {
  const element = el('ol', { class: 'sentences' });

  /** @param {object | null} scenario */
  async function show(scenario) {
    element.replaceChildren();
    if (!scenario) return null;
    /** @type {Checked} */
    const checked = await send('POST', '/scenarios/check', scenario);
    element.replaceChildren(...checked.steps.map((sentence) => el('li', {}, sentence)));
    return checked;
  }
  return { element, show };
}

/**
 * One step a line, as the shipped files have it.
 * @param {object} scenario
 */
function laidOut(scenario) {
  const lines = Object.entries(scenario).map(([key, value]) => {
    const text = Array.isArray(value)
      ? `[\n${value.map((step) => `    ${JSON.stringify(step)}`).join(',\n')}\n  ]`
      : JSON.stringify(value);
    return `  ${JSON.stringify(key)}: ${text}`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}

/**
 * @param {() => Promise<object>} shipped Gives the shipped scenario that is chosen.
 * @param {() => Blob | undefined} own Gives the user's file, if one is chosen.
 * @param {(scenario: object) => Promise<void>} run
 */
export function scenarioEditor(shipped, own, run) {
  const text = el('textarea', { class: 'code', rows: 12, spellcheck: 'false', wrap: 'off' });
  const [steps, draftHint] = [stepList(), hint()];
  const content = () => new Blob([text.value], { type: 'application/json' });

  /** @param {string} value */
  function edit(value) {
    text.value = value;
    remember('scenario', value || null);
    steps.show(null);
    setOptionalText(draftHint, value && 'This browser keeps the text until you replace it.');
  }

  async function openOwn() {
    const file = own();
    if (!file) throw new Error('Choose your own file above first.');
    edit(await textOf(file));
  }

  async function check() {
    const checked = await steps.show(content());
    return `It is in order, and has ${checked?.steps.length} steps.`;
  }

  /* What cannot run on this bench may on another, so it is saved all the same. */
  function save() {
    const name = /"name"\s*:\s*"([^"]*)"/i.exec(text.value)?.[1].replace(/[^\p{L}\p{N}]+/gu, '-');
    saveFile(content(), `${name?.toLowerCase() || 'scenario'}.json`);
  }

  text.addEventListener('input', () => edit(text.value));
  edit(recall('scenario') ?? '');
  return folded(
    'Edit a scenario',
    el(
      'div',
      { class: 'stack reports' },
      row(
        button('Copy the shipped one', async () => edit(laidOut(await shipped()))),
        button('Open your file', openOwn),
        manualLink('scenarios'),
      ),
      field('Scenario', text),
      draftHint,
      row(
        button('Check', check),
        button('Run this', () => run(content())),
        button('Save', save),
      ),
      outcome(),
      steps.element,
    ),
  );
}
