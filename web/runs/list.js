/* The runs in the store, newest first, a page at a time. */
import { get } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, setAttributes, setText } from '../core/dom.js';
import { dateAndTime, duration } from '../core/format.js';
import { poll } from '../core/poll.js';
import { jointLabel } from '../core/provenance.js';
import { route } from '../shell/router.js';
import { button } from '../widgets/actions.js';
import { cells, hint, keepRows, panel, row, setTag, table, tag } from '../widgets/parts.js';
import { stateLabel } from './labels.js';

/** @import { RunSummary } from '../core/types.js' */

const PAGE_SIZE = 20;
const PERIOD_MS = 3000;

function emptyRow() {
  return el(
    'tr',
    {},
    el('td'),
    el('td', { class: 'run-name' }, el('a')),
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
  setText(inside(name), run.name);
  setAttributes(inside(name), {
    href: `#/runs/${run.id}`,
    'aria-current': route().item === `${run.id}` && 'true',
  });
  setTag(inside(state), stateLabel(run.state === 'running' && !bench.live ? 'unknown' : run.state));
  setTag(inside(source), jointLabel(run.inputs_simulated, run.dut_simulated));
  setText(started, dateAndTime(run.started_at));
  setText(length, duration(run.duration_s));
}

export function runListPanel() {
  /** @type {number[]} The last run of each page before this one. */
  const pageEnds = [];
  /** @type {RunSummary[]} One more than a page, if there are older ones. */
  let runs = [];

  const body = el('tbody');
  const list = table('runs', ['No.', 'Name', 'State', 'Source', 'Started', 'Length'], body);
  const none = hint('There are no runs yet.');
  const newer = button('Newer', () => {
    pageEnds.pop();
    refresh();
  });
  const older = button('Older', () => {
    pageEnds.push(runs[PAGE_SIZE - 1].id);
    refresh();
  });
  const element = panel('Past runs', [row(newer, older)], list, none);

  poll(
    element,
    { everyMs: PERIOD_MS, changed: ({ run }) => [run?.id, pageEnds, route().item, bench.revision] },
    async () => {
      const before = pageEnds.length ? `&before=${pageEnds.at(-1)}` : '';
      runs = /** @type {{runs: RunSummary[]}} */ (
        await get(`/runs?limit=${PAGE_SIZE + 1}${before}`)
      ).runs;
    },
  );
  onStatus(element, () => {
    keepRows(body, Math.min(runs.length, PAGE_SIZE), emptyRow).forEach((line, index) =>
      showRun(line, runs[index]),
    );
    list.hidden = runs.length === 0;
    none.hidden = runs.length > 0;
    newer.disabled = pageEnds.length === 0;
    older.disabled = runs.length <= PAGE_SIZE;
    newer.hidden = older.hidden = newer.disabled && older.disabled;
  });
  return element;
}
