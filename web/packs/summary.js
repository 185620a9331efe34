/* A pack in a few words. */
import { CHEMISTRIES, quantity, series } from '../core/format.js';

/** @import { PackFields } from '../core/types.js' */

/** @param {PackFields} pack */
export function packSummary({ cells, chemistry, capacity_mah: rated, chip, sense_mohm: sense }) {
  return series(
    `${cells} × ${CHEMISTRIES[chemistry]}`,
    rated !== null && quantity(rated, 'mAh'),
    chip,
    `${sense} mΩ`,
  );
}
