/* The form that opens under a register to write it. Live updates never touch it. */
import { send } from '../core/api.js';
import { bench } from '../core/bench.js';
import { el } from '../core/dom.js';
import { hex, quantity } from '../core/format.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { askFirst, reachesRealChip } from '../widgets/dialogs.js';
import { field, select, textInput } from '../widgets/fields.js';
import { outcome, row } from '../widgets/parts.js';
import { presentValue } from './register-lines.js';

/** @import { Line } from './register-lines.js' */

/** @type {Record<string, string>} */
export const TARGET_NAMES = { emu: 'the emulation', dut: 'the chip', both: 'both' };

export function targetSelect() {
  return select(Object.entries(TARGET_NAMES));
}

/**
 * @param {string} text
 * @param {string} unit
 */
function bodyFor(text, unit) {
  /* The daemon judges a byte, and says what is wrong with it. */
  if (unit !== 'mAh') return { value: text.replace(/^([\da-f]+)h$/i, '0x$1') };
  if (!/^\d+(\.\d+)?$/.test(text)) throw new Error('Give a number of mAh, such as 800 or 812.5.');
  return { mah: Number(text) };
}

/**
 * @param {Line} line
 * @param {'emu' | 'dut'} device
 * @param {number} columnCount
 * @param {(result: string) => void} close
 */
export function registerEditor(line, device, columnCount, close) {
  const value = textInput({ required: true, size: 8 });
  const unit = select(line.units.map((name) => [name, name === 'byte' ? 'byte: 5Ah or 90' : name]));
  const target = targetSelect();
  const fill = () => {
    value.value = presentValue(line, unit.value, bench.status?.[device]);
  };

  async function write() {
    const text = value.value.trim();
    const body = bodyFor(text, unit.value);
    if (
      reachesRealChip(target.value) &&
      !(await askFirst(
        'Write to the real chip?',
        `${line.name} will be set to ${text}${'mah' in body ? ' mAh' : ''}. ${line.help}`,
        'Write',
      ))
    )
      return;
    /** @type {{value: number, mah?: number}} */
    const reply = await send('PUT', `/${target.value}/registers/${line.name}`, body);
    const now = reply.mah === undefined ? hex(reply.value) : quantity(reply.mah, 'mAh');
    close(
      `Wrote ${line.name} of ${TARGET_NAMES[target.value]}${line.readable ? `: it reads ${now}` : ''}.`,
    );
  }

  const editor = form(
    write,
    row(
      field(`New ${line.name}`, value),
      field('As', unit),
      field('Write to', target),
      submitButton('Write'),
      button('Cancel', () => close('')),
    ),
    outcome(),
  );
  editor.classList.add('reports');
  editor.addEventListener('keydown', ({ key }) => {
    if (key === 'Escape') close('');
  });
  unit.addEventListener('change', () => {
    if (!value.matches('.edited')) fill();
  });
  target.value = device;
  target.disabled = !bench.status?.dut;
  fill();
  return {
    element: el('tr', { class: 'editor' }, el('td', { colspan: columnCount }, editor)),
    focus() {
      value.focus();
      value.select();
    },
  };
}
