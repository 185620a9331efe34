/* The inputs, and holding them at chosen values. On an ADC with no DAC only the temperature can be set. */
import { send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, setOptionalText, setText } from '../core/dom.js';
import { quantity } from '../core/format.js';
import { canDrivePins, pinLabel, temperatureLabel } from '../core/provenance.js';
import { button, buttonGroup, form, setPressed, submitButton } from '../widgets/actions.js';
import { numberInput } from '../widgets/fields.js';
import { hint, panel, row, setTag, table, tag } from '../widgets/parts.js';

/**
 * @import { Inputs } from '../core/types.js'
 * @typedef {{key: 'current_ma' | 'sr_mv' | 'cell_v' | 'sb_v' | 'temp_c', name: string, unit: string,
 *   decimals: number, pin: 'sr_mv' | 'sb_v' | 'temp_c'}} Input
 */

/** @type {Input[]} */
const INPUTS = [
  { key: 'current_ma', name: 'Current', unit: 'mA', decimals: 1, pin: 'sr_mv' },
  { key: 'sr_mv', name: 'SR pin', unit: 'mV', decimals: 3, pin: 'sr_mv' },
  { key: 'cell_v', name: 'Cell voltage', unit: 'V', decimals: 3, pin: 'sb_v' },
  { key: 'sb_v', name: 'SB pin', unit: 'V', decimals: 3, pin: 'sb_v' },
  { key: 'temp_c', name: 'Temperature', unit: '°C', decimals: 1, pin: 'temp_c' },
];
const MODES = [
  ['cycle', 'Cycles by itself'],
  ['outputs', 'Follows the outputs'],
];

/** @param {object} body */
function change(body) {
  return send('PUT', '/inputs', body);
}

/** @param {Input} input */
function inputRow({ key, name, unit, decimals, pin }) {
  const [value, source] = [el('td', { class: 'live figure' }), tag()];
  const wanted = numberInput({ 'aria-label': `${name} to hold, ${unit}`, placeholder: unit });
  const release = button('Release', () => change({ [key]: null }), {
    'aria-label': `Release ${name}`,
  });
  const hold = form(
    () => change({ [key]: wanted.valueAsNumber }),
    row(wanted, submitButton('Hold', { 'aria-label': `Hold ${name}`, class: '' }), release),
  );
  const element = el(
    'tr',
    {},
    el('th', { scope: 'row' }, name),
    value,
    el('td', {}, source),
    el('td', {}, hold),
  );

  onStatus(element, ({ inputs }) => {
    setText(value, quantity(inputs[key], unit, decimals));
    setTag(source, pin === 'temp_c' ? temperatureLabel(inputs) : pinLabel(inputs, pin));
    hold.hidden = !canDrivePins(inputs) && pin !== 'temp_c';
    release.disabled = !inputs.held.includes(pin);
  });
  return element;
}

/** @param {Inputs | undefined} inputs */
function isUnplugged(inputs) {
  return inputs !== undefined && !inputs.ok && !inputs.clipped;
}

export function inputsPanel() {
  const modes = MODES.map(([mode, text]) => button(text, () => change({ mode })));
  const unplug = button('Unplug the ADC', () =>
    change({ lost: !isUnplugged(bench.status?.inputs) }),
  );
  const simulation = row(
    el('span', { class: 'hint' }, 'The pack'),
    buttonGroup('The pack', modes),
    unplug,
  );
  const dac = hint();
  const element = panel(
    'Inputs',
    [],
    table('inputs', ['Input', 'Now', 'Source', 'Set'], el('tbody', {}, ...INPUTS.map(inputRow))),
    simulation,
    dac,
  );

  onStatus(element, ({ inputs }) => {
    element.hidden = inputs.mode === 'none';
    simulation.hidden = !canDrivePins(inputs);
    unplug.hidden = !inputs.simulated;
    setOptionalText(
      dac,
      inputs.stimulus &&
        `A DAC drives the chip’s pins, and there is no pack. It is ${inputs.stimulus.state}.`,
    );
    modes.forEach((each, index) => setPressed(each, MODES[index][0] === inputs.mode));
    setPressed(unplug, isUnplugged(inputs));
  });
  return element;
}
