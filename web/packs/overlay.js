/* Two of a pack's runs, laid over one another. */
import { xyPlot } from '../chart/xy.js';
import { get, query } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, rebuild } from '../core/dom.js';
import { dateAndTime, MINUTE_S, quantity, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { field, select, setChoices } from '../widgets/fields.js';
import { panel, row } from '../widgets/parts.js';

/**
 * @import { History, Pack, RunSummary } from '../core/types.js'
 * @typedef {{run: RunSummary, dots: {x: number, y: number}[]}} Curve
 */

const PERIOD_MS = 3000;
const MOST_OFFERED = 100;
const POINTS = 300;
const KINDS = ['first', 'second'];

/**
 * Its cell voltage against the charge that its measured discharge drew.
 * @param {RunSummary} run
 * @returns {Promise<Curve>}
 */
async function dischargeOf(run) {
  const span = run.results?.discharge;
  const stretch = query({ from_s: span?.began_s, to_s: span?.ended_s });
  /** @type {{mah: number[], pack_v: number[]}} */
  const { mah, pack_v: volts } = await get(`/runs/${run.id}/discharge?${stretch}`);
  return { run, dots: mah.map((x, index) => ({ x, y: volts[index] / run.cells })) };
}

/**
 * Its cell voltage against minutes.
 * @param {RunSummary} run
 * @returns {Promise<Curve>}
 */
async function wholeOf(run) {
  /** @type {History} */
  const { time_s: times, series: all } = await get(`/runs/${run.id}/history?points=${POINTS}`);
  /* The lowest of each column is the voltage under load. */
  const dots = all.cell_v.min.flatMap((y, index) =>
    y === null ? [] : [{ x: times[index] / MINUTE_S, y }],
  );
  return { run, dots };
}

/**
 * @param {Curve} curve
 * @param {number} index
 */
function key({ run }, index) {
  const mah = run.results?.capacity_mah;
  return el(
    'span',
    {},
    el('span', { class: `key key-${KINDS[index]}` }),
    series(
      `Run ${run.id}`,
      typeof mah === 'number' && quantity(mah, 'mAh'),
      run.inputs_simulated && 'simulated',
    ),
  );
}

/** @param {() => Pack | null} pack */
export function overlayPanel(pack) {
  const choices = [select(), select()];
  const [drawing, legend] = [el('div', { class: 'still' }), row()];
  const element = panel(
    'Compare two runs',
    [],
    row(field('This run', choices[0]), field('Against', choices[1])),
    drawing,
    legend,
  );
  /** @type {RunSummary[]} */
  let runs = [];
  /** @type {{curves: Curve[], dischargeOnly: boolean}} */
  let shown = { curves: [], dischargeOnly: false };

  async function listRuns() {
    const newest = runs.at(0)?.id;
    const found = await get(`/runs?${query({ pack: pack()?.id, limit: MOST_OFFERED })}`);
    runs = /** @type {{runs: RunSummary[]}} */ (found).runs.filter(
      ({ state }) => state !== 'running',
    );
    const measured = runs.filter(({ results }) => results?.discharge);
    choices.forEach((choice, index) => {
      setChoices(
        choice,
        runs.map((run) => [run.id, series(`${run.id}: ${run.name}`, dateAndTime(run.started_at))]),
      );
      if (runs.at(0)?.id === newest) return;
      choice.value = String((measured.length > 1 ? measured : runs).at(index)?.id ?? '');
    });
  }

  async function loadCurves() {
    const chosen = choices.flatMap(({ value }) => runs.filter(({ id }) => `${id}` === value));
    const dischargeOnly = chosen.every(({ results }) => results?.discharge);
    shown = {
      curves: await Promise.all(chosen.map(dischargeOnly ? dischargeOf : wholeOf)),
      dischargeOnly,
    };
  }

  for (const choice of choices) choice.addEventListener('change', refresh);
  new ResizeObserver(refresh).observe(drawing);
  poll(
    element,
    {
      everyMs: PERIOD_MS,
      changed: () => [pack()?.id, bench.revision],
      wanted: () => pack() !== null,
    },
    listRuns,
  );
  poll(
    element,
    { changed: () => choices.map(({ value }) => value), wanted: () => runs.length > 1 },
    loadCurves,
  );
  onStatus(element, () => {
    const { curves, dischargeOnly } = shown;
    const identity = [curves.map(({ run }) => run.id), drawing.clientWidth];
    element.hidden = runs.length < 2 || runs[0].pack_id !== pack()?.id;
    rebuild(legend, identity, () => curves.map(key));
    rebuild(drawing, identity, () => {
      if (!drawing.clientWidth || !curves.length) return [];
      if (!curves.some(({ dots }) => dots.length)) return ['Neither run measured a voltage.'];
      const traces = curves.map(({ dots }, index) => ({ kind: KINDS[index], dots }));
      const title = dischargeOnly ? 'mAh drawn' : 'Minutes of the run';
      return [xyPlot(traces, { title }, { title: 'Cell voltage, V' }, drawing.clientWidth)];
    });
  });
  return element;
}
