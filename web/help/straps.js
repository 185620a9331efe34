/* Chooses straps for a pack that is being designed. */
import { bench, onStatus } from '../core/bench.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, numberInput, select, setChoices } from '../widgets/fields.js';
import { hint, panel, row } from '../widgets/parts.js';
import { strapChoices } from '../widgets/strap-chooser.js';

export function strapsPanel() {
  const [chip, capacity, sense] = [select(), numberInput({ min: 1 }), numberInput({ min: 0 })];
  const choices = strapChoices();
  const element = panel(
    'Choose straps',
    [],
    hint(
      'Straps are pins that are tied low, tied high or left open. They set what a new chip takes for full.',
    ),
    form(
      () =>
        choices.show({ chip: chip.value, capacity_mah: capacity.value, sense_mohm: sense.value }),
      row(
        field('Chip', chip),
        field('Capacity, mAh', capacity),
        field('Sense resistor, mΩ', sense),
        submitButton('Find straps'),
      ),
    ),
    choices.element,
  );

  onStatus(element, () => {
    setChoices(
      chip,
      bench.chips.map(({ name }) => name),
    );
  });
  return element;
}
