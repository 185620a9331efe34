/* Debian's dygraphs, which the page loads as a plain script. */

/**
 * @typedef {typeof import('dygraphs').default & {PLUGINS: unknown[], Plugins: {Legend: unknown}}} Library
 */

/** @type {Library | undefined} */
export const Dygraph = Reflect.get(window, 'Dygraph');

/* Its legend sets a style attribute, which the page's content security policy forbids. */
if (Dygraph) {
  const { Legend } = Dygraph.Plugins;
  Dygraph.PLUGINS = Dygraph.PLUGINS.filter((plugin) => plugin !== Legend);
}
