/* The readouts that are legible from across the room. */
import { send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, setAttributes, setText, uniqueId } from '../core/dom.js';
import {
  capitalised,
  duration,
  fixed,
  MINUTE_S,
  quantity,
  series,
  signed,
  words,
} from '../core/format.js';
import {
  chipKind,
  chipLabel,
  emulationLabel,
  pinLabel,
  STALE,
  temperatureLabel,
  verdictLabel,
} from '../core/provenance.js';
import { button } from '../widgets/actions.js';
import { setTag, tag } from '../widgets/parts.js';
import { ledBar } from './leds.js';

/**
 * @import { Child } from '../core/dom.js'
 * @import { Label, Tone } from '../core/provenance.js'
 * @import { Status } from '../core/types.js'
 * @typedef {{value: string, note: string, label: Label, unit?: string}} Reading
 * @typedef {Reading & {tone: Tone}} State
 */

const MA_PER_A = 1000;
/* Five digits of mA would not fit their tile. */
const AMPERES_FROM = 9.9995;

/** @type {Record<string, string>} */
const TEMPERATURE_NOTES = {
  simulated: 'From the simulation',
  file: 'From the sensor',
  chip: 'From the chip’s 10 °C step',
  fixed: 'A set value, not a sensor’s',
  assumed: 'There is no sensor',
};

/** @type {Record<string, Tone>} */
const VERDICT_TONES = { match: 'good', diverged: 'bad' };

/**
 * @param {string} name
 * @param {string} title
 * @param {HTMLElement} source
 * @param {Child[]} content
 */
function tile(name, title, source, ...content) {
  const id = uniqueId();
  return el(
    'div',
    { class: `tile tile-${name}`, role: 'group', 'aria-labelledby': id },
    el('div', { class: 'tile-head' }, el('h2', { id }, title), source),
    ...content,
  );
}

/**
 * @param {string} name
 * @param {string} title
 * @param {string} unit
 * @param {(status: Status) => Reading} read
 */
function numberTile(name, title, unit, read) {
  const [source, number] = [tag(), el('span', { class: 'number live' })];
  const [units, detail] = [el('span', { class: 'unit' }), el('p', { class: 'note live' })];
  const element = tile(
    name,
    title,
    source,
    el('p', { class: 'readout' }, number, ' ', units),
    detail,
  );

  onStatus(element, (status) => {
    const { value, note, label, unit: otherUnit } = read(status);
    setText(number, value);
    setText(units, otherUnit ?? unit);
    setText(detail, note);
    setTag(source, label);
    setAttributes(number, { 'data-doubtful': label.tone === 'warn' });
  });
  return element;
}

/**
 * A state is withdrawn, not greyed, when it is stale: an old "Match" must not be read from afar.
 * @param {string} name
 * @param {string} title
 * @param {(status: Status) => State} read
 */
function stateTile(name, title, read) {
  const [source, state] = [tag(), el('p', { class: 'state', role: 'status' })];
  const detail = el('p', { class: 'note' });
  const element = tile(name, title, source, state, detail);

  onStatus(element, (status) => {
    const { value, note, label, tone } = bench.live
      ? read(status)
      : { value: 'Unknown', note: 'No word from the bench.', label: STALE, tone: 'warn' };
    setText(state, value);
    setText(detail, note);
    setTag(source, label);
    setAttributes(element, { 'data-tone': tone });
  });
  return element;
}

/**
 * The chip's, on a bench that has one.
 * @param {Status} status
 * @returns {Reading}
 */
function readCharge(status) {
  const { dut, emu } = status;
  const { soc_pct: percent, nac_mah: nac, lmd_mah: lmd, time_remaining_s: left } = dut ?? emu;
  return {
    value: fixed(percent, 1),
    label: dut ? chipLabel(dut) : emulationLabel(status),
    note: dut?.stale
      ? `The emulation has ${quantity(emu.soc_pct, '%', 1)}`
      : series(
          `${dut ? 'Chip' : 'Emulation'}: ${fixed(nac)} of ${quantity(lmd, 'mAh')}`,
          left !== null && `${duration(left < MINUTE_S ? left : left - (left % MINUTE_S))} left`,
        ),
  };
}

/**
 * @param {Status} status
 * @returns {Reading}
 */
function readCurrent({ inputs, outputs }) {
  const amperes = (inputs.current_ma ?? 0) / MA_PER_A;
  return {
    ...(Math.abs(amperes) < AMPERES_FROM
      ? { value: signed(inputs.current_ma) }
      : { value: signed(amperes, 2), unit: 'A' }),
    label: pinLabel(inputs, 'sr_mv'),
    note: series(
      inputs.ok ? `Average ${signed(inputs.average_current_ma)} mA` : 'No inputs',
      ...outputs.filter(({ on, interlocked }) => on && interlocked).map(({ name }) => `${name} on`),
    ),
  };
}

/**
 * @param {Status} status
 * @returns {Reading}
 */
function readVoltage({ inputs }) {
  return {
    value: fixed(inputs.cell_v, 3),
    label: pinLabel(inputs, 'sb_v'),
    note: inputs.ok ? `Pack ${quantity(inputs.pack_v, 'V', 2)}` : 'No inputs',
  };
}

/**
 * @param {Status} status
 * @returns {Reading}
 */
function readTemperature({ inputs }) {
  return {
    value: fixed(inputs.temp_c, inputs.temp_source === 'chip' ? 0 : 1),
    label: temperatureLabel(inputs),
    note: inputs.temp_c === null ? 'No reading' : (TEMPERATURE_NOTES[inputs.temp_source] ?? ''),
  };
}

/**
 * @param {Status} status
 * @returns {State}
 */
function readLink({ dut }) {
  const label = chipKind(dut);
  if (!dut) return { value: 'Off', note: 'dq.host is off', label, tone: 'plain' };
  const note = dut.age_s === null ? 'Not read yet' : `Read ${duration(dut.age_s)} ago`;
  if (dut.link !== 'ok') return { value: capitalised(words(dut.link)), note, label, tone: 'bad' };
  return { value: dut.stale ? 'Idle' : 'OK', note, label, tone: dut.stale ? 'warn' : 'good' };
}

/**
 * @param {Status} status
 * @returns {State}
 */
function readVerdict(status) {
  const { verdict, explanation } = status.compare;
  return {
    value: capitalised(words(verdict)),
    note: explanation,
    label: verdictLabel(status),
    tone: VERDICT_TONES[verdict] ?? (status.dut ? 'warn' : 'plain'),
  };
}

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
    chipBar.show(chip, bench.live ? dut : null, dut?.leds_inferred ?? false);
    emulationBar.show(chip, bench.live ? emu : null, false);
    setTag(source, dut && emu.counting ? chipLabel(dut) : emulationLabel(status));
  });
  return element;
}

export function glancePanel() {
  return el(
    'section',
    { class: 'glance', 'aria-label': 'At a glance' },
    numberTile('charge', 'State of charge', '%', readCharge),
    ledTile(),
    numberTile('current', 'Current', 'mA', readCurrent),
    numberTile('voltage', 'Cell voltage', 'V', readVoltage),
    numberTile('temperature', 'Temperature', '°C', readTemperature),
    stateTile('link', 'DQ link', readLink),
    stateTile('verdict', 'Verdict', readVerdict),
  );
}
