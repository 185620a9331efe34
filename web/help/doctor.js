/* The checks of `bqbench doctor`. */
import { request } from '../core/api.js';
import { button } from '../widgets/actions.js';
import { findingList } from '../widgets/findings.js';
import { hint, panel } from '../widgets/parts.js';

/** @typedef {{ok: boolean, findings: {check: string, result: string, text: string}[]}} Diagnosis */

export function doctorPanel() {
  const list = findingList('Findings');

  async function check() {
    list.show([]);
    /** @type {Diagnosis} It reads the chip and the whole store, which may take a while. */
    const { ok, findings } = await (await request('/doctor')).json();
    list.show(findings.map(({ check: name, result, text }) => ({ name, state: result, text })));
    if (!ok) throw new Error('Something needs mending: see the faults above.');
    return 'No fault was found.';
  }

  return panel(
    'Doctor',
    [button('Check the bench', check, { class: 'primary' })],
    hint(
      'It looks at the wiring, the link, the ADC and the store, and says what to mend. It only reads.',
    ),
    list.element,
  );
}
