/* Opens the view that the address names: #/dq, #/runs/12. */
import { refresh } from '../core/bench.js';

/** @typedef {{name: string, title: string, element: HTMLElement}} View */

export function route() {
  const [, view = '', item = ''] = location.hash.split('/');
  return { view, item };
}

/** The item, if it is a number. */
export function routeNumber() {
  return /^\d+$/.test(route().item) ? Number(route().item) : null;
}

/** @param {View[]} views The first is opened for an address that names none. */
export function startRouter(views) {
  const open = () => {
    const chosen = views.find(({ name }) => name === route().view) ?? views[0];
    scrollTo(0, 0);
    for (const view of views) view.element.hidden = view !== chosen;
    document.title = `${chosen.title} · bqbench`;
    refresh();
  };
  addEventListener('hashchange', open);
  open();
}
