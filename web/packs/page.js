/* The pack that the address names: its jobs, its record, and its past. */
import { get, send } from '../core/api.js';
import { bench, onStatus, reload } from '../core/bench.js';
import { el, setOptionalText, setText } from '../core/dom.js';
import { series, strapList } from '../core/format.js';
import { poll } from '../core/poll.js';
import { runListPanel } from '../runs/list.js';
import { routeNumber } from '../shell/router.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { folded, hint, panel, row, setTag, tag } from '../widgets/parts.js';
import { backupsPanel } from './backups.js';
import { capacityPanel } from './capacity.js';
import { packFields } from './form.js';
import { identifier } from './identify.js';
import { packJobs, putOnBench } from './jobs.js';
import { overlayPanel } from './overlay.js';
import { packSummary } from './summary.js';

/** @import { Pack } from '../core/types.js' */

/** @param {Pack} pack */
async function remove({ id, name }) {
  const consequence =
    'Its record and its backups will be gone for good. Its runs stay, with no pack.';
  if (!(await askFirst(`Delete “${name}”?`, consequence, 'Delete'))) return;
  await send('DELETE', `/packs/${id}`);
  location.hash = '#/packs';
  reload();
}

export function packPage() {
  /** @type {Pack | null} */
  let loaded = null;
  const shown = () => (loaded?.id === routeNumber() ? loaded : null);
  const pack = () => /** @type {Pack} */ (loaded);

  const [name, place, summary] = [el('h3', { class: 'run-name' }), tag(), hint()];
  const notes = el('p', { class: 'notes' });
  const [jobs, fields] = [packJobs(pack), packFields()];
  const put = button('Put on the bench', () => putOnBench(pack()));
  const finder = identifier((found) => {
    editor.open = true;
    fields.set(found);
  });
  const save = async () => {
    if (!(await finder.allows(fields.value()))) return null;
    loaded = await send('PUT', `/packs/${pack().id}`, fields.value());
    editor.open = false;
    finder.clear();
    reload();
    return 'Saved.';
  };
  const editor = folded(
    'Change its record',
    form(
      save,
      fields.element,
      row(
        submitButton('Save'),
        button('Delete', () => remove(pack())),
      ),
    ),
  );
  const content = el(
    'div',
    { class: 'stack' },
    row(name, place, put),
    summary,
    notes,
    jobs.element,
    finder.element,
    editor,
  );
  const head = panel('Pack', [], content);
  const past = el(
    'div',
    { class: 'stack' },
    capacityPanel(shown),
    runListPanel('Its runs', () => shown()?.id ?? null),
    overlayPanel(shown),
    backupsPanel(shown),
  );
  const element = el('div', { class: 'stack' }, head, past);

  poll(
    head,
    {
      changed: (status) => [routeNumber(), status.pack, bench.revision],
      wanted: () => routeNumber() !== null,
    },
    async () => {
      const before = loaded?.id;
      /** @type {Pack} */
      const latest = await get(`/packs/${routeNumber()}`);
      loaded = latest;
      if (latest.id !== before) {
        editor.open = false;
        finder.clear();
      }
      if (!editor.open) fields.set(latest);
      await jobs.load();
    },
  );
  onStatus(element, (status) => {
    const now = shown();
    element.hidden = routeNumber() === null;
    content.hidden = past.hidden = !now;
    if (!now) return;
    put.hidden = status.pack.id === now.id;
    finder.element.hidden = !put.hidden;
    setText(name, now.name);
    setTag(place, put.hidden ? { text: 'on the bench', tone: 'plain' } : null);
    setText(summary, series(packSummary(now), strapList(now.straps)));
    setOptionalText(notes, now.notes);
  });
  return element;
}
