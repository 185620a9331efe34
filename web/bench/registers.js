/* The registers of the emulation and the chip, side by side. */
import { send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { el, rebuild, setAttributes, setText } from '../core/dom.js';
import { signed, UNKNOWN } from '../core/format.js';
import { chipLabel, emulationLabel } from '../core/provenance.js';
import { button, report } from '../widgets/actions.js';
import { askFirst, reachesRealChip } from '../widgets/dialogs.js';
import { field } from '../widgets/fields.js';
import { manualLink, panel, row, setTag, tag } from '../widgets/parts.js';
import { latestComparison } from './compare.js';
import { registerEditor, TARGET_NAMES, targetSelect } from './register-editor.js';
import { linesOf } from './register-lines.js';

/**
 * @import { CompareRow, Device, Status } from '../core/types.js'
 * @import { Line } from './register-lines.js'
 */

const COLUMN_COUNT = 5;
/* A value that keeps changing stays lit, which is calmer than a flicker. */
const FLASH_MS = 1200;

/** A listener never drives the wire. */
function isListening() {
  return bench.status?.dut?.via === 'listen';
}

/** @type {HTMLElement | null} */
let openEditor = null;

/**
 * @param {Line} line
 * @param {'emu' | 'dut'} device
 * @param {HTMLElement} opener
 */
function edit(line, device, opener) {
  const editor = registerEditor(line, device, COLUMN_COUNT, (result) => {
    editor.element.remove();
    opener.focus();
    report(opener, result, 'good');
  });
  openEditor?.remove();
  openEditor = editor.element;
  opener.closest('tr')?.after(editor.element);
  editor.focus();
}

/**
 * @param {Line} line
 * @param {'emu' | 'dut'} device
 */
function valueCell(line, device) {
  const [raw, decoded] = [el('span', { class: 'raw' }), el('span', { class: 'decoded' })];
  const writable = line.units.length > 0;
  /** @type {HTMLElement} */
  const content = writable
    ? button('', () => edit(line, device, content), { class: 'value' })
    : el('span', { class: 'value' });
  const element = el('td', { class: `${device} ${line.readable ? 'live' : ''}` }, content);
  /** @type {number | null} */
  let shown = null;
  let flashTimer = 0;

  if (writable) {
    content.append(
      el('span', { class: 'unseen' }, `Edit ${line.name} of ${TARGET_NAMES[device]}: `),
    );
  }
  content.append(raw, ' ', decoded);

  /** @param {Device | null} state */
  function show(state) {
    const value = state && line.read(state);
    const texts = state && value !== null ? line.show(value, state) : [UNKNOWN, ''];
    setText(raw, line.readable ? texts[0] : '');
    setText(decoded, line.readable ? texts[1] : 'write only');
    setAttributes(content, {
      'data-zero': !value,
      disabled: writable && (!state || (device === 'dut' && isListening())),
    });
    if (value !== shown && value !== null && shown !== null) {
      setAttributes(content, { 'data-changed': true });
      clearTimeout(flashTimer);
      flashTimer = setTimeout(() => setAttributes(content, { 'data-changed': false }), FLASH_MS);
    }
    shown = value;
    return value;
  }
  return { element, show };
}

/** @param {CompareRow | undefined} judged */
function judgedBits(judged) {
  return judged && judged.verdict !== 'no_data' ? judged.mask : 0;
}

/**
 * How far the chip may be from the emulation. Unlike its ends, that is as true a moment later.
 * @param {Line} line
 * @param {CompareRow | undefined} judged The comparison's row for it, or for its parent.
 */
function allowanceText(line, judged) {
  if (!judged) return '';
  if (!(judgedBits(judged) & line.mask)) return 'not judged';
  if (line.parent || judged.low === null || judged.high === null) return '';
  const [least, most] = [judged.low - judged.emu, judged.high - judged.emu];
  if (least !== most) return `${signed(least)}…${signed(most)}`;
  return least === 0 ? 'exact' : signed(least);
}

/**
 * @param {Line} line
 * @param {Status} status
 * @param {boolean} differs
 * @param {CompareRow | undefined} judged
 * @returns {[state: string, text: string]}
 */
function judgement(line, { compare }, differs, judged) {
  if (!line.readable) return ['', ''];
  if (!bench.live || compare.verdict === 'no_data') return ['', line.parent ? '' : UNKNOWN];
  if (compare.diverged.includes(line.name)) return ['diverged', '✕ diverged'];
  if (differs) return ['differs', line.parent || !judgedBits(judged) ? '≠ differs' : '≈ within'];
  return ['', line.parent ? '' : '✓ same'];
}

/** @param {Line} line */
function registerRow(line) {
  const [emu, dut] = [valueCell(line, 'emu'), valueCell(line, 'dut')];
  const [verdict, allowance] = [
    el('span', { class: 'verdict' }),
    el('span', { class: 'allowance' }),
  ];
  const element = el(
    'tr',
    { class: line.parent ? 'part' : 'whole', 'data-name': line.name },
    el('th', { scope: 'row' }, line.name, ' ', el('small', {}, line.place)),
    emu.element,
    dut.element,
    el('td', { class: 'judged' }, verdict, ' ', allowance),
    el('td', { class: 'help' }, line.help),
  );

  /** @param {Status} status */
  function show(status) {
    const [one, other] = [emu.show(status.emu), dut.show(status.dut)];
    const used = line.parent ? -1 : line.mask;
    const differs = one !== null && other !== null && ((one ^ other) & used) !== 0;
    const rows =
      bench.live && status.compare.verdict !== 'no_data' ? latestComparison()?.registers : [];
    const judged = rows?.find(({ name }) => name === (line.parent ?? line.name));
    const [state, text] = judgement(line, status, differs, judged);
    setText(verdict, text);
    setText(allowance, allowanceText(line, judged));
    setAttributes(element, { 'data-state': state || false });
  }
  return { element, show };
}

/** @param {string} target */
async function reset(target) {
  if (
    reachesRealChip(target) &&
    !(await askFirst(
      'Reset the real chip?',
      'It will forget its charge count and the capacity that it has learned.',
      'Reset',
    ))
  )
    return '';
  /** @type {{warning?: string}} */
  const { warning } = await send('POST', `/${target}/reset`);
  if (warning) throw new Error(warning);
  return `Reset ${TARGET_NAMES[target]}.`;
}

export function registersPanel() {
  const [emuSource, dutSource, body, target] = [tag(), tag(), el('tbody'), targetSelect()];
  const headings = [
    ['Register'],
    ['Emulation ', emuSource],
    ['Chip ', dutSource],
    ['Verdict and allowance'],
    ['Meaning'],
  ];
  const element = panel(
    'Registers',
    [manualLink('glossary', 'What the names mean')],
    el(
      'table',
      { class: 'registers' },
      el(
        'thead',
        {},
        el('tr', {}, ...headings.map((parts) => el('th', { scope: 'col' }, ...parts))),
      ),
      body,
    ),
    row(
      field('Send the reset sequence to', target),
      button('Reset', () => reset(target.value)),
    ),
  );
  /** @type {ReturnType<typeof registerRow>[]} */
  let rows = [];

  target.value = 'both';
  onStatus(element, (status, chip) => {
    rebuild(body, chip.name, () => {
      rows = linesOf(chip).map(registerRow);
      return rows.map((line) => line.element);
    });
    for (const line of rows) line.show(status);
    setTag(emuSource, emulationLabel(status));
    setTag(dutSource, chipLabel(status.dut));
    target.disabled = !status.dut || isListening();
    if (target.disabled) target.value = 'emu';
  });
  return element;
}
