/* Asks what is in the pack, by reading only. */
import { send } from '../core/api.js';
import { el } from '../core/dom.js';
import { quantity, series, strapList } from '../core/format.js';
import { button, form, submitButton } from '../widgets/actions.js';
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

/** @param {(found: Partial<PackFields>) => void} take Gets the candidate that the user picks. */
export function identifier(take) {
  const current = numberInput({ required: false, placeholder: 'optional' });
  const answer = el('div', { class: 'stack' });

  /**
   * @param {Candidate[]} candidates
   * @param {Identity['sense']} sense
   */
  function listOf(candidates, sense) {
    const items = candidates.map(({ chip, straps, likelihood, reason, ...sizes }) => {
      const name = series(chip, strapList(straps));
      const mohm = sense && (sizes.sense_mohm ?? sense.mohm);
      const use = () => {
        take({ chip, straps, ...(mohm ? { sense_mohm: Number(mohm.toPrecision(3)) } : {}) });
        return `The record below now has a ${chip}. Fill in the rest from the pack’s label.`;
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
    answer.replaceChildren(hint('Reading the chip. While a current flows, this takes up to 15 s.'));
    /** @type {Identity} */
    const {
      text,
      candidates,
      sense,
      notes,
      ruled_out: ruledOut,
    } = await send(
      'POST',
      '/dut/identify',
      current.value ? { current_ma: current.valueAsNumber } : {},
    ).finally(() => answer.replaceChildren());
    const others = candidates.slice(MOST_UNFOLDED);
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
  return { element, clear: () => answer.replaceChildren() };
}
