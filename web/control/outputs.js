/* The outputs, their interlocks, and the limits that trip those. */
import { get, send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, rebuild, setAttributes, setText } from '../core/dom.js';
import { duration, fixed, quantity, series } from '../core/format.js';
import { poll } from '../core/poll.js';
import { simulatedLabel } from '../core/provenance.js';
import { button, buttonGroup, setPressed } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { factList, hint, manualLink, panel, setFacts, table, tag } from '../widgets/parts.js';

/** @import { Output } from '../core/types.js' */

/**
 * @param {Output} output
 * @param {boolean} on
 */
async function flip({ name, simulated, interlocked, warning }, on) {
  if (
    on &&
    interlocked &&
    !simulated &&
    !(await askFirst(
      `Switch the ${name} on?`,
      `Current will flow in the real pack. ${warning ?? ''}`,
      'Switch on',
    ))
  )
    return;
  await send('PUT', `/outputs/${encodeURIComponent(name)}`, { on });
}

/** @param {Output} output */
function interlockText({ interlocked, tripped, reason, warning }) {
  return series(tripped ? '✕ Tripped' : interlocked ? 'Armed' : 'None', reason, warning);
}

/**
 * On and Off are two buttons, so that a press means the same whatever has happened just before.
 * @param {Output} output
 */
function outputRow(output) {
  const [state, interlock] = [el('td', { class: 'output-state' }), el('td', { class: 'live' })];
  const [off, on] = [false, true].map((wanted) =>
    button(wanted ? 'On' : 'Off', () => flip(output, wanted)),
  );
  const element = el(
    'tr',
    {},
    el(
      'th',
      { scope: 'row' },
      output.name,
      ' ',
      tag(output.simulated ? simulatedLabel() : { text: `line ${output.line}`, tone: 'plain' }),
    ),
    state,
    el('td', {}, buttonGroup(`Switch ${output.name}`, [off, on])),
    interlock,
  );

  /** @param {Output} now */
  function show(now) {
    Object.assign(output, now);
    setText(state, !bench.live ? 'unknown' : now.on ? '● on' : '○ off');
    setText(interlock, interlockText(now));
    setPressed(on, bench.live && now.on);
    setPressed(off, bench.live && !now.on);
    setAttributes(element, { 'data-state': now.tripped && 'bad' });
  }
  return { element, show };
}

/** A scenario would switch them on again, so it is stopped too. */
async function allOff() {
  const { outputs = [], run } = bench.status ?? {};
  await Promise.all(outputs.map((output) => flip(output, false)));
  if (run?.kind !== 'scenario') return 'All outputs are off.';
  await send('POST', `/runs/${run.id}/stop`);
  return 'All outputs are off, and the run has been stopped.';
}

/** @param {boolean} brief Without the limits, and hidden on a bench that has no outputs. */
export function outputsPanel(brief) {
  const [body, limits] = [el('tbody'), factList('narrow')];
  const list = table('outputs', ['Output', 'State', 'Switch', 'Interlock'], body);
  const none = hint('This bench has no outputs. Name them under [outputs] in its settings.');
  const offButton = button('All off', allOff, { class: 'danger' });
  const element = panel('Outputs', [manualLink('outputs'), offButton], list, none, limits);
  /** @type {ReturnType<typeof outputRow>[]} */
  let rows = [];

  poll(
    element,
    { changed: ({ chip, straps }) => [chip, straps, bench.revision], wanted: () => !brief },
    async () => {
      /** @type {{limits: Record<string, number>, outputs: Output[]}} */
      const { limits: limit, outputs } = await get('/outputs');
      setFacts(
        limits,
        outputs.some(({ interlocked }) => interlocked)
          ? {
              'Cell limits': `${fixed(limit.cell_min_v, 2)} to ${quantity(limit.cell_max_v, 'V', 2)}`,
              'No pack below': `${quantity(limit.cell_detect_v, 'V', 2)} a cell`,
              'Current limit': quantity(limit.current_max_ma, 'mA'),
              'Temperature limit': quantity(limit.temp_max_c, '°C'),
              'Longest time on': duration(limit.on_max_s),
            }
          : {},
      );
    },
  );
  onStatus(element, ({ outputs }) => {
    rebuild(
      body,
      outputs.map(({ name, line }) => [name, line]),
      () => {
        rows = outputs.map((output) => outputRow({ ...output }));
        return rows.map((line) => line.element);
      },
    );
    rows.forEach((line, index) => line.show(outputs[index]));
    list.hidden = outputs.length === 0;
    offButton.hidden = list.hidden;
    element.hidden = brief && list.hidden;
    none.hidden = outputs.length > 0;
  });
  return element;
}
