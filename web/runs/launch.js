/* Starts a run, and opens its page. */
import { get, send } from '../core/api.js';
import { bench } from '../core/bench.js';
import { isAllSimulated } from '../core/provenance.js';
import { askFirst } from '../widgets/dialogs.js';

/** @typedef {{id: string, name: string, description: string | null, obstacle: string | null}} Shipped */

/**
 * @param {string} id
 * @returns {Promise<{description?: string}>}
 */
export function shippedScenario(id) {
  return get(`/scenarios/${encodeURIComponent(id)}`);
}

/** @param {string} [description] What it does, if that is known. */
export async function confirmOnHardware(description) {
  return (
    isAllSimulated(bench.status) ||
    askFirst(
      'Run this on real hardware?',
      description ?? 'A scenario may write to the chip, reset it, and switch the outputs.',
      'Run',
    )
  );
}

/** @param {object} body */
export async function launch(body) {
  /** @type {{id: number}} */
  const { id } = await send('POST', '/runs', body);
  location.hash = `#/runs/${id}`;
}
