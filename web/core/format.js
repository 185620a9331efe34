/* Values as text. What is not known is a dash, never a number. */

export const UNKNOWN = '—';
export const MINUTE_S = 60;
export const HOUR_S = 3600;
export const DAY_S = 86400;

/** @typedef {number | null | undefined} Reading */

/**
 * @param {Reading} value
 * @param {number} [decimals]
 */
export function fixed(value, decimals = 0) {
  if (typeof value !== 'number') return UNKNOWN;
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

/**
 * @param {Reading} value
 * @param {number} [decimals]
 */
export function signed(value, decimals = 0) {
  const text = fixed(value, decimals);
  return Number(text) > 0 ? `+${text}` : text;
}

/**
 * @param {Reading} value
 * @param {string} unit
 * @param {number} [decimals]
 */
export function quantity(value, unit, decimals = 0) {
  return typeof value === 'number' ? `${fixed(value, decimals)} ${unit}` : UNKNOWN;
}

/**
 * As the data sheets write it: 5Ah.
 * @param {Reading} value
 * @param {number} [digits]
 */
export function hex(value, digits = 2) {
  if (typeof value !== 'number') return UNKNOWN;
  return `${value.toString(16).toUpperCase().padStart(digits, '0')}h`;
}

/**
 * As 1:02:03, or 2d 01:02:03.
 * @param {Reading} seconds
 */
export function clock(seconds) {
  if (typeof seconds !== 'number') return UNKNOWN;
  const two = (/** @type {number} */ value) => String(Math.floor(value)).padStart(2, '0');
  const days = Math.floor(seconds / DAY_S);
  const hours = Math.floor((seconds % DAY_S) / HOUR_S);
  const rest = `${two((seconds % HOUR_S) / MINUTE_S)}:${two(seconds % MINUTE_S)}`;
  return days ? `${days}d ${two(hours)}:${rest}` : `${hours}:${rest}`;
}

/**
 * A length of time in its two largest units, as "1 h 5 min".
 * @param {Reading} seconds
 */
export function duration(seconds) {
  if (typeof seconds !== 'number') return UNKNOWN;
  /** @type {[number, string][]} */
  const units = [
    [DAY_S, 'd'],
    [HOUR_S, 'h'],
    [MINUTE_S, 'min'],
    [1, 's'],
  ];
  const index = units.findIndex(([size]) => seconds >= size);
  if (index < 0 || index === units.length - 1) return `${Number(seconds.toFixed(1))} s`;
  const [[large, largeName], [small, smallName]] = units.slice(index);
  const rest = Math.floor((seconds % large) / small);
  return `${Math.floor(seconds / large)} ${largeName}${rest ? ` ${rest} ${smallName}` : ''}`;
}

const DATE_AND_TIME = new Intl.DateTimeFormat([], {
  dateStyle: 'medium',
  timeStyle: 'medium',
  hourCycle: 'h23',
});

/**
 * In the reader's time zone.
 * @param {string | number | null} timestamp
 */
export function dateAndTime(timestamp) {
  return timestamp === null ? UNKNOWN : DATE_AND_TIME.format(new Date(timestamp));
}

/**
 * One of the API's names, such as "no_reply", as words.
 * @param {string} name
 */
export function words(name) {
  return name.replaceAll('_', ' ');
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {Record<string, string>} straps */
export function strapList(straps) {
  return Object.entries(straps)
    .map(([pin, level]) => `${pin}=${level}`)
    .join(' ');
}

/**
 * Those of the parts that have something to say, in a row.
 * @param {(string | false | null | undefined)[]} parts
 */
export function series(...parts) {
  return parts.filter(Boolean).join(' · ');
}

/** @type {Record<string, string>} */
export const CHEMISTRIES = { nicd: 'NiCd', nimh: 'NiMH', 'li-ion': 'Li-ion' };

const TMP_STEP_C = 10;
const TMP_STEP_AT_0_C = 4;
const TMP_TOP_STEP = 12;

/**
 * One of the chip's temperature steps, in °C.
 * @param {Reading} step
 */
export function temperatureRange(step) {
  if (typeof step !== 'number') return UNKNOWN;
  const from = (step - TMP_STEP_AT_0_C) * TMP_STEP_C;
  if (step === 0) return `< ${fixed(from + TMP_STEP_C)}`;
  return step >= TMP_TOP_STEP ? `> ${fixed(from)}` : `${fixed(from)}…${fixed(from + TMP_STEP_C)}`;
}

/** @param {unknown} error */
export function errorText(error) {
  return error instanceof Error ? error.message : String(error);
}
