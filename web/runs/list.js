/* The runs in the store, newest first, a page at a time. */
import { get, query } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, setAttributes, setText } from '../core/dom.js';
import { dateAndTime, duration, quantity, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { jointLabel } from '../core/provenance.js';
import { route } from '../shell/router.js';
import { button } from '../widgets/actions.js';
import { cells, hint, keepRows, panel, row, setTag, table, tag } from '../widgets/parts.js';
import { stateLabel } from './labels.js';
import { runSearch } from './search.js';

/** @import { RunSummary } from '../core/types.js' */

const PAGE_SIZE = 20;
const PERIOD_MS = 3000;

function emptyRow() {
  return el(
    'tr',
    {},
    el('td'),
    el('td', { class: 'run-name' }, el('a'), hint()),
    el('td', {}, tag()),
    el('td', {}, tag()),
    ...cells(2),
  );
}

/**
 * @param {HTMLTableRowElement} line
 * @param {RunSummary} run
 */
function showRun(line, run) {
  const [number, name, state, source, started, length] = line.cells;
  const inside = (/** @type {HTMLElement} */ cell) => /** @type {HTMLElement} */ (cell.firstChild);
  setText(number, `${run.id}`);
  const mah = run.results?.capacity_mah;
  setText(inside(name), run.name);
  setText(
    name.children[1],
    series(
      run.pack_name,
      typeof mah === 'number' && quantity(mah, 'mAh'),
      Boolean(run.trips?.length) && 'an output tripped',
      run.loss_text && 'samples were lost',
    ),
  );
  setAttributes(inside(name), {
    href: `#/runs/${run.id}`,
    'aria-current': route().view === 'runs' && route().item === `${run.id}` && 'true',
  });
  setTag(inside(state), stateLabel(run.state === 'running' && !bench.live ? 'unknown' : run.state));
  setTag(inside(source), jointLabel(run.inputs_simulated, run.dut_simulated));
  setText(started, dateAndTime(run.started_at));
  setText(length, duration(run.duration_s));
}

/**
 * @param {string} title
 * @param {() => number | null} [packId] Shows only this pack's, in place of a search.
 */
export function runListPanel(title, packId) {
  const search = packId ? null : runSearch();
  const filter = () => query(search ? search.value() : { pack: packId?.() });
  let listedFor = '';
  /** @type {number[]} The last run of each page before this one. */
  const pageEnds = [];
  /** @type {RunSummary[]} One more than a page, if there are older ones. */
  let runs = [];

  const body = el('tbody');
  const list = table('runs', ['No.', 'Name', 'State', 'Source', 'Started', 'Length'], body);
  const none = hint();
  const newer = button('Newer', () => {
    pageEnds.pop();
    refresh();
  });
  const older = button('Older', () => {
    pageEnds.push(runs[PAGE_SIZE - 1].id);
    refresh();
  });
  const element = panel(title, [row(newer, older)], search?.element ?? '', list, none);

  poll(
    element,
    {
      everyMs: PERIOD_MS,
      changed: ({ run }) => [run?.id, pageEnds, filter(), route().item, bench.revision],
      wanted: () => packId?.() !== null,
    },
    async () => {
      const wanted = filter();
      if (wanted !== listedFor) pageEnds.length = 0;
      const page = query({ limit: PAGE_SIZE + 1, before: pageEnds.at(-1) });
      const found = await get(`/runs?${page}${wanted && `&${wanted}`}`);
      [runs, listedFor] = [/** @type {{runs: RunSummary[]}} */ (found).runs, wanted];
    },
  );
  onStatus(element, () => {
    keepRows(body, Math.min(runs.length, PAGE_SIZE), emptyRow).forEach((line, index) =>
      showRun(line, runs[index]),
    );
    list.hidden = runs.length === 0;
    none.hidden = runs.length > 0;
    setText(none, search && listedFor ? 'No run fits that.' : 'There are no runs yet.');
    newer.disabled = pageEnds.length === 0;
    older.disabled = runs.length <= PAGE_SIZE;
    newer.hidden = older.hidden = newer.disabled && older.disabled;
  });
  return element;
}
