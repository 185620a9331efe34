/* The straps that suit a pack, each with the mAh that it makes the chip take for full. */
import { get, query } from '../core/api.js';
import { el, setText } from '../core/dom.js';
import { fixed, quantity, strapList } from '../core/format.js';
import { button } from './actions.js';
import { hint, scroller, table } from './parts.js';

/**
 * @import { Straps } from '../core/types.js'
 * @typedef {{straps: Straps, mah: number, exact_sense_mohm: number, display: string}} Choice
 */

const MOST_SHOWN = 8;

/** @param {Straps} straps */
function wiredText(straps) {
  const wired = Object.entries(straps).filter(([, level]) => level !== 'Z');
  return wired.length ? strapList(Object.fromEntries(wired)) : 'all open';
}

/** @param {(straps: Straps) => void} [take] Gives each choice a button. */
export function strapChoices(take) {
  const [body, verdict] = [el('tbody'), hint()];
  const headings = ['Straps', 'Full, mAh', 'Display', 'Exact with'];
  const element = el(
    'div',
    { class: 'stack', hidden: true },
    verdict,
    scroller('Choices of straps', table('', headings, body)),
  );

  /** @param {Choice} choice */
  function line({ straps, mah, display, exact_sense_mohm: exact }) {
    const name = wiredText(straps);
    return el(
      'tr',
      {},
      el('td', {}, take ? button(name, () => take(straps), { class: 'choice' }) : name),
      ...[fixed(mah), display, quantity(exact, 'mΩ', 2)].map((text) => el('td', {}, text)),
    );
  }

  /** @param {{chip: string, capacity_mah: string, sense_mohm: string}} pack */
  async function show(pack) {
    if (!pack.capacity_mah || !pack.sense_mohm)
      throw new Error('Fill in the capacity and the sense resistor first.');
    /** @type {{fits: boolean, choices: Choice[]}} */
    const { fits, choices } = await get(`/straps?${query(pack)}`);
    setText(
      verdict,
      fits
        ? 'The best come first. Pins that are not named are left open.'
        : 'No straps suit this capacity with this resistor. The last column has one that would.',
    );
    body.replaceChildren(...choices.slice(0, MOST_SHOWN).map(line));
    element.hidden = false;
  }
  return { element, show };
}
