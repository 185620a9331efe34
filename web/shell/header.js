/* The bar that never scrolls away: the views, and whether what is shown is true and real. */
import { bench, onChange } from '../core/bench.js';
import { el, setAttributes, setOptionalText, setText } from '../core/dom.js';
import { dateAndTime } from '../core/format.js';
import { recall, remember } from '../core/preferences.js';
import { isAllSimulated, STALE } from '../core/provenance.js';
import { button } from '../widgets/actions.js';
import { setTag, tag } from '../widgets/parts.js';
import { problemsOf } from './notices.js';
import { themeButton } from './theme.js';

/**
 * @import { Label } from '../core/provenance.js'
 * @import { View } from './router.js'
 */

/** @returns {Label} */
function connectionLabel() {
  if (bench.live) return { text: 'live', tone: 'good' };
  return bench.status ? STALE : { text: 'connecting', tone: 'plain' };
}

function troubleText() {
  if (!bench.trouble || !bench.status) return bench.trouble;
  return `${bench.trouble} Values are from ${dateAndTime(bench.heardAt)}. Trying again…`;
}

/** @param {View[]} views */
export function header(views) {
  const links = views.map(({ name, title }) => el('a', { href: `#/${name}` }, title));
  const [pack, chip] = [el('span'), el('span')];
  const [problems, simulated, connection] = [tag(), tag(), tag()];
  const trouble = el('p', { class: 'trouble', role: 'alert', hidden: true });
  const lock = button(
    'Lock',
    () => {
      remember('token', null);
      location.reload();
    },
    { class: 'quiet', title: 'Forget the token' },
  );

  connection.id = 'connection';
  onChange(() => {
    const { status, live } = bench;
    const count = status && live ? problemsOf(status).length : 0;
    links.forEach((link, index) => {
      setAttributes(link, { 'aria-current': !views[index].element.hidden && 'page' });
    });
    setOptionalText(pack, status?.pack.name);
    setText(chip, status?.chip ?? '');
    setTag(
      problems,
      count ? { text: `${count} problem${count > 1 ? 's' : ''}`, tone: 'warn' } : null,
    );
    setTag(
      simulated,
      status?.simulated
        ? {
            text: isAllSimulated(status) ? 'Simulated bench' : 'partly simulated',
            tone: 'simulated',
          }
        : null,
    );
    setTag(connection, connectionLabel());
    setOptionalText(trouble, troubleText());
    lock.hidden = recall('token') === null;
  });
  return el(
    'header',
    {},
    el(
      'div',
      { class: 'bar' },
      el('h1', {}, 'bqbench'),
      el('nav', { 'aria-label': 'Views' }, ...links),
      el('span', { class: 'chip-name' }, pack, chip),
      problems,
      simulated,
      connection,
      themeButton(),
      lock,
    ),
    trouble,
  );
}
