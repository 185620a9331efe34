/* Gives a run a name, notes and a pack. */
import { send } from '../core/api.js';
import { el } from '../core/dom.js';
import { askFor } from '../widgets/dialogs.js';
import { field, select, textInput } from '../widgets/fields.js';
import { offerPacks } from './pack-select.js';

/** @import { Run } from '../core/types.js' */

/** @param {Run} run */
export async function annotate(run) {
  const [name, pack] = [textInput({ required: true, value: run.name }), select()];
  const notes = el('textarea', { rows: 4 }, run.notes);
  const present = String(run.pack_id ?? '');

  await offerPacks(pack, [['', 'no pack']]);
  pack.value = present;
  const before = pack.selectedIndex;
  const fields = [field('Name', name), field('Pack', pack), field('Notes', notes)];
  if (!(await askFor(`Run ${run.id}`, 'Save', ...fields))) return;
  await send('PUT', `/runs/${run.id}`, {
    name: name.value,
    notes: notes.value,
    ...(pack.selectedIndex === before ? {} : { pack_id: pack.value ? Number(pack.value) : null }),
  });
}
