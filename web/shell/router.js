/* Opens the view that the address names: #/dq, #/runs/12. */
import { refresh } from '../core/bench.js';

/** @typedef {{name: string, title: string, element: HTMLElement}} View */

let opened = location.hash;

export function route() {
  const [, view = '', item = ''] = location.hash.split('/');
  return { view, item };
}

/** The item, if it is a number, once its view is open: a run’s number is no pack’s. */
export function routeNumber() {
  return location.hash === opened && /^\d+$/.test(route().item) ? Number(route().item) : null;
}

/** @param {View[]} views The first is opened for an address that names none. */
export function startRouter(views) {
  const open = () => {
    opened = location.hash;
    const chosen = views.find(({ name }) => name === route().view) ?? views[0];
    scrollTo(0, 0);
    for (const view of views) view.element.hidden = view !== chosen;
    document.title = `${chosen.title} · bqbench`;
    refresh();
  };
  addEventListener('hashchange', open);
  open();
}
