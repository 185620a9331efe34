/* Keeps a panel up to date with a route that the event stream does not carry. */
import { bench, onStatus, refresh } from './bench.js';
import { el, setOptionalText } from './dom.js';
import { errorText } from './format.js';

/** @import { Status } from './types.js' */

const RETRY_MS = 2000;
const STALE_AFTER_MS = 1500;

/**
 * Calls `load` while the panel's view is open and the bench is live, one call at a time. While
 * it is late or fails, the panel's values are marked stale; a failure is shown there too.
 * @param {HTMLElement} panel
 * @param {object} when
 * @param {(status: Status) => unknown} [when.changed] At once, when this gives something new.
 * @param {number} [when.everyMs] And this often.
 * @param {(status: Status) => boolean} [when.wanted] But only while this holds.
 * @param {(status: Status) => Promise<void>} load
 */
export function poll(
  panel,
  { changed = () => null, everyMs = Infinity, wanted = () => true },
  load,
) {
  const failure = el('p', { class: 'outcome', 'data-tone': 'bad', role: 'alert', hidden: true });
  let loadedFor = '';
  let dueAt = 0;
  let busy = false;

  panel.append(failure);
  onStatus(panel, async (status) => {
    const key = JSON.stringify([status.started_at, changed(status)]);
    if (busy || !bench.live || (key === loadedFor && performance.now() < dueAt)) return;
    if (!wanted(status)) return;
    busy = true;
    loadedFor = key;
    const late = setTimeout(() => panel.classList.add('stale'), STALE_AFTER_MS);
    const problem = await load(status).then(() => '', errorText);
    clearTimeout(late);
    busy = false;
    dueAt = performance.now() + (problem ? RETRY_MS : everyMs);
    setOptionalText(failure, problem);
    panel.classList.toggle('stale', problem !== '');
    refresh();
  });
}
