/* Buttons and forms that act on the bench, and say how it went. */
import { el, setAttributes } from '../core/dom.js';
import { errorText } from '../core/format.js';

/**
 * @import { Attributes, Child } from '../core/dom.js'
 * @typedef {() => unknown} Action Gives, or resolves to, a string if it has something to report.
 */

const SUCCESS_SHOWN_MS = 8000;

/** Reports for the controls that have no room beside them. */
export const toast = el('div', { class: 'toast' }, el('p', { class: 'outcome', role: 'status' }));
toast.append(button('Dismiss', () => ''));

/** @type {WeakMap<Element, number>} */
const fadeTimers = new WeakMap();

/**
 * An error stays until the next action there.
 * @param {Element} origin
 * @param {string} text
 * @param {'good' | 'bad'} tone
 */
export function report(origin, text, tone) {
  const line = (origin.closest('.reports') ?? toast).querySelector(':scope > [role=status]');
  if (!line) return;
  line.textContent = text;
  setAttributes(line, { 'data-tone': tone });
  clearTimeout(fadeTimers.get(line));
  if (tone === 'bad') line.scrollIntoView({ block: 'nearest' });
  else
    fadeTimers.set(
      line,
      setTimeout(() => line.replaceChildren(), SUCCESS_SHOWN_MS),
    );
}

/**
 * Does one action at a time. Its control is not disabled meanwhile, as that would drop the focus.
 * @param {HTMLElement} origin
 * @param {Action} action
 */
export async function act(origin, action) {
  if (origin.classList.contains('busy')) return;
  origin.classList.add('busy');
  report(origin, '', 'good');
  try {
    const result = await action();
    if (typeof result === 'string') report(origin, result, 'good');
  } catch (error) {
    report(origin, errorText(error), 'bad');
  }
  origin.classList.remove('busy');
}

/**
 * @param {string} text
 * @param {Action} action
 * @param {Attributes} [attributes]
 */
export function button(text, action, attributes = {}) {
  const element = el('button', { type: 'button', ...attributes }, text);
  element.addEventListener('click', () => act(element, action));
  return element;
}

/**
 * @param {string} text
 * @param {Attributes} [attributes]
 */
export function submitButton(text, attributes = {}) {
  return el('button', { type: 'submit', class: 'primary', ...attributes }, text);
}

/**
 * @param {Element} element
 * @param {boolean} pressed
 */
export function setPressed(element, pressed) {
  setAttributes(element, { 'aria-pressed': String(pressed) });
}

/**
 * @param {string} label
 * @param {HTMLElement[]} buttons
 */
export function buttonGroup(label, buttons) {
  return el('div', { class: 'segmented', role: 'group', 'aria-label': label }, ...buttons);
}

/**
 * @param {Action} action
 * @param {Child[]} content
 */
export function form(action, ...content) {
  const element = el('form', {}, ...content);
  element.addEventListener('input', ({ target }) => {
    if (target instanceof HTMLElement) target.classList.add('edited');
  });
  element.addEventListener('submit', (event) => {
    event.preventDefault();
    act(element, async () => {
      const sent = element.querySelectorAll('.edited');
      const result = await action();
      for (const control of sent) control.classList.remove('edited');
      return result;
    });
  });
  return element;
}
