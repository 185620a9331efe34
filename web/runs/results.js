/* What a run found: its verdicts, its figures, and all that casts doubt on them. */
import { download, send } from '../core/api.js';
import { reload } from '../core/bench.js';
import { el, rebuild } from '../core/dom.js';
import { quantity, words } from '../core/format.js';
import { button } from '../widgets/actions.js';
import { findingList } from '../widgets/findings.js';
import { factList, folded, row, setFacts, warningItem } from '../widgets/parts.js';

/** @import { Results, Run } from '../core/types.js' */

/**
 * @param {number | null | undefined} value
 * @param {string} unit
 * @param {number} [decimals]
 */
function ifKnown(value, unit, decimals) {
  return typeof value === 'number' && quantity(value, unit, decimals);
}

/** @param {Results} results */
function figures(results) {
  return {
    Capacity: ifKnown(results.capacity_mah, 'mAh'),
    'Of its rating': ifKnown(results.rated_pct, '%'),
    Energy: ifKnown(results.energy_wh, 'Wh', 2),
    Resistance: ifKnown(results.resistance_mohm, 'mΩ'),
    'The gauge’s capacity before': ifKnown(results.lmd_before_mah, 'mAh'),
    'The gauge’s capacity after': ifKnown(results.lmd_after_mah, 'mAh'),
  };
}

/** @param {Run} run */
function warningsOf({ trips = [], warnings = [], loss_text: loss, chip, pack_chip: real }) {
  return [
    ...trips.map(({ text }) => ['Trip', text]),
    ...warnings.map((text) => ['Warning', text]),
    ...(loss ? [['Samples lost', loss]] : []),
    ...(real && real !== chip
      ? [['Emulation', `It was a ${chip}, but the pack’s chip is a ${real}.`]]
      : []),
  ];
}

/**
 * @param {number} id
 * @param {NonNullable<Results['characterization']>} found
 */
function openPoints(id, { text, line, seen }) {
  const apply = async () => {
    await send('PUT', '/gauge', { open_points: line });
    reload();
    return `The emulation now follows this chip. To make that a setting: gauge.open_points = ${line}`;
  };
  return [
    el('p', {}, text),
    row(
      button('Apply to the emulation', apply, { disabled: !line }),
      button('Save the file to send in', () =>
        download(`/runs/${id}/findings.json`, `findings-${id}.json`),
      ),
    ),
    folded(
      'What each experiment saw',
      ...Object.entries(seen).map(([name, what]) =>
        el('p', {}, el('strong', {}, `${words(name)}: `), what),
      ),
    ),
  ];
}

export function resultsView() {
  const [verdicts, checks, measured] = ['Verdicts', 'The chip’s checks', 'Measurements'].map(
    findingList,
  );
  const [list, points] = [factList('figures'), el('div', { class: 'stack' })];
  const warnings = el('ul', { class: 'problems', 'aria-label': 'Warnings' });
  const tested = folded('What was tested of the chip, and what was not', checks.element);
  const element = el(
    'div',
    { class: 'stack' },
    warnings,
    verdicts.element,
    list,
    tested,
    measured.element,
    points,
  );

  /** @param {Run} run */
  function show(run) {
    const results = run.results ?? {};
    const { cells, health, measurements, characterization } = results;
    rebuild(warnings, warningsOf(run), () =>
      warningsOf(run).map(([lead, text]) => warningItem(lead, text)),
    );
    verdicts.show([
      ...(cells ? [{ name: 'cells', state: cells.state, text: cells.text }] : []),
      ...(health ? [{ name: 'chip', state: health.state, text: health.text }] : []),
    ]);
    setFacts(list, figures(results));
    checks.show(health?.checks ?? []);
    tested.hidden = !health;
    measured.show(
      (measurements?.items ?? []).map(({ label, within, text }) => ({
        name: label,
        state: within === null ? 'untested' : within ? 'within' : 'outside',
        text,
      })),
    );
    points.hidden = !characterization;
    rebuild(points, [run.id, characterization], () =>
      characterization ? openPoints(run.id, characterization) : [],
    );
  }
  return { element, show };
}
