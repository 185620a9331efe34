/* What every view must tell: that the bench is simulated, who has it, and what is wrong. */
import { send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, rebuild, setAttributes, setText } from '../core/dom.js';
import { clock, dateAndTime, series } from '../core/format.js';
import { button } from '../widgets/actions.js';
import { warningItem } from '../widgets/parts.js';
import { speedButtons, SPEEDS, speedText } from '../widgets/speed.js';

/** @import { Status } from '../core/types.js' */

/** @type {Record<string, string>} */
const PACK_MODES = {
  cycle: 'The pack cycles by itself.',
  outputs: 'The pack follows the outputs.',
  replay: 'A log is replayed.',
};

/** @param {Status} status */
function simulationText({ inputs, dut }) {
  if (!inputs.simulated)
    return ['Simulated chip.', inputs.mode === 'none' ? '' : 'The inputs are measured.'];
  return [
    dut?.simulated === false ? 'Simulated inputs.' : '',
    inputs.held.length ? 'Inputs are held.' : (PACK_MODES[inputs.mode] ?? ''),
  ];
}

function simulationNotice() {
  const [what, detail, time] = [el('strong'), el('span'), el('span', { class: 'live clock' })];
  const speeds = speedButtons();
  const notice = el(
    'div',
    { class: 'notice', 'data-tone': 'simulated', hidden: true },
    el('p', {}, what, ' ', detail),
    time,
    speeds,
  );

  onStatus(notice, (status) => {
    const texts = simulationText(status);
    /* A scenario sets the speed itself. */
    const adjustable = status.inputs.simulated && status.run?.kind !== 'scenario';
    notice.hidden = !status.simulated;
    speeds.hidden = !adjustable;
    setText(what, texts[0]);
    setText(detail, texts[1]);
    setText(
      time,
      series(
        clock(status.time_s),
        adjustable && !SPEEDS.includes(status.speed) && speedText(status.speed),
      ),
    );
  });
  return notice;
}

function runNotice() {
  const [link, progress] = [el('a'), el('span', { class: 'live' })];
  const notice = el(
    'div',
    { class: 'notice', hidden: true },
    el('p', {}, link, ' ', progress),
    button('Stop run', () => send('POST', `/runs/${bench.status?.run?.id}/stop`)),
  );

  onStatus(notice, ({ run }) => {
    notice.hidden = !run;
    if (!run) return;
    setAttributes(link, { href: `#/runs/${run.id}` });
    setText(link, `Run ${run.id}: ${run.name}`);
    setText(
      progress,
      series(
        run.kind === 'scenario' ? `step ${run.step} of ${run.step_count}` : 'recording',
        run.exclusive && 'the controls are locked until it ends',
      ),
    );
  });
  return notice;
}

function leaseNotice() {
  const text = el('p', { class: 'live' });
  const notice = el('div', { class: 'notice', 'data-tone': 'warn', hidden: true }, text);

  onStatus(notice, ({ lease }) => {
    notice.hidden = !lease.held;
    if (!lease.held) return;
    setText(
      text,
      `Leased to ${lease.holder}${lease.until ? ` until ${dateAndTime(lease.until)}` : ''}`,
    );
  });
  return notice;
}

export function notices() {
  return el('div', { class: 'notices' }, simulationNotice(), runNotice(), leaseNotice());
}

/** @param {Status} status */
export function problemsOf({ problems, outputs }) {
  return [
    ...problems,
    ...outputs
      .filter(({ tripped }) => tripped)
      .map(({ name, reason }) => ({ name: `${name} tripped`, text: reason ?? '' })),
  ];
}

export function problemList() {
  const list = el('ul', { class: 'problems', 'aria-label': 'Problems', hidden: true });

  onStatus(list, (status) => {
    const problems = bench.live ? problemsOf(status) : [];
    list.hidden = problems.length === 0;
    rebuild(list, problems, () => problems.map(({ name, text }) => warningItem(name, text)));
  });
  return list;
}
