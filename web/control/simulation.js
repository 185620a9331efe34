/* What is really in the simulated pack, and its charger. */
import { get, send } from '../core/api.js';
import { bench, onStatus, refresh, reload } from '../core/bench.js';
import { setText } from '../core/dom.js';
import { words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { field, follow, numberInput, select, setChoices } from '../widgets/fields.js';
import { hint, manualLink, panel, row } from '../widgets/parts.js';

/**
 * @typedef {{chip: string, charger: string, chargers: {name: string, help: string}[]} &
 *   Record<keyof typeof NUMBERS, number>} Simulation
 */

const PERIOD_MS = 2000;
const NUMBERS = {
  capacity_mah: 'True capacity, mAh',
  charge_pct: 'Charge, %',
  resistance_mohm: 'Resistance, mΩ',
  weak_cell_pct: 'Weakest cell, %',
  charge_ma: 'Charger, mA',
  load_ma: 'Load, mA',
};

export function simulationPanel() {
  const numbers = /** @type {(keyof typeof NUMBERS)[]} */ (Object.keys(NUMBERS)).map((key) => ({
    key,
    input: numberInput(),
  }));
  const [chip, charger, help] = [select(), select(), hint()];
  /** @type {Simulation | null} */
  let world = null;

  /** @param {object} more Beside the fields that were edited; the rest go on following the pack. */
  async function change(more) {
    const edited = [...numbers, { key: 'chip', input: chip }, { key: 'charger', input: charger }]
      .filter(({ input }) => input.classList.contains('edited'))
      .map(({ key, input }) => [
        key,
        input instanceof HTMLInputElement ? input.valueAsNumber : input.value,
      ]);
    world = await send('PUT', '/simulation', { ...Object.fromEntries(edited), ...more });
    reload();
    return 'The pack has been changed.';
  }

  const element = panel(
    'What is in the pack',
    [manualLink('simulation')],
    form(
      () => change({}),
      row(
        ...numbers.map(({ key, input }) => field(NUMBERS[key], input)),
        field('Its chip', chip),
        field('Kind of charger', charger),
      ),
      help,
      row(
        submitButton('Change the pack'),
        button('Fit new cells', () => change({ new_cells: true }), {
          title: 'The chip loses its supply, and with it its registers',
        }),
      ),
    ),
  );

  charger.addEventListener('change', refresh);
  poll(
    element,
    { everyMs: PERIOD_MS, changed: () => bench.revision, wanted: ({ inputs }) => inputs.simulated },
    async () => {
      world = await get('/simulation');
    },
  );
  onStatus(element, ({ inputs }) => {
    element.hidden = !inputs.simulated;
    if (!world) return;
    setChoices(
      chip,
      bench.chips.map(({ name }) => name),
    );
    setChoices(
      charger,
      world.chargers.map(({ name }) => [name, words(name)]),
    );
    follow(chip, world.chip);
    follow(charger, world.charger);
    for (const { key, input } of numbers) follow(input, Number(world[key].toFixed(1)));
    setText(help, world.chargers.find(({ name }) => name === charger.value)?.help ?? '');
  });
  return element;
}
