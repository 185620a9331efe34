/* A device's LED bar, and its EMPTY pin if it has one. */
import { el, rebuild, setAttributes, setText } from '../core/dom.js';

/** @import { Chip, Device } from '../core/types.js' */

/** @param {string} name */
export function ledBar(name) {
  const title = el('span', { class: 'led-title' }, name);
  const bar = el('div', { class: 'led-bar', role: 'img' });
  const element = el('div', { class: 'led-row' }, title, bar);

  /**
   * @param {Chip} chip
   * @param {Device | null} device Null while its state is not known.
   * @param {boolean} inferred
   */
  function show(chip, device, inferred) {
    const names = Array.from({ length: chip.led_count }, (_, index) => `SEG${index + 1}`);
    const states = names.map((_, index) => device?.leds?.[index] ?? 'unknown');
    if (chip.has_empty_pin) {
      const known = typeof device?.empty === 'boolean';
      names.push('EMPTY');
      states.push(known ? (device.empty ? 'on' : 'off') : 'unknown');
    }
    rebuild(bar, names, () =>
      names.map((pin, index) =>
        index < chip.led_count
          ? el('span', { class: 'led', title: pin }, String(index + 1))
          : el('span', { class: 'led empty-pin' }, pin),
      ),
    );
    states.forEach((state, index) => setAttributes(bar.children[index], { 'data-state': state }));
    setText(title, inferred ? `${name}, inferred` : name);
    setAttributes(bar, {
      'aria-label': `${name} LEDs: ${names.map((pin, index) => `${pin} ${states[index]}`).join(', ')}`,
    });
  }
  return { element, show };
}
