/* Which chip is emulated, how it is strapped, and what that selects. */
import { get, send } from '../core/api.js';
import { bench, onStatus, reload } from '../core/bench.js';
import { quantity, strapList } from '../core/format.js';
import { poll } from '../core/poll.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { chipPicker } from '../widgets/chip-picker.js';
import { askFirst } from '../widgets/dialogs.js';
import { factList, hint, manualLink, panel, row, setFacts } from '../widgets/parts.js';

/** @import { Gauge, Status } from '../core/types.js' */

/**
 * @param {Gauge} gauge
 * @param {Status} status
 */
function facts(gauge, { chip, straps, dut }) {
  return {
    'In force': `${chip}, ${strapList(straps)}`,
    'Straps read from the chip': dut?.straps && strapList(dut.straps),
    'Programmed full count': `${gauge.pfc} counts, ${quantity(gauge.pfc_mah, 'mAh')}`,
    Scale: `${gauge.counts_per_mvh} counts per mVh`,
    Display: gauge.display,
    'Self-discharge': gauge.self_discharge_days ? `NAC/${gauge.self_discharge_days} a day` : 'none',
    'After a reset': gauge.full_on_reset ? 'full' : 'empty',
    'Open points, settled': gauge.open_points_line,
    Pack: `${gauge.cells} cells, ${gauge.chemistry}, ${gauge.sense_mohm} mΩ`,
  };
}

export function gaugePanel() {
  const [picker, list] = [chipPicker(), factList()];
  /** @type {Gauge | null} */
  let gauge = null;

  async function restart() {
    if (
      !bench.status?.inputs.simulated &&
      !(await askFirst(
        'Restart the emulation?',
        'It will forget what it has counted and learned, and every output will drop.',
        'Restart',
      ))
    )
      return '';
    const chosen = picker.value();
    await send('PUT', '/gauge', chosen);
    return `The emulation has restarted as a ${chosen.chip}.`;
  }

  const forget = button('Forget the open points', async () => {
    await send('PUT', '/gauge', { open_points: '' });
    reload();
  });
  const element = panel(
    'Chip and straps',
    [manualLink('emulation')],
    form(
      restart,
      picker.element,
      row(
        submitButton('Restart the emulation'),
        hint('To say which chip a real pack has, use its record under Packs.'),
      ),
    ),
    list,
    row(forget),
  );

  poll(element, { changed: ({ chip, straps }) => [chip, straps, bench.revision] }, async () => {
    gauge = await get('/gauge');
  });
  onStatus(element, (status) => {
    picker.follow(status.chip, status.straps);
    forget.hidden = !gauge?.open_points_line;
    if (gauge) setFacts(list, facts(gauge, status));
  });
  return element;
}
