/* The run that the address names: its steps as they pass, its chart, and its exports. */
import { timeChart } from '../chart/chart.js';
import { download, get, send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, setAttributes, setOptionalText, setText } from '../core/dom.js';
import { clock, dateAndTime, duration, series, words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { jointLabel, recordedTemperatureLabel } from '../core/provenance.js';
import { route } from '../shell/router.js';
import { button } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { eventTable } from '../widgets/event-table.js';
import {
  factList,
  keepRows,
  panel,
  row,
  scroller,
  setFacts,
  setTag,
  table,
  tag,
} from '../widgets/parts.js';
import { stateLabel } from './labels.js';

/** @import { Run, Step } from '../core/types.js' */

const PERIOD_MS = 500;

/** @param {Run} run */
function facts(run) {
  return {
    Started: dateAndTime(run.started_at),
    Length: duration(run.duration_s),
    Checks: run.kind === 'scenario' && `${run.checks_passed} of ${run.checks} passed`,
    Samples: series(
      `${run.samples}`,
      `every ${duration(run.period_s)}`,
      run.samples_lost > 0 && `${run.samples_lost} lost`,
    ),
    Gauge: `${run.chip}, ${run.straps}`,
    'Comparison at the end': run.verdict && words(run.verdict),
  };
}

/** @param {string} state */
function presentState(state) {
  return state === 'running' && !bench.live ? 'unknown' : state;
}

function stepTable() {
  const body = el('tbody');
  const element = scroller('Steps', table('steps', ['No.', 'Began', 'State', 'Step'], body));
  const emptyRow = (/** @type {number} */ index) =>
    el(
      'tr',
      {},
      el('td', {}, `${index + 1}`),
      el('td'),
      el('td', {}, tag()),
      el('td', {}, el('div'), el('div', { class: 'step-message' })),
    );
  /** @type {HTMLElement | undefined} */
  let followed;

  /** @param {Step[]} steps */
  function show(steps) {
    const rows = keepRows(body, steps.length, emptyRow);
    element.hidden = steps.length === 0;
    steps.forEach(({ text, check, state, began_s: began, message }, index) => {
      const [, time, outcome, what] = rows[index].cells;
      setText(time, began === null ? '' : clock(began));
      setTag(
        /** @type {HTMLElement} */ (outcome.firstChild),
        stateLabel(state === 'passed' && !check ? 'done' : presentState(state)),
      );
      setText(what.children[0], text);
      setText(what.children[1], message ?? '');
      setAttributes(rows[index], { 'aria-current': state === 'running' && 'step' });
    });
    /* Keeps the step that matters in sight, without moving the page. */
    const current = rows[steps.findIndex(({ state }) => state !== 'passed')];
    if (current && current !== followed)
      element.scrollTop = current.offsetTop - element.clientHeight / 2;
    followed = current;
  }
  return { element, show };
}

/** @param {Run} run */
async function remove({ id, name }) {
  if (
    !(await askFirst(
      `Delete run ${id}?`,
      `“${name}” and its samples will be gone for good.`,
      'Delete',
    ))
  )
    return;
  await send('DELETE', `/runs/${id}`);
  location.hash = '#/runs';
}

export function reportPanel() {
  /** @type {Run | null} */
  let loaded = null;
  const chosenId = () => (/^\d+$/.test(route().item) ? Number(route().item) : null);
  const shown = () => (loaded?.id === chosenId() ? loaded : null);
  /** @param {(run: Run) => unknown} action */
  const withRun = (action) => () => loaded && action(loaded);

  const [state, source, name, list] = [tag(), tag(), el('h3', { class: 'run-name' }), factList()];
  const reason = el('p', { class: 'outcome' });
  const divergence = el('p', { class: 'outcome', 'data-tone': 'bad' });
  const [steps, events] = [stepTable(), eventTable('The run’s events')];
  const eventDetails = el(
    'details',
    {},
    el('summary', {}, 'The last events in the chart'),
    events.element,
  );
  const stop = button(
    'Stop',
    withRun(({ id }) => send('POST', `/runs/${id}/stop`)),
    { class: 'danger' },
  );
  const removeButton = button('Delete', withRun(remove));
  const tools = row(
    stop,
    ...['csv', 'json'].map((format) =>
      button(
        `Export ${format.toUpperCase()}`,
        withRun(({ id }) => download(`/runs/${id}/export.${format}`, `run-${id}.${format}`)),
      ),
    ),
    removeButton,
  );
  const temperatureRemark = tag();
  const chart = timeChart(
    () => {
      const run = shown();
      return (
        run && {
          path: `/runs/${run.id}/history`,
          identity: `${run.id} ${run.started_at}`,
          endS: run.duration_s,
          revision: run.state === 'running' ? bench.revision : run.state,
        }
      );
    },
    { temperatureRemark, onLoad: (history) => events.show(history.events) },
  );
  const content = el(
    'div',
    { class: 'stack' },
    row(name, state, source),
    reason,
    divergence,
    list,
    steps.element,
    chart.tools,
    chart.element,
    eventDetails,
  );
  const element = panel('Report', [tools], content);
  /** @type {Run | null} */
  let painted = null;
  let paintedLive = false;

  poll(
    element,
    {
      everyMs: PERIOD_MS,
      changed: ({ run }) => [chosenId(), run?.id],
      wanted: () => chosenId() !== null,
    },
    async () => {
      const run = shown();
      if (!run || run.state === 'running') loaded = await get(`/runs/${chosenId()}`);
    },
  );
  onStatus(element, () => {
    const run = shown();
    element.hidden = chosenId() === null;
    content.hidden = tools.hidden = !run;
    if (!run || (run === painted && bench.live === paintedLive)) return;
    const label = stateLabel(presentState(run.state));
    setText(name, `Run ${run.id}: ${run.name}`);
    setTag(state, label);
    setTag(source, jointLabel(run.inputs_simulated, run.dut_simulated));
    setTag(temperatureRemark, recordedTemperatureLabel(run));
    setOptionalText(reason, run.reason);
    setAttributes(reason, { 'data-tone': label.tone });
    setOptionalText(
      divergence,
      run.first_divergence && `First divergence: ${run.first_divergence}`,
    );
    setFacts(list, facts(run));
    steps.show(run.steps);
    stop.hidden = run.state !== 'running';
    removeButton.hidden = run.state === 'running';
    if (run.id !== painted?.id) element.scrollIntoView();
    [painted, paintedLive] = [run, bench.live];
  });
  return element;
}
