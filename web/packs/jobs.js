/* What can be done with a pack: each job puts it on the bench, and starts a shipped scenario. */
import { get, send } from '../core/api.js';
import { bench, reload } from '../core/bench.js';
import { el, setOptionalText } from '../core/dom.js';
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

/** @param {Pack} pack */
export async function putOnBench({ id }) {
  if (bench.status?.pack.id !== id) await send('PUT', '/pack', { id });
  reload();
}

/**
 * @param {Pack} pack
 * @param {string} scenarioId
 * @param {number | null} capacityMah The rating that the run needs on record. It stays only if the run starts.
 */
async function runOn(pack, scenarioId, capacityMah = pack.capacity_mah) {
  const scenario = await shippedScenario(scenarioId);
  const summary = packSummary({ ...pack, capacity_mah: capacityMah });
  const connected = `“${pack.name}” (${summary}) must be the pack that is connected.`;
  if (!(await confirmOnHardware(`${scenario.description} ${connected}`))) return;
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

/** @param {Pack} pack */
async function teachNewCells(pack) {
  const capacity = numberInput({ min: 1, value: pack.capacity_mah ?? '' });
  const asked = await askFor(
    'What do the new cells hold?',
    'Teach the gauge',
    el(
      'p',
      {},
      'The pack is charged and discharged twice: once to teach its gauge, and once to prove it.',
    ),
    field('Rated capacity of the new cells, mAh', capacity),
  );
  if (asked) await runOn(pack, 're-cell', capacity.valueAsNumber);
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
      const why = scenarios.find((each) => each.id === id)?.obstacle;
      setOptionalText(obstacle, why && `Not on this bench: ${why}`);
    }
  }

  const items = jobs.map(({ parts, help, obstacle }) =>
    el('li', {}, row(...parts), hint(help), obstacle),
  );
  return { element: el('ul', { class: 'job-list', 'aria-label': 'Jobs' }, ...items), load };
}
