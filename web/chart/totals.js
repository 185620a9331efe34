/* The sums and means over a chosen stretch of a chart. */
import { duration, quantity, series, signed } from '../core/format.js';
import { setFacts } from '../widgets/parts.js';

/** @import { Totals } from '../core/types.js' */

/* A shorter gap is only the rounding of the stretch's ends. */
const LEAST_GAP_S = 1;

/**
 * @param {number | null} mah
 * @param {number | null} wh
 */
function amount(mah, wh) {
  return series(quantity(mah, 'mAh', 1), wh !== null && quantity(wh, 'Wh', 2));
}

/**
 * @param {HTMLElement} list
 * @param {Totals | null} totals
 */
export function showTotals(list, totals) {
  if (!totals) {
    setFacts(list, {});
    return;
  }
  const lengthS = totals.to_s - totals.from_s;
  const unknownS = lengthS - totals.known_s;
  setFacts(list, {
    Selected: duration(lengthS),
    Charged: amount(totals.charged_mah, totals.charged_wh),
    Discharged: amount(totals.discharged_mah, totals.discharged_wh),
    'Mean current': `${signed(totals.mean_current_ma)} mA`,
    'Mean pack voltage': quantity(totals.mean_pack_v, 'V', 2),
    'Mean cell voltage': quantity(totals.mean_cell_v, 'V', 3),
    'Mean temperature': quantity(totals.mean_temp_c, '°C', 1),
    'Left out, for lack of inputs': unknownS >= LEAST_GAP_S && duration(unknownS),
  });
}
