/* How the states of runs and steps are shown. */

/** @import { Label } from '../core/provenance.js' */

/** @type {Record<string, [string, Label['tone']]>} */
const STATES = {
  running: ['▶', 'plain'],
  passed: ['✓', 'good'],
  failed: ['✕', 'bad'],
  error: ['!', 'bad'],
  stopped: ['■', 'plain'],
  interrupted: ['!', 'warn'],
};

/**
 * @param {string} state
 * @returns {Label}
 */
export function stateLabel(state) {
  const [sign, tone] = STATES[state] ?? ['', 'plain'];
  return { text: `${sign} ${state}`.trim(), tone };
}
