/* The chip's registers as they were kept with a pack, and writing them back. */
import { get, send } from '../core/api.js';
import { bench, onStatus, reload } from '../core/bench.js';
import { el, rebuild } from '../core/dom.js';
import { dateAndTime, hex, quantity, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { button } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { hint, panel, row } from '../widgets/parts.js';

/**
 * @import { Pack } from '../core/types.js'
 * @typedef {{id: number, taken_at: string | null, reason: string, simulated: boolean,
 *   registers: Record<string, number>, lmd_mah: number | null}} Backup
 */

const MOST_SHOWN = 8;
/** @type {Record<string, string>} */
const REASONS = { request: 'on request', write: 'before a write', restore: 'before a restore' };

/** @param {Backup} backup */
async function restore({ id, taken_at: date }) {
  const consequence = `The chip gets back the ID, the capacity and the settings that it had on ${dateAndTime(date)}. What it has now is backed up first.`;
  if (!(await askFirst('Write this backup to the chip?', consequence, 'Restore'))) return '';
  /** @type {{written: Record<string, number>}} */
  const { written } = await send('POST', '/dut/restore', { id });
  reload();
  return `Wrote ${Object.entries(written)
    .map(([name, value]) => `${name} ${hex(value)}`)
    .join(', ')}.`;
}

/**
 * @param {Backup} backup
 * @param {boolean} reachable
 */
function item(backup, reachable) {
  return el(
    'li',
    {},
    row(
      button('Restore', () => restore(backup), {
        disabled: !reachable,
        'aria-label': `Restore backup ${backup.id}`,
      }),
      series(
        dateAndTime(backup.taken_at),
        REASONS[backup.reason],
        `capacity ${quantity(backup.lmd_mah, 'mAh')}`,
        `ID ${hex(backup.registers.BATID)}`,
        backup.simulated && 'simulated',
      ),
    ),
  );
}

/** @param {() => Pack | null} pack */
export function backupsPanel(pack) {
  const list = el('ul', { class: 'records' });
  const elsewhere = hint('Put the pack on the bench to back its chip up, or to restore it.');
  const take = button('Back up now', async () => {
    /** @type {{warning?: string}} */
    const { warning } = await send('POST', '/dut/backup');
    reload();
    if (warning) throw new Error(`The backup is kept, but may have the wrong name. ${warning}`);
    return 'The chip’s registers are kept with the pack.';
  });
  const element = panel(
    'Backups',
    [take],
    hint('Changing cells cuts the chip’s supply, and it forgets what it has learned.'),
    elsewhere,
    list,
  );
  /** @type {{id: number | undefined, backups: Backup[]}} */
  let loaded = { id: undefined, backups: [] };

  poll(
    element,
    { changed: () => [pack()?.id, bench.revision], wanted: () => pack() !== null },
    async () => {
      const id = pack()?.id;
      loaded = {
        id,
        .../** @type {{backups: Backup[]}} */ (
          await get(`/backups?pack=${id}&limit=${MOST_SHOWN}`)
        ),
      };
    },
  );
  onStatus(element, (status) => {
    const reachable = status.pack.id === pack()?.id;
    const backups = loaded.id === pack()?.id ? loaded.backups : [];
    take.disabled = !reachable;
    elsewhere.hidden = reachable;
    rebuild(list, [backups, reachable], () => backups.map((backup) => item(backup, reachable)));
  });
  return element;
}
