/* Uploads a logic analyser's capture, to be decoded. */
import { query, send } from '../core/api.js';
import { el } from '../core/dom.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, textInput } from '../widgets/fields.js';
import { hint, manualLink, panel, row, warningItem } from '../widgets/parts.js';

/**
 * @import { Trace } from '../core/types.js'
 * @typedef {Trace & {text: string, warnings: string[]}} Decoded
 */

/** @param {(name: string, trace: Trace) => void} show */
export function capturePanel(show) {
  const file = el('input', { type: 'file', required: true });
  const channel = textInput({ placeholder: 'detect', size: 8 });
  const warnings = el('ul', { class: 'problems', 'aria-label': 'Warnings' });
  const summary = el('p');

  async function decode() {
    const capture = file.files?.[0];
    if (!capture) return;
    for (const part of [summary, warnings]) part.replaceChildren();
    /** @type {Decoded} */
    const decoded = await send('POST', `/dq/decode?${query({ channel: channel.value })}`, capture);
    summary.append(`${capture.name}: ${decoded.text}`);
    warnings.append(...decoded.warnings.map((text) => warningItem('Warning', text)));
    show(capture.name, decoded);
  }

  return panel(
    'Decode a capture',
    [manualLink('captures')],
    hint('A VCD or CSV file from a logic analyser, as sigrok and Saleae save them.'),
    form(
      decode,
      row(field('Capture file', file), field('Channel', channel), submitButton('Decode')),
    ),
    summary,
    warnings,
  );
}
