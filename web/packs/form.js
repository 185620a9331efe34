/* The fields of a pack's record. */
import { bench } from '../core/bench.js';
import { el } from '../core/dom.js';
import { CHEMISTRIES } from '../core/format.js';
import { button } from '../widgets/actions.js';
import { chipPicker } from '../widgets/chip-picker.js';
import { field, numberInput, optionalNumber, select, textInput } from '../widgets/fields.js';
import { hint, row } from '../widgets/parts.js';
import { strapChoices } from '../widgets/strap-chooser.js';

/** @import { PackFields } from '../core/types.js' */

export function packFields() {
  const inputs = {
    name: textInput({ required: true, size: 22 }),
    cells: numberInput({ min: 1, step: 1 }),
    chemistry: select(Object.entries(CHEMISTRIES)),
    capacity_mah: numberInput({ required: false, min: 1, placeholder: 'unknown' }),
    sense_mohm: numberInput({ min: 0 }),
    notes: el('textarea', { rows: 2 }),
  };
  const picker = chipPicker();
  const choices = strapChoices((straps) => picker.set(picker.value().chip, straps));
  const suggest = button('Which straps would suit?', () =>
    choices.show({
      chip: picker.value().chip,
      capacity_mah: inputs.capacity_mah.value,
      sense_mohm: inputs.sense_mohm.value,
    }),
  );

  return {
    element: el(
      'div',
      { class: 'stack' },
      row(
        field('Name', inputs.name),
        field('Cells in series', inputs.cells),
        field('Chemistry', inputs.chemistry),
        field('Rated capacity, mAh', inputs.capacity_mah),
        field('Sense resistor, mΩ', inputs.sense_mohm),
      ),
      hint(
        'The charger’s and the load’s limits follow from these, so check them against the pack.',
      ),
      picker.element,
      row(suggest),
      choices.element,
      field('Notes', inputs.notes),
    ),
    /** @returns {PackFields} */
    value: () => ({
      ...picker.value(),
      name: inputs.name.value,
      cells: inputs.cells.valueAsNumber,
      chemistry: inputs.chemistry.value,
      capacity_mah: optionalNumber(inputs.capacity_mah),
      sense_mohm: inputs.sense_mohm.valueAsNumber,
      notes: inputs.notes.value,
    }),
    /** @param {Partial<Record<keyof PackFields, unknown>> & Pick<Partial<PackFields>, 'chip' | 'straps'>} pack Those left out stay. */
    set(pack) {
      for (const [key, input] of Object.entries(inputs))
        if (key in pack) input.value = String(Reflect.get(pack, key) ?? '');
      picker.set(pack.chip ?? bench.chips[0].name, pack.straps ?? {});
      choices.element.hidden = true;
    },
  };
}
