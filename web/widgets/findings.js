/* Findings: each a name, a state that is legible without its colour, and a sentence. */
import { el, rebuild } from '../core/dom.js';
import { capitalised, words } from '../core/format.js';
import { tag } from './parts.js';

/**
 * @import { Label } from '../core/provenance.js'
 * @import { Finding } from '../core/types.js'
 */

/** @type {Record<string, [string, Label['tone']]>} */
const STATES = {
  good: ['✓', 'good'],
  ok: ['✓', 'good'],
  within: ['✓', 'good'],
  note: ['', 'plain'],
  worn: ['!', 'warn'],
  warning: ['!', 'warn'],
  faulty: ['✕', 'bad'],
  fault: ['✕', 'bad'],
  outside: ['✕', 'bad'],
};

/** @type {Record<string, string>} */
const NAMES = {
  adc: 'ADC',
  charge_count: 'Counting charge',
  discharge_count: 'Counting discharge',
  full: 'Seeing full',
  edv: 'Seeing empty',
  self_discharge: 'Self-discharge',
};

/**
 * @param {string} state
 * @returns {Label}
 */
export function findingLabel(state) {
  const [sign, tone] = STATES[state] ?? ['?', 'warn'];
  return { text: `${sign} ${state}`.trim(), tone };
}

/** @param {string} label */
export function findingList(label) {
  const element = el('ul', { class: 'findings', 'aria-label': label });

  /** @param {(Finding & {name: string})[]} findings */
  function show(findings) {
    element.hidden = findings.length === 0;
    rebuild(element, findings, () =>
      findings.map(({ name, state, text }) =>
        el(
          'li',
          {},
          el('strong', {}, NAMES[name] ?? capitalised(words(name))),
          ' ',
          tag(findingLabel(state)),
          ' ',
          el('span', {}, text),
        ),
      ),
    );
  }
  return { element, show };
}
