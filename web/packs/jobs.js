/* What can be done with a pack: each job puts it on the bench, and starts a shipped scenario. */
import { ApiError, get, send } from '../core/api.js';
import { bench, reload } from '../core/bench.js';
import { el, setOptionalText } from '../core/dom.js';
import { quantity } from '../core/format.js';
import { isChipAlone } from '../core/provenance.js';
import { confirmOnHardware, launch, shippedScenario } from '../runs/launch.js';
import { button } from '../widgets/actions.js';
import { askFor } from '../widgets/dialogs.js';
import { field, numberInput, select } from '../widgets/fields.js';
import { hint, row } from '../widgets/parts.js';
import { packSummary } from './summary.js';

/**
 * @import { Pack } from '../core/types.js'
 * @import { Shipped } from '../runs/launch.js'
 */

/** LMD is one byte, in units of 256 counts. */
const MOST_COUNTS = 255 * 256;
const NOT_FOUND = 404;

const onlyHasChip = () => bench.status !== null && isChipAlone(bench.status);

/** @param {Pack} pack */
export async function putOnBench({ id }) {
  if (bench.status?.pack.id !== id) await send('PUT', '/pack', { id });
  reload();
}

/**
 * @param {Pack} pack
 * @param {number | null} capacityMah
 * @param {string | undefined} description
 */
function confirmOn(pack, capacityMah, description) {
  const summary = packSummary({ ...pack, capacity_mah: capacityMah });
  return confirmOnHardware(
    `${description} “${pack.name}” (${summary}) must be the pack that is connected.`,
  );
}

/**
 * @param {Pack} pack
 * @param {string} scenarioId
 * @param {number | null} capacityMah The rating that the run needs on record. It stays only if the run starts.
 */
async function runOn(pack, scenarioId, capacityMah = pack.capacity_mah) {
  const scenario = await shippedScenario(scenarioId);
  if (!(await confirmOn(pack, capacityMah, scenario.description))) return;
  await putOnBench(pack);
  if (capacityMah === pack.capacity_mah) {
    await launch(scenario);
    return;
  }
  /** @param {number | null} mah */
  const rate = (mah) => send('PUT', `/packs/${pack.id}`, { capacity_mah: mah });
  await rate(capacityMah);
  try {
    await launch(scenario);
  } catch (error) {
    await rate(pack.capacity_mah);
    throw error;
  } finally {
    reload();
  }
}

/** All but LMD, which was the old cells'. Says what it did. */
async function restoreIfBackedUp() {
  try {
    /** @type {{backup: {id: number}}} */
    const { backup } = await send('POST', '/dut/restore', { registers: ['BATID', 'DMF', 'VTS'] });
    return `The chip has its ID and settings back, from backup ${backup.id}.`;
  } catch (error) {
    if (!(error instanceof ApiError && error.status === NOT_FOUND)) throw error;
    return 'Nothing was restored: the pack has no backup of its chip.';
  }
}

/**
 * What can be done for new cells without measuring them.
 * @param {Pack} pack
 * @param {number} capacityMah
 */
async function writeNewCells(pack, capacityMah) {
  const plan = 'This restores the chip’s backup, if there is one, and writes the capacity to LMD.';
  if (!(await confirmOn(pack, capacityMah, plan))) return '';
  await putOnBench(pack);
  /** @type {{mah_per_count: number}} */
  const gauge = await get('/gauge');
  const mostMah = Math.floor(MOST_COUNTS * gauge.mah_per_count);
  if (capacityMah > mostMah) {
    throw new Error(
      `Nothing was written: with these straps and this sense resistor, the gauge counts only to ${mostMah} mAh.`,
    );
  }
  try {
    const restored = await restoreIfBackedUp();
    /** @type {{mah: number}} */
    const { mah } = await send('PUT', '/dut/registers/LMD', { mah: capacityMah });
    await send('PUT', `/packs/${pack.id}`, { capacity_mah: capacityMah });
    return `${restored} The gauge now takes a full pack for ${quantity(mah, 'mAh')}. That is not measured: it will learn the true figure in use, from one whole discharge between two full charges.`;
  } finally {
    reload();
  }
}

/** @param {Pack} pack */
async function teachNewCells(pack) {
  const alone = onlyHasChip();
  const capacity = numberInput({ min: 1, value: pack.capacity_mah ?? '' });
  const asked = await askFor(
    'What do the new cells hold?',
    'Teach the gauge',
    el(
      'p',
      {},
      alone
        ? 'This bench cannot measure the cells, so the gauge gets their rating as a first guess.'
        : 'The pack is charged and discharged twice: once to teach its gauge, and once to prove it.',
    ),
    field('Rated capacity of the new cells, mAh', capacity),
  );
  if (!asked) return '';
  const mah = capacity.valueAsNumber;
  return alone ? writeNewCells(pack, mah) : runOn(pack, 're-cell', mah);
}

/** @param {() => Pack} pack */
export function packJobs(pack) {
  const ending = select([
    ['pack-test', 'charged'],
    ['pack-test-storage', 'at a storage level'],
  ]);
  const jobs = [
    {
      id: 'pack-test',
      help: 'Is it any good? This measures its cells, and checks its chip.',
      parts: [
        button('Test this pack', () => runOn(pack(), ending.value), { class: 'primary' }),
        field('Leave it', ending),
      ],
    },
    {
      id: 're-cell',
      help: 'This restores what the chip forgot, and teaches it the new capacity. Back it up before you unsolder anything.',
      parts: [button('It has new cells', () => teachNewCells(pack()))],
    },
    {
      id: 'chip-check',
      help: 'A quick look at the chip alone, while a current flows.',
      parts: [button('Check its chip', () => runOn(pack(), 'chip-check'))],
    },
  ].map((job) => ({
    ...job,
    obstacle: el('p', { class: 'outcome', 'data-tone': 'warn', hidden: true }),
  }));

  /** Says which of them this bench cannot do, and why. */
  async function load() {
    const { scenarios } = /** @type {{scenarios: Shipped[]}} */ (await get('/scenarios'));
    for (const { id, obstacle } of jobs) {
      const hasOtherWay = id === 're-cell' && onlyHasChip();
      const why = hasOtherWay ? null : scenarios.find((each) => each.id === id)?.obstacle;
      setOptionalText(obstacle, why && `Not on this bench: ${why}`);
    }
  }

  const items = jobs.map(({ parts, help, obstacle }) =>
    el('li', {}, row(...parts), hint(help), obstacle),
  );
  return { element: el('ul', { class: 'job-list', 'aria-label': 'Jobs' }, ...items), load };
}
