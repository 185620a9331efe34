/* Makes and updates elements. Text only ever becomes text nodes, so nobody's text is markup. */

/**
 * @typedef {Record<string, string | number | boolean>} Attributes
 * @typedef {Node | string} Child
 */

/**
 * Sets those that differ. True is an attribute without a value, and false is none.
 * @param {Element} element
 * @param {Attributes} attributes
 */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'boolean') element.toggleAttribute(name, value);
    else if (element.getAttribute(name) !== String(value))
      element.setAttribute(name, String(value));
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/**
 * Leaves the same text alone, which keeps a selection in it and spares a layout.
 * @param {Element} element
 * @param {string} text
 * @returns {boolean} Whether it changed.
 */
export function setText(element, text) {
  const changed = element.textContent !== text;
  if (changed) element.textContent = text;
  return changed;
}

/**
 * Hides the element while it has nothing to say.
 * @param {HTMLElement} element
 * @param {string | null | undefined} text
 */
export function setOptionalText(element, text) {
  setText(element, text ?? '');
  element.hidden = !text;
}

/** @type {WeakMap<Element, string>} */
const builtFrom = new WeakMap();

/**
 * Builds an element's children anew, but only when `source` is not what they were built from.
 * @param {Element} element
 * @param {unknown} source
 * @param {() => Child[]} build
 */
export function rebuild(element, source, build) {
  const key = JSON.stringify(source);
  if (builtFrom.get(element) === key) return;
  builtFrom.set(element, key);
  element.replaceChildren(...build());
}

let idCount = 0;

export function uniqueId() {
  return `id-${++idCount}`;
}
