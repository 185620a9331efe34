/* The comparison in full, and what else is known of the two devices. */
import { get, send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, setOptionalText, setText } from '../core/dom.js';
import { clock, duration, fixed, quantity, signed, strapList } from '../core/format.js';
import { poll } from '../core/poll.js';
import { isChipAlone, verdictLabel } from '../core/provenance.js';
import { button } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { factList, panel, setFacts, setTag, tag } from '../widgets/parts.js';

/** @import { Comparison, Device, Divergence, Estimate, Status } from '../core/types.js' */

const PERIOD_MS = 500;

/** @type {Comparison | null} */
let comparison = null;

/** Null while it cannot be fetched. */
export function latestComparison() {
  return comparison;
}

/**
 * @param {Estimate | null} estimate
 * @param {string} unit
 * @param {number} decimals
 */
function estimateText(estimate, unit, decimals) {
  if (!estimate) return 'too little to tell';
  return `${signed(estimate.value, decimals)} ± ${quantity(estimate.uncertainty, unit, decimals)}`;
}

/** @param {Divergence} first */
function divergenceText({ time_s: time, explanation, inputs }) {
  return (
    `First divergence, at ${clock(time)}: ${explanation} The inputs were ` +
    `${signed(inputs.current_ma)} mA (SR ${quantity(inputs.sr_mv, 'mV', 3)}), ` +
    `SB ${quantity(inputs.sb_v, 'V', 3)} and ${quantity(inputs.temp_c, '°C', 1)}` +
    `${inputs.temp_assumed ? ' (assumed)' : ''}.`
  );
}

/**
 * @param {Status} status
 * @param {(device: Device) => string} describe
 */
function ofBoth({ emu, dut }, describe) {
  return `emulation ${describe(emu)}${dut ? `\nchip ${describe(dut)}` : ''}`;
}

/** @param {Status} status */
function facts(status) {
  const { emu, dut, inputs, straps } = status;
  return {
    'Chip’s gain error': dut && comparison && estimateText(comparison.gain_error_pct, '%', 1),
    'Chip’s offset': dut && comparison && estimateText(comparison.offset_error_uv, 'µV', 0),
    'Compared since':
      dut &&
      comparison &&
      `${clock(comparison.since_s)}, over ${quantity(comparison.moved_mah, 'mAh')}`,
    'Average current, from NAC': ofBoth(status, (one) => quantity(one.average_current_ma, 'mA')),
    'Time remaining': ofBoth(status, (one) => duration(one.time_remaining_s)),
    'Emulation’s DCR': `${fixed(emu.dcr)} counts`,
    'Unknown since the sync': comparison?.unknown.join(', '),
    'Emulation’s straps': strapList(straps),
    'Straps read from the chip': dut?.straps && strapList(dut.straps),
    'Not counted, for lack of inputs': inputs.gap_s > 0 && duration(inputs.gap_s),
    'Not counted, over a restart': emu.restart_gap_s !== null && duration(emu.restart_gap_s),
  };
}

async function sync() {
  if (
    !bench.status?.inputs.simulated &&
    !(await askFirst(
      'Start the emulation from the chip?',
      'The emulation’s own count and the first divergence will be lost. The chip is only read.',
      'Sync',
    ))
  )
    return '';
  await send('POST', '/compare/sync');
  return 'The emulation now starts from the chip’s registers.';
}

export function comparePanel() {
  const [source, list, explanation] = [tag(), factList('live'), el('p', { class: 'live' })];
  const first = el('p', { class: 'outcome', 'data-tone': 'bad', hidden: true });
  const syncButton = button('Sync from chip', sync);
  const element = panel('Comparison', [source, syncButton], explanation, first, list);

  poll(
    element,
    { everyMs: PERIOD_MS, changed: ({ chip, compare }) => [chip, compare.verdict, bench.revision] },
    async () => {
      try {
        comparison = await get('/compare');
      } catch (error) {
        comparison = null;
        throw error;
      }
    },
  );
  onStatus(element, (status) => {
    setTag(source, verdictLabel(status));
    setText(explanation, status.compare.explanation);
    setOptionalText(
      first,
      comparison?.first_divergence && divergenceText(comparison.first_divergence),
    );
    setFacts(list, facts(status));
    syncButton.hidden = !status.dut;
    element.hidden = isChipAlone(status);
  });
  return element;
}
