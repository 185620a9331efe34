/* The ways to start a run: a scenario, a plain recording, and the offset measurement. */
import { get, send } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, setOptionalText } from '../core/dom.js';
import { MINUTE_S } from '../core/format.js';
import { poll } from '../core/poll.js';
import { form, submitButton } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { field, numberInput, select, setChoices, textInput } from '../widgets/fields.js';
import { hint, panel, row } from '../widgets/parts.js';
import { SPEEDS, speedText } from '../widgets/speed.js';
import { atSpeed } from './scenario-file.js';

/**
 * @import { Status } from '../core/types.js'
 * @typedef {{id: string, name: string, description: string | null, obstacle: string | null}} Shipped
 */

/* It shows the most, and suits any chip. */
const FIRST_SCENARIO = 'learning-cycle';
const OFFSET_MINUTES = 6;

/** @param {object} body */
async function start(body) {
  /** @type {{id: number}} */
  const { id } = await send('POST', '/runs', body);
  location.hash = `#/runs/${id}`;
}

/** @param {Status | null} status */
function hasHardware(status) {
  return status !== null && (!status.inputs.simulated || status.dut?.simulated === false);
}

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
  /** @type {Shipped[]} */
  let shipped = [];

  /** @param {object | undefined} scenario */
  async function run(scenario) {
    if (!scenario) return;
    if (
      hasHardware(bench.status) &&
      !(await askFirst(
        'Run this on real hardware?',
        'A scenario may write to the chip, reset it, and switch the outputs.',
        'Run',
      ))
    )
      return;
    await start(
      speed.value && !speedField.hidden ? await atSpeed(scenario, Number(speed.value)) : scenario,
    );
  }

  const shippedForm = form(
    async () => run(await get(`/scenarios/${encodeURIComponent(choice.value)}`)),
    row(field('Shipped scenario', choice), submitButton('Run')),
    description,
    obstacle,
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
  );

  choice.addEventListener('change', refresh);
  poll(element, { changed: ({ chip, straps }) => [chip, straps] }, async () => {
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
    speedField.hidden = hasHardware(status);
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
    start({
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
    start({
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

  onStatus(element, ({ dut }) => {
    element.hidden = !dut;
  });
  return element;
}
