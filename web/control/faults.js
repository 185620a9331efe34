/* Errors and faults for the simulated chip and its wire. */
import { get, send } from '../core/api.js';
import { onStatus, refresh } from '../core/bench.js';
import { setText } from '../core/dom.js';
import { words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, follow, numberInput, select, setChoices } from '../widgets/fields.js';
import { hint, manualLink, panel, row } from '../widgets/parts.js';

/** @typedef {{fault_choices: {name: string, help: string}[], wire_choices: string[]}} Choices */

export function faultsPanel() {
  const [fault, wire, gain, offset, help] = [
    select(),
    select(),
    numberInput(),
    numberInput(),
    hint(),
  ];
  /** @type {Choices | null} */
  let choices = null;

  async function apply() {
    await send('PUT', '/dut/faults', {
      fault: fault.value,
      wire: wire.value,
      gain_error_pct: gain.valueAsNumber,
      offset_error_uv: offset.valueAsNumber,
    });
    return 'Applied.';
  }

  const faultForm = form(
    apply,
    row(
      field('Fault', fault),
      field('Wire', wire),
      field('Gain error, %', gain),
      field('Offset, µV', offset),
      submitButton('Apply'),
    ),
    help,
  );
  const element = panel('Faults', [manualLink('simulation')], faultForm);

  fault.addEventListener('change', refresh);
  poll(element, { wanted: ({ dut }) => Boolean(dut?.faults) }, async () => {
    choices = await get('/dut/faults');
  });
  onStatus(element, ({ dut }) => {
    element.hidden = !dut?.faults;
    faultForm.hidden = !choices;
    if (!dut?.faults || !choices) return;
    setChoices(
      fault,
      choices.fault_choices.map(({ name }) => [name, words(name)]),
    );
    setChoices(
      wire,
      choices.wire_choices.map((name) => [name, words(name)]),
    );
    follow(fault, dut.faults.fault);
    follow(wire, dut.faults.wire);
    follow(gain, dut.faults.gain_error_pct);
    follow(offset, dut.faults.offset_error_uv);
    setText(help, choices.fault_choices.find(({ name }) => name === fault.value)?.help ?? '');
  });
  return element;
}
