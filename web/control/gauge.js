/* Which chip is emulated, how it is strapped, and what that selects. */
import { get, send } from '../core/api.js';
import { bench, onStatus, refresh } from '../core/bench.js';
import { el, rebuild, setText } from '../core/dom.js';
import { quantity, strapList } from '../core/format.js';
import { poll } from '../core/poll.js';
import { form, submitButton } from '../widgets/actions.js';
import { askFirst } from '../widgets/dialogs.js';
import { field, follow, select, setChoices } from '../widgets/fields.js';
import { factList, hint, panel, row, setFacts } from '../widgets/parts.js';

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
    Pack: `${gauge.cells} cells, ${gauge.chemistry}, ${gauge.sense_mohm} mΩ`,
  };
}

export function gaugePanel() {
  const [chipName, chipHelp, pins, list] = [
    select(),
    hint(),
    el('div', { class: 'pins' }),
    factList(),
  ];
  /** @type {Map<string, HTMLSelectElement>} */
  const levels = new Map();
  /** @type {Gauge | null} */
  let gauge = null;

  async function powerOn() {
    if (
      !bench.status?.inputs.simulated &&
      !(await askFirst(
        'Power the emulation on afresh?',
        'It will forget what it has counted and learned, and every output will drop.',
        'Power on',
      ))
    )
      return '';
    const straps = Object.fromEntries([...levels].map(([pin, level]) => [pin, level.value]));
    await send('PUT', '/gauge', { chip: chipName.value, straps });
    return `Powered on as a ${chipName.value}.`;
  }

  const element = panel(
    'Chip and straps',
    [],
    form(
      powerOn,
      row(field('Chip', chipName), chipHelp),
      pins,
      row(submitButton('Power on afresh'), hint('The emulation and a simulated chip start again.')),
    ),
    list,
  );

  chipName.addEventListener('change', refresh);
  poll(element, { changed: ({ chip, straps }) => [chip, straps] }, async () => {
    gauge = await get('/gauge');
  });
  onStatus(element, (status, present) => {
    setChoices(
      chipName,
      bench.chips.map(({ name }) => name),
    );
    follow(chipName, status.chip);
    const chip = bench.chips.find(({ name }) => name === chipName.value) ?? present;
    setText(chipHelp, chip.help);
    rebuild(pins, chip.name, () => {
      levels.clear();
      return chip.pins.map(({ name, levels: choices, help }) => {
        const level = select(choices);
        levels.set(name, level);
        return el('div', { class: 'pin' }, field(name, level), hint(help));
      });
    });
    if (chip === present) for (const [pin, level] of levels) follow(level, status.straps[pin]);
    if (gauge) setFacts(list, facts(gauge, status));
  });
  return element;
}
