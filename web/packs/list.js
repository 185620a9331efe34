/* The pack on the bench, and the records of all the others. */
import { get, query, send } from '../core/api.js';
import { bench, onStatus, refresh, reload } from '../core/bench.js';
import { el, rebuild, setOptionalText, setText } from '../core/dom.js';
import { poll } from '../core/poll.js';
import { route } from '../shell/router.js';
import { button } from '../widgets/actions.js';
import { field, textInput } from '../widgets/fields.js';
import { hint, manualLink, panel, row, tag } from '../widgets/parts.js';
import { packSummary } from './summary.js';

/** @import { Pack } from '../core/types.js' */

const MOST_SHOWN = 30;

/** @param {Pack} pack */
function packItem(pack) {
  const current = route().item === `${pack.id}` && 'true';
  return el(
    'li',
    {},
    el('a', { href: `#/packs/${pack.id}`, 'aria-current': current }, pack.name),
    ' ',
    pack.on_bench ? tag({ text: 'on the bench', tone: 'plain' }) : '',
    hint(packSummary(pack)),
  );
}

export function packListPanel() {
  const search = textInput({ type: 'search', size: 18 });
  const [list, remark, present] = [el('ul', { class: 'records' }), hint(), el('p')];
  const lead = el('p', { class: 'outcome', 'data-tone': 'plain' });
  const takeOff = button('Take it off', async () => {
    await send('PUT', '/pack', { id: null });
    reload();
  });
  const element = panel(
    'Packs',
    [manualLink('packs'), row(el('a', { class: 'action', href: '#/packs/new' }, 'New pack'))],
    lead,
    row(present, takeOff),
    field('Find a pack', search),
    list,
    remark,
  );
  /** @type {Pack[] | null} One more than is shown, if there are more. */
  let packs = null;

  search.addEventListener('input', refresh);
  poll(
    element,
    { changed: ({ pack }) => [pack, search.value, route().item, bench.revision] },
    async () => {
      const found = await get(`/packs?${query({ q: search.value, limit: MOST_SHOWN + 1 })}`);
      packs = /** @type {{packs: Pack[]}} */ (found).packs;
    },
  );
  onStatus(element, ({ pack }) => {
    const shown = packs?.slice(0, MOST_SHOWN) ?? [];
    setOptionalText(
      lead,
      route().item === 'cells'
        ? 'Which pack has the new cells? Choose it below, or give it a record with New pack.'
        : '',
    );
    setText(present, `On the bench: ${pack.name ?? 'the pack that the settings describe'}`);
    takeOff.hidden = pack.id === null;
    rebuild(list, [shown, route().item], () => shown.map(packItem));
    if (packs?.length === 0)
      setOptionalText(
        remark,
        search.value ? 'No pack has those words.' : 'There are no packs yet.',
      );
    else
      setOptionalText(
        remark,
        (packs?.length ?? 0) > MOST_SHOWN ? 'There are more: search for them.' : '',
      );
  });
  return element;
}
