/* A chip's table as the lines to show: counters, registers, and their flags and fields. */
import { hex, quantity, temperatureRange, UNKNOWN } from '../core/format.js';

/** @import { Chip, Device, Field, Register } from '../core/types.js' */

/**
 * @typedef {object} Line
 * @property {string} name
 * @property {string} place Its address, or its bits.
 * @property {string} help
 * @property {string | null} parent The register or counter that it is a part of.
 * @property {number} mask Its bits there, or else those of its own that are in use.
 * @property {boolean} readable
 * @property {('mAh' | 'byte')[]} units What it can be written in; none if it is read-only.
 * @property {(device: Device) => number | null} read
 * @property {(value: number, device: Device) => [raw: string, decoded: string]} show
 */

const BYTE_BITS = 8;
const WORD_DIGITS = 4;

/** @type {Record<string, 'nac_mah' | 'lmd_mah' | undefined>} What the API gives and takes in mAh. */
const IN_MAH = { NAC: 'nac_mah', LMD: 'lmd_mah' };

/** @type {Record<string, ((value: number) => string) | undefined>} */
const FIELD_DECODERS = {
  TMP: (step) => `${temperatureRange(step)} °C`,
  GG: (sixteenths) => `${sixteenths}/16`,
};

/**
 * @param {string} name
 * @param {number} digits
 * @returns {Line['show']}
 */
function showNumber(name, digits) {
  const key = IN_MAH[name];
  return (value, device) => [hex(value, digits), key ? quantity(device[key], 'mAh') : `${value}`];
}

/**
 * @param {Register} register
 * @param {Field} field
 * @returns {Line}
 */
function fieldLine(register, { name, mask, help }) {
  const [low, high] = [Math.log2(mask & -mask), Math.floor(Math.log2(mask))];
  return {
    name,
    help: low === high ? `When set: ${help}` : help,
    mask,
    place: low === high ? `bit ${low}` : `${high}–${low}`,
    parent: register.name,
    readable: true,
    units: [],
    read({ registers }) {
      const byte = registers?.[register.name] ?? null;
      return byte === null ? null : (byte & mask) >> low;
    },
    show: (value) => [
      `${value}`,
      low === high ? (value ? '● set' : '○ clear') : (FIELD_DECODERS[name]?.(value) ?? ''),
    ],
  };
}

/**
 * @param {Register} register
 * @returns {Line}
 */
function registerLine({ name, address, help, readable, writable, used_mask: mask }) {
  /** @type {Line['units']} */
  const units = IN_MAH[name] ? ['mAh', 'byte'] : ['byte'];
  return {
    name,
    help,
    mask,
    readable,
    place: hex(address),
    parent: null,
    units: writable ? units : [],
    read: ({ registers }) => registers?.[name] ?? null,
    show: showNumber(name, 2),
  };
}

/**
 * @param {Chip['words'][number]} word
 * @param {Register} high
 * @param {Register} low
 * @returns {Line[]}
 */
function wordLines({ name }, high, low) {
  const bytes = [
    { ...registerLine(high), parent: name, mask: high.used_mask << BYTE_BITS },
    { ...registerLine(low), parent: name },
  ];
  return [
    {
      name,
      place: '',
      help: `${high.name} and ${low.name} as one counter.`,
      parent: null,
      mask: bytes[0].mask | bytes[1].mask,
      readable: true,
      units: high.writable && IN_MAH[name] ? ['mAh'] : [],
      read: ({ fields }) => fields?.[name] ?? null,
      show: showNumber(name, WORD_DIGITS),
    },
    ...bytes,
  ];
}

/**
 * What is counted in mAh comes first, then the rest by address, then what is write-only.
 * @param {Chip} chip
 * @returns {Line[]}
 */
export function linesOf({ registers, words }) {
  const groups = registers
    .map((register) => {
      const word = words.find(({ high, low }) => register.name === high || register.name === low);
      if (!word) {
        const fields = register.readable ? register.fields : [];
        return [registerLine(register), ...fields.map((field) => fieldLine(register, field))];
      }
      const low = registers.find(({ name }) => name === word.low);
      return low && low !== register ? wordLines(word, register, low) : [];
    })
    .filter((group) => group.length);
  const rank = (/** @type {Line[]} */ [{ name, readable }]) =>
    IN_MAH[name] ? 0 : readable ? 1 : 2;
  return groups.sort((one, other) => rank(one) - rank(other)).flat();
}

/**
 * What a field for writing the line starts with.
 * @param {Line} line
 * @param {string} unit
 * @param {Device | null | undefined} device
 */
export function presentValue(line, unit, device) {
  const key = IN_MAH[line.name];
  if (!device) return '';
  if (unit === 'mAh' && key) return device[key]?.toFixed(0) ?? '';
  return hex(line.read(device)).replace(UNKNOWN, '');
}
