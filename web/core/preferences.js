/* What the browser remembers for this bench. Where it may store nothing, this page remembers. */

const PREFIX = 'bqbench.';
/** @type {Map<string, string | null>} */
const unstored = new Map();

/** @param {string} name */
export function recall(name) {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return unstored.get(name) ?? null;
  }
}

/**
 * @param {string} name
 * @param {string | null} value Null forgets it.
 */
export function remember(name, value) {
  try {
    if (value === null) localStorage.removeItem(PREFIX + name);
    else localStorage.setItem(PREFIX + name, value);
  } catch {
    unstored.set(name, value);
  }
}
