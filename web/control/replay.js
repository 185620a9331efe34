/* Uploads a battery log, to be played into the simulated bench. */
import { query, send } from '../core/api.js';
import { onStatus } from '../core/bench.js';
import { el, setText } from '../core/dom.js';
import { capitalised, clock, duration, fixed, quantity, series } from '../core/format.js';
import { canDrivePins } from '../core/provenance.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, numberInput, select, textInput } from '../widgets/fields.js';
import { factList, hint, manualLink, panel, row, setFacts, warningItem } from '../widgets/parts.js';

/**
 * @import { Control } from '../widgets/fields.js'
 * @typedef {{name: string, number: number, unit?: string, unit_from?: string}} Column
 * @typedef {{rows: number, duration_s: number, cells: number, charge_mah: number,
 *   discharge_mah: number, nac_mah: number, lmd_mah: number, warnings: string[], log: {encoding: string,
 *   separator: string, decimal: string, header_line: number | null, current: string,
 *   date_order: string | null, columns: Record<string, Column>, warnings: string[],
 *   counted_charge_mah: number | null, counted_discharge_mah: number | null,
 *   settled: string[]}}} Survey
 */

const LARGEST_LOG_MIB = 256;
const MIB = 1024 * 1024;

/** @param {string[]} choices */
function detectedOr(...choices) {
  return select([['', 'detect'], ...choices]);
}

/**
 * Each is labelled with its name in the API, which is the one that an error asks for.
 * @returns {Record<string, Control>}
 */
function rareOptions() {
  const texts = (/** @type {string[]} */ names) =>
    Object.fromEntries(names.map((name) => [name, textInput({ placeholder: 'detect', size: 10 })]));
  return {
    ...texts(
      ['time', 'current', 'voltage', 'temp', 'state', 'date', 'counter'].map(
        (role) => `${role}-column`,
      ),
    ),
    ...texts(['time', 'current', 'voltage', 'temp', 'counter'].map((role) => `${role}-unit`)),
    ...texts(['encoding']),
    separator: detectedOr('comma', 'semicolon', 'tab', 'bar', 'space'),
    decimal: detectedOr('point', 'comma'),
    'date-order': detectedOr('dmy', 'mdy', 'ymd'),
    interval: detectedOr('after', 'before'),
    gaps: select([['', 'hold'], 'rest', 'skip']),
    'max-gap-s': numberInput({ required: false, min: 0, placeholder: 'detect' }),
  };
}

/**
 * @param {number} mah
 * @param {number | null} counted
 */
function total(mah, counted) {
  return series(
    quantity(mah, 'mAh', 1),
    counted !== null && `the instrument counted ${fixed(counted, 1)}`,
  );
}

/**
 * @param {string} fileName
 * @param {Survey} survey
 */
function chosenFacts(fileName, survey) {
  const { rows, duration_s: length, cells, log } = survey;
  return {
    File: series(fileName, `${rows} rows`, duration(length)),
    Charged: total(survey.charge_mah, log.counted_charge_mah),
    Discharged: total(survey.discharge_mah, log.counted_discharge_mah),
    'The gauge at the end': `${fixed(survey.nac_mah)} of ${quantity(survey.lmd_mah, 'mAh')}`,
    'Read as': series(
      log.encoding,
      `${log.separator} between cells`,
      `decimal ${log.decimal}`,
      log.header_line !== null && `header on line ${log.header_line}`,
      log.date_order,
    ),
    ...Object.fromEntries(
      Object.entries(log.columns).map(([role, column]) => [
        `${capitalised(role)} column`,
        series(
          `${column.number}: ${column.name}`,
          column.unit,
          column.unit_from && `unit from: ${column.unit_from}`,
        ),
      ]),
    ),
    Direction: log.current,
    Cells: `${cells}`,
    'Settled from the file': log.settled.join('\n'),
  };
}

export function replayPanel() {
  const file = el('input', { type: 'file', required: true });
  const cells = numberInput({ required: false, min: 1, step: 1, placeholder: 'as set' });
  const current = detectedOr('signed', 'inverted', 'charge', 'discharge', 'unsigned');
  const rare = rareOptions();
  const [chosen, warnings] = [
    factList(),
    el('ul', { class: 'problems', 'aria-label': 'Warnings' }),
  ];
  const [bar, position] = [
    el('progress', { 'aria-label': 'Replayed' }),
    el('span', { class: 'live' }),
  ];
  const progress = row(bar, position);

  async function upload() {
    const log = file.files?.[0];
    if (!log) return;
    setFacts(chosen, {});
    warnings.replaceChildren();
    /* The daemon would hang up in mid-upload, and a browser then hides its reason. */
    if (log.size > LARGEST_LOG_MIB * MIB) {
      throw new Error(
        `The bench takes logs of up to ${LARGEST_LOG_MIB} MiB. “bqbench replay” takes any size.`,
      );
    }
    const options = query(
      Object.fromEntries(
        Object.entries({ cells, current, ...rare }).map(([name, { value }]) => [name, value]),
      ),
    );
    /** @type {Survey} */
    const survey = await send('POST', `/replay?${options}`, log);
    setFacts(chosen, chosenFacts(log.name, survey));
    warnings.append(
      ...[...new Set([...survey.log.warnings, ...survey.warnings])].map((text) =>
        warningItem('Warning', text),
      ),
    );
  }

  const element = panel(
    'Replay a log',
    [manualLink('logs')],
    hint(
      'A cycler’s, charger’s or spreadsheet’s log takes the place of the pack, and plays as the clock runs.',
    ),
    form(
      upload,
      row(
        field('Log file', file),
        field('cells', cells),
        field('current', current),
        submitButton('Replay'),
      ),
      el(
        'details',
        {},
        el('summary', {}, 'More options'),
        row(...Object.entries(rare).map(([name, control]) => field(name, control))),
      ),
    ),
    progress,
    chosen,
    warnings,
  );

  onStatus(element, ({ inputs, speed }) => {
    const { replay } = inputs;
    element.hidden = !canDrivePins(inputs);
    progress.hidden = !replay;
    if (!replay) return;
    bar.value = replay.duration_s ? replay.at_s / replay.duration_s : 1;
    setText(
      position,
      series(
        `${clock(replay.at_s)} of ${clock(replay.duration_s)}`,
        speed === 0 && 'the clock is paused',
      ),
    );
  });
  return element;
}
