/* A choice among the packs' records. */
import { get } from '../core/api.js';
import { setChoices } from '../widgets/fields.js';

/**
 * @import { Pack } from '../core/types.js'
 * @import { Choice } from '../widgets/fields.js'
 */

/* The most that the daemon gives at once. Words find the runs of any other. */
const MOST_PACKS = 1000;

/**
 * @param {HTMLSelectElement} element
 * @param {Choice[]} first
 */
export async function offerPacks(element, first) {
  const { packs } = /** @type {{packs: Pack[]}} */ (await get(`/packs?limit=${MOST_PACKS}`));
  packs.sort((one, other) => one.name.localeCompare(other.name, [], { numeric: true }));
  setChoices(element, [
    ...first,
    ...packs.map(({ id, name }) => /** @type {Choice} */ ([id, name])),
  ]);
}
