/* Light, dark, or as the system has it. */
import { refresh } from '../core/bench.js';
import { el } from '../core/dom.js';
import { recall, remember } from '../core/preferences.js';

const THEMES = ['auto', 'light', 'dark'];

export function themeButton() {
  const element = el('button', { type: 'button', class: 'quiet' });
  let index = Math.max(0, THEMES.indexOf(recall('theme') ?? ''));
  const apply = () => {
    document.documentElement.dataset.theme = THEMES[index];
    element.textContent = `Theme: ${THEMES[index]}`;
    refresh();
  };

  element.addEventListener('click', () => {
    index = (index + 1) % THEMES.length;
    remember('theme', THEMES[index]);
    apply();
  });
  apply();
  return element;
}
