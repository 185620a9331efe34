/* Asks what is in the pack, by reading only. */
import { send } from '../core/api.js';
import { el } from '../core/dom.js';
import { quantity, series, strapList } from '../core/format.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { field, numberInput } from '../widgets/fields.js';
import { folded, hint, outcome, row, tag } from '../widgets/parts.js';

/**
 * @import { PackFields, Straps } from '../core/types.js'
 * @typedef {{chip: string, straps: Straps, likelihood: string, reason: string,
 *   sense_mohm: number | null, pfc_mah: number | null, lmd_mah: number | null}} Candidate
 * @typedef {{text: string, candidates: Candidate[], ruled_out: {chip: string, reason: string}[],
 *   notes: string[], sense: {mohm: number, uncertainty_mohm: number} | null}} Identity
 */

const MOST_UNFOLDED = 3;

/**
 * Why a record goes against a reading, if it does.
 * @param {Identity} identity
 * @param {PackFields} record
 */
function objection({ candidates, ruled_out: ruledOut }, { chip, straps }) {
  const against = ruledOut.find((each) => each.chip === chip);
  const same = candidates.find(
    (each) =>
      each.chip === chip &&
      Object.entries(each.straps).every(([pin, level]) => straps[pin] === level),
  );

  if (against) return `It is not a ${chip}: ${against.reason}`;
  if (!candidates.length || (same && same.likelihood !== 'unlikely')) return null;
  return `It is unlikely to be a ${chip} with ${strapList(straps)}. ${same?.reason ?? ''}`;
}

/** @param {(found: Partial<PackFields>) => void} take Gets the candidate that the user picks. */
export function identifier(take) {
  const current = numberInput({ required: false, placeholder: 'optional' });
  const answer = el('div', { class: 'stack' });
  /** @type {Identity | null} */
  let identity = null;

  /**
   * @param {Candidate[]} candidates
   * @param {Identity['sense']} sense
   */
  function listOf(candidates, sense) {
    const items = candidates.map(({ chip, straps, likelihood, reason, ...sizes }) => {
      const name = series(chip, strapList(straps));
      const mohm = sense && (sizes.sense_mohm ?? sense.mohm);
      const use = () => {
        take({
          chip,
          straps,
          ...(chip === 'bq2050' ? { chemistry: 'li-ion' } : {}),
          ...(mohm ? { sense_mohm: Number(mohm.toPrecision(3)) } : {}),
        });
        return `The record below now has a ${chip}. Check the rest against the pack’s label, and save it.`;
      };
      return el(
        'li',
        {},
        row(
          button('Use this', use, { 'aria-label': `Use this: ${name}` }),
          el('strong', {}, name),
          tag({ text: likelihood, tone: 'plain' }),
        ),
        hint(
          series(
            reason,
            sizes.lmd_mah !== null && `It takes ${quantity(sizes.lmd_mah, 'mAh')} for full.`,
          ),
        ),
      );
    });
    return el('ul', { class: 'records' }, ...items);
  }

  async function identify() {
    identity = null;
    answer.replaceChildren(hint('Reading the chip. While a current flows, this takes up to 15 s.'));
    /** @type {Identity} */
    const found = await send(
      'POST',
      '/dut/identify',
      current.value ? { current_ma: current.valueAsNumber } : {},
    ).finally(() => answer.replaceChildren());
    const { text, candidates, sense, notes, ruled_out: ruledOut } = found;
    const others = candidates.slice(MOST_UNFOLDED);
    identity = found;
    answer.append(
      el('p', { class: 'outcome', 'data-tone': 'plain' }, text),
      sense
        ? el('p', {}, `The sense resistor is ${sense.mohm} ± ${sense.uncertainty_mohm} mΩ.`)
        : '',
      listOf(candidates.slice(0, MOST_UNFOLDED), sense),
      others.length ? folded(`${others.length} more that would fit`, listOf(others, sense)) : '',
      ...notes.map((note) => hint(note)),
      ...ruledOut.map(({ chip, reason }) => hint(`Not a ${chip}: ${reason}`)),
    );
  }

  const element = el(
    'div',
    { class: 'stack reports' },
    form(
      identify,
      row(field('Current on your meter, mA', current), submitButton('Identify the chip')),
      hint(
        'It only reads. To find an unknown sense resistor too, draw a steady current, and enter what a meter shows.',
      ),
    ),
    answer,
    outcome(),
  );
  return {
    element,
    clear() {
      identity = null;
      answer.replaceChildren();
    },
    /**
     * Whether to save this record. It asks if that goes against the reading.
     * @param {PackFields} record
     */
    async allows(record) {
      const why = identity && objection(identity, record);
      const remedy = '“Use this” puts what was found in the record.';
      return !why || askFirst('Save it against the reading?', `${why} ${remedy}`, 'Save anyway');
    },
  };
}
