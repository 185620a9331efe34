/* Where each value comes from. Only what a sensor or a real chip gave just now is "measured". */
import { bench } from './bench.js';

/**
 * @import { Dut, Inputs, Run, Status } from './types.js'
 * @typedef {'good' | 'warn' | 'bad' | 'simulated' | 'plain'} Tone
 * @typedef {{text: string, tone: Tone}} Label
 */

/** @type {Label} */
export const STALE = { text: 'stale', tone: 'warn' };
/** @type {Label} */
export const SIMULATED = { text: 'simulated', tone: 'simulated' };
/** @type {Label} */
export const MEASURED = { text: 'measured', tone: 'plain' };
/** @type {Label} */
const NO_DATA = { text: 'no data', tone: 'warn' };
/** @type {Label} */
export const INFERRED = { text: 'inferred', tone: 'warn' };
/** @type {Label} */
const SAID_ONCE = { text: '', tone: 'simulated' };

/** @param {Status | null} status */
export function isAllSimulated(status) {
  return status !== null && status.inputs.simulated && status.dut?.simulated !== false;
}

/**
 * A chip with no ADC beside it.
 * @param {Status} status
 */
export function isChipAlone({ inputs }) {
  return inputs.mode === 'none';
}

/** @param {Run} run */
export function wasChipAlone({ settings }) {
  return settings['source.type']?.toLowerCase() === 'none';
}

/** @param {Inputs} inputs */
export function canDrivePins({ simulated, stimulus }) {
  return simulated || Boolean(stimulus);
}

/** For a live value. Where all is simulated, the header says so once. */
export function simulatedLabel() {
  return isAllSimulated(bench.status) ? SAID_ONCE : SIMULATED;
}

/** @returns {Label} */
function heldLabel() {
  return { text: isAllSimulated(bench.status) ? 'held' : 'simulated, held', tone: 'simulated' };
}

/** @type {Record<string, Label>} */
const TEMPERATURE_SOURCES = {
  file: MEASURED,
  chip: INFERRED,
  fixed: { text: 'fixed', tone: 'warn' },
  assumed: { text: 'assumed', tone: 'warn' },
};

/**
 * @param {Inputs} inputs
 * @param {'sr_mv' | 'sb_v'} pin
 * @returns {Label}
 */
export function pinLabel(inputs, pin) {
  if (!bench.live) return STALE;
  if (!inputs.ok) return inputs.clipped ? { text: 'clipped', tone: 'warn' } : NO_DATA;
  if (!inputs.simulated) return MEASURED;
  return inputs.held.includes(pin) ? heldLabel() : simulatedLabel();
}

/**
 * @param {Inputs} inputs
 * @returns {Label}
 */
export function temperatureLabel(inputs) {
  if (!bench.live) return STALE;
  if (inputs.temp_c === null) return NO_DATA;
  if (inputs.simulated && inputs.held.includes('temp_c')) return heldLabel();
  if (inputs.temp_source === 'simulated') return simulatedLabel();
  return TEMPERATURE_SOURCES[inputs.temp_source] ?? { text: inputs.temp_source, tone: 'warn' };
}

/**
 * What is at the far end of the wire, whether or not it answers.
 * @param {Dut | null} dut
 * @returns {Label}
 */
export function chipKind(dut) {
  if (!dut) return { text: 'no chip', tone: 'plain' };
  if (dut.own_slave) return { text: 'own slave', tone: 'simulated' };
  return dut.simulated
    ? simulatedLabel()
    : { text: dut.via === 'listen' ? 'overheard' : 'real chip', tone: 'plain' };
}

/**
 * @param {Dut | null} dut
 * @returns {Label}
 */
export function chipLabel(dut) {
  if (!bench.live) return STALE;
  return dut?.stale && dut.via !== 'listen' ? NO_DATA : chipKind(dut);
}

/**
 * @param {Status} status
 * @returns {Label}
 */
export function emulationLabel({ emu, inputs }) {
  if (!bench.live) return STALE;
  if (!emu.counting) return { text: 'not counting', tone: 'warn' };
  return inputs.simulated ? simulatedLabel() : { text: 'emulated', tone: 'plain' };
}

/**
 * For what rests on both the inputs and the chip.
 * @param {boolean} inputsSimulated
 * @param {boolean} chipSimulated
 * @returns {Label}
 */
export function jointLabel(inputsSimulated, chipSimulated) {
  if (inputsSimulated === chipSimulated) return inputsSimulated ? SIMULATED : MEASURED;
  return { text: inputsSimulated ? 'simulated inputs' : 'simulated chip', tone: 'simulated' };
}

/**
 * @param {Status} status
 * @returns {Label}
 */
export function benchLabel(status) {
  const { inputs, dut } = status;
  if (!bench.live) return STALE;
  if (isAllSimulated(status)) return SAID_ONCE;
  if (isChipAlone(status)) return chipKind(dut);
  return jointLabel(inputs.simulated, dut ? dut.simulated || dut.own_slave : inputs.simulated);
}

/**
 * A comparison without data has measured nothing.
 * @param {Status} status
 */
export function verdictLabel(status) {
  const label = benchLabel(status);
  return label === MEASURED && status.compare.verdict === 'no_data' ? chipKind(status.dut) : label;
}

/**
 * @param {Run} run
 * @returns {Label}
 */
export function recordedLabel(run) {
  return wasChipAlone(run) && !run.dut_simulated
    ? { text: 'chip alone', tone: 'plain' }
    : jointLabel(run.inputs_simulated, run.dut_simulated);
}

/**
 * A warning for a run's temperatures, if they were neither simulated nor a sensor's.
 * @param {Run} run
 * @returns {Label | null}
 */
export function recordedTemperatureLabel({ inputs_simulated: simulated, settings }) {
  const source = settings['temperature.source']?.toLowerCase();
  const fromSensor = source ? source === 'file' : 'temperature.file' in settings;
  return simulated || fromSensor ? null : { text: 'no sensor', tone: 'warn' };
}
