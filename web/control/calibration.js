/* Calibrating an ADC's front end against known values. */
import { get, send } from '../core/api.js';
import { bench, onStatus } from '../core/bench.js';
import { fixed, quantity } from '../core/format.js';
import { poll } from '../core/poll.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { field, numberInput } from '../widgets/fields.js';
import { factList, hint, panel, row, setFacts } from '../widgets/parts.js';

/** @param {object} known */
async function calibrate(known) {
  await send('POST', '/calibration', known);
  return 'Calibrated.';
}

/**
 * @param {string} key
 * @param {string} label
 * @param {string} verb
 */
function knownValueForm(key, label, verb) {
  const value = numberInput();
  return form(
    () => calibrate({ [key]: value.valueAsNumber }),
    row(field(label, value), submitButton(verb, { class: '' })),
  );
}

async function zero() {
  return (
    (await askFirst(
      'Take this as zero?',
      'No current may be flowing in the sense resistor.',
      'Zero',
    )) && calibrate({ zero: true })
  );
}

async function forget() {
  return (
    (await askFirst(
      'Forget the calibration?',
      'The settings’ own scales and offset will hold again.',
      'Forget',
    )) && send('DELETE', '/calibration')
  );
}

export function calibrationPanel() {
  const list = factList('narrow');
  const element = panel(
    'Calibration',
    [],
    list,
    hint('Zero first, with no current. Then give what a meter reads, and keep it steady for 2 s.'),
    row(
      button('Zero', zero),
      knownValueForm('current_ma', 'Known current, mA', 'Set current'),
      knownValueForm('pack_v', 'Known pack voltage, V', 'Set voltage'),
      button('Forget', forget),
    ),
  );

  poll(
    element,
    { changed: () => bench.revision, wanted: ({ inputs }) => !inputs.simulated },
    async () => {
      /** @type {{calibrated: boolean, sr_scale: number, sr_offset_uv: number, sb_scale: number}} */
      const now = await get('/calibration');
      setFacts(list, {
        From: now.calibrated ? 'a calibration' : 'the settings',
        'SR offset': quantity(now.sr_offset_uv, 'µV', 1),
        'SR scale': fixed(now.sr_scale, 5),
        'SB scale': fixed(now.sb_scale, 5),
      });
    },
  );
  onStatus(element, ({ inputs }) => {
    element.hidden = inputs.simulated;
  });
  return element;
}
