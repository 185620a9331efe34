/* Lays the panels out in views, and connects to the daemon. */
import { comparePanel } from './bench/compare.js';
import { eventsPanel } from './bench/events.js';
import { glancePanel } from './bench/glance.js';
import { healthPanel } from './bench/health.js';
import { historyPanel } from './bench/history.js';
import { jobLinks } from './bench/jobs.js';
import { registersPanel } from './bench/registers.js';
import { calibrationPanel } from './control/calibration.js';
import { clockPanel } from './control/clock.js';
import { faultsPanel } from './control/faults.js';
import { gaugePanel } from './control/gauge.js';
import { inputsPanel } from './control/inputs.js';
import { outputsPanel } from './control/outputs.js';
import { replayPanel } from './control/replay.js';
import { simulationPanel } from './control/simulation.js';
import { connect } from './core/bench.js';
import { el } from './core/dom.js';
import { linkPanel } from './dq/link.js';
import { tracePanels } from './dq/trace.js';
import { doctorPanel } from './help/doctor.js';
import { manualPanel } from './help/manual.js';
import { strapsPanel } from './help/straps.js';
import { packListPanel } from './packs/list.js';
import { newPackPanel } from './packs/new.js';
import { packPage } from './packs/page.js';
import { runListPanel } from './runs/list.js';
import { reportPanel } from './runs/report.js';
import { offsetPanel, recordPanel, scenarioPanel } from './runs/start.js';
import { header } from './shell/header.js';
import { notices, problemList } from './shell/notices.js';
import { startRouter } from './shell/router.js';
import { toast } from './widgets/actions.js';
import { askForToken } from './widgets/dialogs.js';

/**
 * @param {HTMLElement[]} left
 * @param {HTMLElement[]} right
 * @param {string} [kind]
 */
function columns(left, right, kind = '') {
  return el(
    'div',
    { class: `columns ${kind}` },
    el('div', { class: 'stack' }, ...left),
    el('div', { class: 'stack' }, ...right),
  );
}

/**
 * @param {string} name
 * @param {string} title
 * @param {HTMLElement[]} panels
 */
function view(name, title, ...panels) {
  return { name, title, element: el('div', { class: 'view stack', hidden: true }, ...panels) };
}

const trace = tracePanels();
const views = [
  view(
    '',
    'Bench',
    glancePanel(),
    problemList(),
    jobLinks(),
    columns(
      [historyPanel(), healthPanel(), comparePanel(), eventsPanel()],
      [outputsPanel(true), registersPanel()],
      'bench',
    ),
  ),
  view(
    'packs',
    'Packs',
    problemList(),
    columns([newPackPanel(), packPage()], [packListPanel()], 'sidebar'),
  ),
  view(
    'runs',
    'Runs',
    problemList(),
    columns(
      [reportPanel(), runListPanel('Past runs')],
      [scenarioPanel(), recordPanel(), offsetPanel()],
      'sidebar',
    ),
  ),
  view(
    'dq',
    'DQ',
    problemList(),
    trace.waveform,
    columns([trace.transactions, linkPanel(), trace.capture], [trace.pulses, trace.timing]),
  ),
  view(
    'control',
    'Control',
    problemList(),
    columns(
      [outputsPanel(false), inputsPanel(), clockPanel(), simulationPanel(), calibrationPanel()],
      [gaugePanel(), faultsPanel(), replayPanel()],
    ),
  ),
  view('help', 'Help', problemList(), columns([doctorPanel(), strapsPanel()], [manualPanel()])),
];

document.body.append(
  header(views),
  el('main', { class: 'stack' }, notices(), ...views.map(({ element }) => element), toast),
);
startRouter(views);
connect(askForToken);
