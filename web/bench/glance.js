/* The readouts. With no ADC they lead with what the chip itself knows. */
import { send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, rebuild } from '../core/dom.js';
import { chipLabel, emulationLabel, isChipAlone } from '../core/provenance.js';
import { button } from '../widgets/actions.js';
import { setTag, tag } from '../widgets/parts.js';
import { ledBar } from './leds.js';
import * as readings from './readings.js';
import { numberTile, stateTile, tile } from './tiles.js';

/** A real chip's button can be pressed only through an output. */
async function pressDisp() {
  const { dut, outputs = [] } = bench.status ?? {};
  const reachable = dut && (dut.simulated || outputs.some(({ name }) => name === 'disp'));
  await send('POST', `/${reachable ? 'both' : 'emu'}/button`);
  return dut && !reachable ? 'Pressed the emulation’s only: the chip’s needs outputs.disp.' : '';
}

function ledTile() {
  const [source, chipBar, emulationBar] = [tag(), ledBar('Chip'), ledBar('Emulation')];
  const element = tile(
    'leds',
    'Display',
    source,
    el(
      'div',
      { class: 'led-panel' },
      el('div', { class: 'led-rows' }, chipBar.element, emulationBar.element),
      button('DISP', pressDisp, { class: 'disp', title: 'Press the display button' }),
    ),
  );

  onStatus(element, (status, chip) => {
    const { dut, emu } = status;
    chipBar.element.hidden = !dut;
    emulationBar.element.hidden = isChipAlone(status);
    chipBar.show(chip, bench.live ? dut : null, dut?.leds_inferred ?? false);
    emulationBar.show(chip, bench.live ? emu : null, false);
    setTag(
      source,
      dut && (emu.counting || isChipAlone(status)) ? chipLabel(dut) : emulationLabel(status),
    );
  });
  return element;
}

export function glancePanel() {
  const health = stateTile('health', 'Chip’s health', readings.readHealth);
  const verdict = stateTile('verdict', 'Verdict', readings.readVerdict);
  const charge = numberTile('charge', 'State of charge', '%', readings.readCharge);
  const current = numberTile('current', 'Current', 'mA', readings.readCurrent);
  const voltage = numberTile('voltage', 'Cell voltage', 'V', readings.readVoltage);
  const temperature = numberTile('temperature', 'Temperature', '°C', readings.readTemperature);
  const capacity = numberTile('capacity', 'Capacity', 'mAh', readings.readCapacity);
  const charges = numberTile('charges', 'Charges', '', readings.readCharges);
  const [link, leds] = [stateTile('link', 'DQ link', readings.readLink), ledTile()];
  const element = el('section', { class: 'glance', 'aria-label': 'At a glance' });

  onStatus(element, (status) => {
    const alone = isChipAlone(status);
    element.classList.toggle('alone', alone);
    rebuild(element, [alone, !status.dut], () => {
      if (alone) return [charge, capacity, charges, temperature, current, link, health, leds];
      return [
        ...(status.dut ? [health] : []),
        verdict,
        charge,
        leds,
        current,
        voltage,
        temperature,
        link,
      ];
    });
  });
  return element;
}
