/* What each readout says, from the status. */
import { bench } from '../core/bench.js';
import {
  capitalised,
  duration,
  fixed,
  MINUTE_S,
  quantity,
  series,
  signed,
  temperatureRange,
  words,
} from '../core/format.js';
import {
  chipKind,
  chipLabel,
  emulationLabel,
  INFERRED,
  isChipAlone,
  pinLabel,
  temperatureLabel,
  verdictLabel,
} from '../core/provenance.js';
import { findingLabel } from '../widgets/findings.js';

/**
 * @import { Label, Tone } from '../core/provenance.js'
 * @import { Status } from '../core/types.js'
 * @typedef {{value: string, note: string, label: Label, unit?: string}} Reading
 * @typedef {Reading & {tone: Tone}} State
 */

const MA_PER_A = 1000;
/* Five digits of mA would not fit their tile. */
const AMPERES_FROM = 9.9995;
const MOST_CHARGES = 255;

/** @type {Record<string, string>} */
const TEMPERATURE_NOTES = {
  simulated: 'Of the cells',
  file: 'From the sensor',
  chip: 'From the chip’s 10 °C step',
  fixed: 'A set value, not a sensor’s',
  assumed: 'There is no sensor',
};

/** @type {Record<string, Tone>} A match is no finding that the chip is good, so it is not green. */
const VERDICT_TONES = { match: 'plain', diverged: 'bad' };

/**
 * The chip's, on a bench that has one.
 * @param {Status} status
 * @returns {Reading}
 */
export function readCharge(status) {
  const { dut, emu } = status;
  const { soc_pct: percent, nac_mah: nac, lmd_mah: lmd, time_remaining_s: left } = dut ?? emu;
  return {
    value: fixed(percent, 1),
    label: dut ? chipLabel(dut) : emulationLabel(status),
    note:
      dut?.stale && percent === null
        ? isChipAlone(status)
          ? 'The chip has not been read'
          : `The emulation has ${quantity(emu.soc_pct, '%', 1)}`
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
export function readCurrent(status) {
  const { inputs, outputs, dut } = status;
  if (isChipAlone(status)) {
    const known = typeof dut?.average_current_ma === 'number';
    return {
      value: signed(dut?.average_current_ma),
      label: known && bench.live ? INFERRED : chipLabel(dut),
      note: known ? 'From how fast the chip counts' : 'The chip must be watched for a few seconds',
    };
  }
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
export function readVoltage({ inputs }) {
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
export function readTemperature(status) {
  const { inputs, dut } = status;
  if (isChipAlone(status) && inputs.temp_source !== 'file') {
    return {
      value: temperatureRange(dut?.fields?.TMP),
      label: chipLabel(dut),
      note: TEMPERATURE_NOTES.chip,
    };
  }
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
export function readLink({ dut }) {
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
export function readVerdict(status) {
  const { verdict, explanation } = status.compare;
  return {
    value: capitalised(words(verdict)),
    note: explanation,
    label: verdictLabel(status),
    tone: VERDICT_TONES[verdict] ?? (status.dut ? 'warn' : 'plain'),
  };
}

/**
 * @param {Status} status
 * @returns {State}
 */
export function readHealth(status) {
  const { state, text } = status.health;
  return {
    value: capitalised(state),
    note: text,
    label: verdictLabel(status),
    tone: findingLabel(state).tone,
  };
}

/**
 * @param {Status} status
 * @returns {Reading}
 */
export function readCapacity({ dut }) {
  return {
    value: fixed(dut?.lmd_mah),
    label: chipLabel(dut),
    note: dut?.flags?.CI
      ? 'The chip doubts it: not learned lately'
      : 'What the chip takes for full',
  };
}

/**
 * @param {Status} status
 * @returns {Reading}
 */
export function readCharges({ dut }) {
  const count = dut?.registers?.CPI;
  return {
    value: count === MOST_CHARGES ? `${count}+` : fixed(count),
    label: chipLabel(dut),
    note: 'Since it last learned, or was reset',
  };
}
