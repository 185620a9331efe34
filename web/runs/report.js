/* The run that the address names: what it found, its steps as they pass, its chart, and its exports. */
import { timeChart } from '../chart/chart.js';
import { download, get, openPage, send } from '../core/api.js';
import { bench, onStatus, reload } from '../core/bench.js';
import { el, setAttributes, setOptionalText, setText } from '../core/dom.js';
import { dateAndTime, duration, series, words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { recordedLabel, recordedTemperatureLabel, wasChipAlone } from '../core/provenance.js';
import { routeNumber } from '../shell/router.js';
import { button } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { eventTable } from '../widgets/event-table.js';
import { factList, panel, row, setFacts, setTag, tag } from '../widgets/parts.js';
import { annotate } from './annotate.js';
import { stateLabel } from './labels.js';
import { resultsView } from './results.js';
import { presentState, stepTable } from './steps.js';

/** @import { Run } from '../core/types.js' */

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
  const shown = () => (loaded?.id === routeNumber() ? loaded : null);
  /** @param {(run: Run) => unknown} action */
  const withRun = (action) => () => loaded && action(loaded);

  const [state, source, name, list] = [tag(), tag(), el('h3', { class: 'run-name' }), factList()];
  const [pack, notes, results] = [
    el('a', { class: 'run-name' }),
    el('p', { class: 'notes' }),
    resultsView(),
  ];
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
    button(
      'Printable report',
      withRun(({ id }) => openPage(`/runs/${id}/report.html`, `report-${id}.html`)),
      { class: 'primary' },
    ),
    button(
      'Name and notes',
      withRun(async (run) => {
        await annotate(run);
        loaded = await get(`/runs/${run.id}`);
        reload();
      }),
    ),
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
          totalsPath: `/runs/${run.id}/totals`,
          identity: `${run.id} ${run.started_at}`,
          endS: run.duration_s,
          revision: run.state === 'running' ? bench.revision : run.state,
          chipAlone: wasChipAlone(run),
        }
      );
    },
    { temperatureRemark, onLoad: (history) => events.show(history.events) },
  );
  const content = el(
    'div',
    { class: 'stack' },
    row(name, state, source, pack),
    notes,
    reason,
    results.element,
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
      changed: ({ run }) => [routeNumber(), run?.id],
      wanted: () => routeNumber() !== null,
    },
    async () => {
      const run = shown();
      if (!run || run.state === 'running') loaded = await get(`/runs/${routeNumber()}`);
    },
  );
  onStatus(element, () => {
    const run = shown();
    element.hidden = routeNumber() === null;
    content.hidden = tools.hidden = !run;
    if (!run || (run === painted && bench.live === paintedLive)) return;
    const label = stateLabel(presentState(run.state));
    setText(name, `Run ${run.id}: ${run.name}`);
    setTag(state, label);
    setTag(source, recordedLabel(run));
    setTag(temperatureRemark, recordedTemperatureLabel(run));
    setOptionalText(reason, run.reason);
    setAttributes(reason, { 'data-tone': label.tone });
    setOptionalText(
      divergence,
      run.first_divergence && `First divergence: ${run.first_divergence}`,
    );
    setOptionalText(pack, run.pack_name);
    setAttributes(pack, { href: `#/packs/${run.pack_id}` });
    setOptionalText(notes, run.notes);
    results.show(run);
    setFacts(list, facts(run));
    steps.show(run.steps);
    stop.hidden = run.state !== 'running';
    removeButton.hidden = run.state === 'running';
    [painted, paintedLive] = [run, bench.live];
  });
  return element;
}
