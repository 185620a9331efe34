/* A chip and the levels of its straps, as fields. */
import { bench } from '../core/bench.js';
import { el, rebuild, setText } from '../core/dom.js';
import { field, follow, select, setChoices } from './fields.js';
import { hint, row } from './parts.js';

/** @import { Straps } from '../core/types.js' */

/** @type {Record<string, string>} */
const LEVELS = { Z: 'Z (open)', L: 'L (low)', H: 'H (high)' };

export function chipPicker() {
  const [name, help, pins] = [select(), hint(), el('div', { class: 'pins' })];
  /** @type {Map<string, HTMLSelectElement>} */
  const levels = new Map();

  function listChips() {
    setChoices(
      name,
      bench.chips.map((chip) => chip.name),
    );
  }

  function showPins() {
    const chip = bench.chips.find((each) => each.name === name.value);
    if (!chip) return;
    setText(help, chip.help);
    rebuild(pins, chip.name, () => {
      levels.clear();
      return chip.pins.map((pin) => {
        const level = select(pin.levels.map((each) => [each, LEVELS[each] ?? each]));
        levels.set(pin.name, level);
        return el('div', { class: 'pin' }, field(pin.name, level), hint(pin.help));
      });
    });
  }

  name.addEventListener('change', showPins);
  return {
    element: el('div', { class: 'stack' }, row(field('Chip', name), help), pins),
    value: () => ({
      chip: name.value,
      straps: Object.fromEntries([...levels].map(([pin, level]) => [pin, level.value])),
    }),
    /**
     * A strap that is left out is open.
     * @param {string} chip
     * @param {Straps} straps
     */
    set(chip, straps) {
      listChips();
      name.value = chip;
      showPins();
      for (const [pin, level] of levels) level.value = straps[pin] ?? 'Z';
    },
    /**
     * The same, but only in the fields that the user has left alone.
     * @param {string} chip
     * @param {Straps} straps
     */
    follow(chip, straps) {
      listChips();
      follow(name, chip);
      showPins();
      if (name.value === chip) for (const [pin, level] of levels) follow(level, straps[pin]);
    },
  };
}
