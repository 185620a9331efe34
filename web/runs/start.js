/* The ways to start a run: a scenario, a plain recording, and the offset measurement. */
import { get } from '../core/api.js';
import { onStatus, refresh } from '../core/bench.js';
import { el, setOptionalText } from '../core/dom.js';
import { MINUTE_S } from '../core/format.js';
import { poll } from '../core/poll.js';
import { isAllSimulated } from '../core/provenance.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, numberInput, select, setChoices, textInput } from '../widgets/fields.js';
import { folded, hint, panel, row } from '../widgets/parts.js';
import { SPEEDS, speedText } from '../widgets/speed.js';
import { scenarioEditor, stepList } from './editor.js';
import { confirmOnHardware, launch, shippedScenario } from './launch.js';
import { atSpeed } from './scenario-file.js';

/** @import { Shipped } from './launch.js' */

/* It shows the most, and suits any chip. */
const FIRST_SCENARIO = 'learning-cycle';
const OFFSET_MINUTES = 6;

export function scenarioPanel() {
  const [choice, description] = [select(), hint()];
  const obstacle = el('p', { class: 'outcome', 'data-tone': 'warn', hidden: true });
  const file = el('input', { type: 'file', required: true, accept: '.json,application/json' });
  const speed = select([
    ['', 'as the scenario says'],
    [0, 'as fast as it can'],
    ...SPEEDS.filter(Boolean).map(
      (times) => /** @type {[number, string]} */ ([times, speedText(times)]),
    ),
  ]);
  const speedField = field('Speed', speed);
  const steps = stepList();
  const stepDetails = folded('Its steps', steps.element);
  /** @type {Shipped[]} */
  let shipped = [];

  /** @param {object | undefined} scenario */
  async function run(scenario) {
    if (!scenario || !(await confirmOnHardware(Reflect.get(scenario, 'description')))) return;
    await launch(
      speed.value && !speedField.hidden ? await atSpeed(scenario, Number(speed.value)) : scenario,
    );
  }

  const shippedForm = form(
    async () => run(await shippedScenario(choice.value)),
    row(field('Shipped scenario', choice), submitButton('Run')),
    description,
    obstacle,
    stepDetails,
  );
  const element = panel(
    'Run a scenario',
    [],
    shippedForm,
    form(
      () => run(file.files?.[0]),
      row(field('Your own file', file), submitButton('Run file', { class: '' })),
    ),
    speedField,
    scenarioEditor(
      () => shippedScenario(choice.value),
      () => file.files?.[0],
      run,
    ),
  );

  choice.addEventListener('change', refresh);
  stepDetails.addEventListener('toggle', refresh);
  poll(
    stepDetails,
    {
      changed: ({ chip }) => [choice.value, chip],
      wanted: () => stepDetails.open && !stepDetails.hidden,
    },
    async () => {
      await steps.show(await shippedScenario(choice.value));
    },
  );
  poll(element, { changed: ({ chip, straps, pack }) => [chip, straps, pack] }, async () => {
    shipped = /** @type {{scenarios: Shipped[]}} */ (await get('/scenarios')).scenarios;
    shipped.sort(
      (one, other) => Number(other.id === FIRST_SCENARIO) - Number(one.id === FIRST_SCENARIO),
    );
  });
  onStatus(element, (status) => {
    setChoices(
      choice,
      shipped.map(({ id, obstacle: why }) => [id, why ? `${id} (not on this bench)` : id]),
    );
    const chosen = shipped.find(({ id }) => id === choice.value);
    shippedForm.hidden = !chosen;
    stepDetails.hidden = Boolean(chosen?.obstacle);
    speedField.hidden = !isAllSimulated(status);
    setOptionalText(description, chosen?.description ?? chosen?.name);
    setOptionalText(obstacle, chosen?.obstacle);
  });
  return element;
}

export function recordPanel() {
  const name = textInput({ required: true, value: 'recording', size: 9 });
  const period = numberInput({ value: 1, min: 0 });
  const minutes = numberInput({ required: false, min: 0, placeholder: 'no end' });
  const record = () =>
    launch({
      name: name.value,
      period_s: period.valueAsNumber,
      ...(minutes.value ? { duration_s: minutes.valueAsNumber * MINUTE_S } : {}),
    });

  return panel(
    'Record',
    [],
    form(
      record,
      row(
        field('Name', name),
        field('Period, s', period),
        field('Minutes', minutes),
        submitButton('Record', { class: '' }),
      ),
    ),
    hint('A recording checks nothing, and you can work the bench meanwhile.'),
  );
}

export function offsetPanel() {
  const minutes = numberInput({ value: OFFSET_MINUTES, min: 0 });
  const measure = () =>
    launch({
      name: 'offset measurement',
      steps: [
        { measure_offset_s: minutes.valueAsNumber * MINUTE_S, note: 'Measure the chip’s offset' },
      ],
    });
  const element = panel(
    'Measure the chip’s offset',
    [],
    form(measure, row(field('Minutes to watch', minutes), submitButton('Measure', { class: '' }))),
    hint(
      'NAC must be between empty and full. For a figure, draw a steady 1 mV across the sense resistor.',
    ),
  );

  onStatus(element, ({ dut, inputs }) => {
    element.hidden = !dut || inputs.mode === 'none';
  });
  return element;
}
