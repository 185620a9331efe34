/* The pieces that panels are made of. */
import { el, rebuild, setAttributes, setOptionalText, setText, uniqueId } from '../core/dom.js';

/**
 * @import { Child } from '../core/dom.js'
 * @import { Label } from '../core/provenance.js'
 */

/* In characters. A longer one gets two columns. */
const LONG_FACT = 32;

/**
 * A titled region, which reports the outcome of the actions within it.
 * @param {string} title
 * @param {Child[]} tools What stands beside the title.
 * @param {Child[]} content
 */
export function panel(title, tools, ...content) {
  const id = uniqueId();
  return el(
    'section',
    { class: 'panel reports', 'aria-labelledby': id },
    el('div', { class: 'panel-head' }, el('h2', { id }, title), ...tools),
    ...content,
    outcome(),
  );
}

/** Where the actions within its parent, which has the class "reports", say how they went. */
export function outcome() {
  return el('p', { class: 'outcome', role: 'status' });
}

/** @param {Label} [label] */
export function tag(label) {
  const element = el('span', { class: 'tag' });
  setTag(element, label ?? null);
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {Label | null} label
 */
export function setTag(element, label) {
  setOptionalText(element, label?.text);
  setAttributes(element, { 'data-tone': label?.tone ?? false });
}

/** @param {Child[]} content */
export function hint(...content) {
  return el('p', { class: 'hint' }, ...content);
}

/** @param {Child[]} content */
export function row(...content) {
  return el('div', { class: 'row' }, ...content);
}

/**
 * @param {string} page
 * @param {string} [text]
 */
export function manualLink(page, text = 'Manual') {
  return el('a', { class: 'manual', href: `manual/${page}.html`, target: '_blank' }, text);
}

/**
 * @param {string} summary
 * @param {Child[]} content
 */
export function folded(summary, ...content) {
  return el('details', {}, el('summary', {}, summary), el('div', { class: 'stack' }, ...content));
}

/**
 * @param {string} lead
 * @param {string} text
 */
export function warningItem(lead, text) {
  return el(
    'li',
    { class: 'notice', 'data-tone': 'warn' },
    el('p', {}, el('strong', {}, `${lead}: `), text),
  );
}

/** @param {string} [kind] */
export function factList(kind = '') {
  return el('dl', { class: `facts ${kind}` });
}

/**
 * @param {HTMLElement} list
 * @param {Record<string, string | false | null | undefined>} facts Those with no text are left out.
 */
export function setFacts(list, facts) {
  const known = Object.entries(facts).filter(([, text]) => text);
  rebuild(
    list,
    known.map(([name]) => name),
    () => known.map(([name]) => el('div', {}, el('dt', {}, name), el('dd'))),
  );
  known.forEach(([, text], index) => {
    const fact = list.children[index];
    setText(fact.children[1], String(text));
    fact.classList.toggle('wide', String(text).length > LONG_FACT);
  });
}

/**
 * @param {string} kind
 * @param {string[]} headings
 * @param {HTMLTableSectionElement} body
 */
export function table(kind, headings, body) {
  return el(
    'table',
    { class: kind },
    el('thead', {}, el('tr', {}, ...headings.map((text) => el('th', { scope: 'col' }, text)))),
    body,
  );
}

/**
 * A box that scrolls, by keyboard too.
 * @param {string} label
 * @param {Child} content
 */
export function scroller(label, content) {
  return el('div', { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': label }, content);
}

/**
 * Gives a table `count` rows. It keeps those that it has, and so the keyboard's focus in them.
 * @param {HTMLTableSectionElement} body
 * @param {number} count
 * @param {(index: number) => HTMLTableRowElement} makeRow
 */
export function keepRows(body, count, makeRow) {
  while (body.rows.length > count) body.deleteRow(-1);
  while (body.rows.length < count) body.append(makeRow(body.rows.length));
  return [...body.rows];
}

/** @param {number} count */
export function cells(count) {
  return Array.from({ length: count }, () => el('td'));
}
