/* Labelled fields, which follow the bench only while the user leaves them alone. */
import { el, rebuild, uniqueId } from '../core/dom.js';

/**
 * @import { Attributes } from '../core/dom.js'
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control
 * @typedef {string | [value: string | number, text: string]} Choice
 */

/**
 * @param {string} label
 * @param {Control} control
 */
export function field(label, control) {
  control.id = uniqueId();
  return el('div', { class: 'field' }, el('label', { for: control.id }, label), control);
}

/** @param {Attributes} [attributes] */
export function numberInput(attributes = {}) {
  return el('input', { type: 'number', step: 'any', required: true, ...attributes });
}

/** @param {Attributes} [attributes] */
export function textInput(attributes = {}) {
  return el('input', { type: 'text', autocomplete: 'off', spellcheck: 'false', ...attributes });
}

/**
 * @param {HTMLSelectElement} element
 * @param {Choice[]} choices
 */
export function setChoices(element, choices) {
  rebuild(element, choices, () =>
    choices.map((choice) => {
      const [value, text] = typeof choice === 'string' ? [choice, choice] : choice;
      return el('option', { value, selected: String(value) === element.value }, text);
    }),
  );
}

/** @param {Choice[]} [choices] */
export function select(choices = []) {
  const element = el('select');
  setChoices(element, choices);
  return element;
}

/**
 * Shows the bench's value, unless the user is in the field or has an edit there not yet sent.
 * @param {Control} control
 * @param {string | number} value
 */
export function follow(control, value) {
  if (control.value !== String(value) && !control.matches(':focus, .edited')) {
    control.value = String(value);
  }
}

/**
 * Null while it is empty.
 * @param {HTMLInputElement} input
 */
export function optionalNumber(input) {
  return input.value === '' ? null : input.valueAsNumber;
}
