/* Where a newcomer starts: the everyday jobs. */
import { onStatus } from '../core/bench.js';
import { el, setAttributes } from '../core/dom.js';

export function jobLinks() {
  const [test, cells] = [
    el('a', {}, 'Identify and test a pack'),
    el('a', {}, 'I fitted new cells'),
  ];
  const element = el(
    'nav',
    { class: 'jobs', 'aria-label': 'Jobs' },
    test,
    cells,
    el('a', { href: '#/runs' }, 'Find an earlier run'),
  );

  onStatus(element, ({ pack }) => {
    setAttributes(test, { href: '#/packs/new' });
    setAttributes(cells, { href: `#/packs/${pack.id ?? 'cells'}` });
  });
  return element;
}
