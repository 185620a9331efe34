/* What has happened on the bench lately. */
import { get } from '../core/api.js';
import { bench } from '../core/bench.js';
import { poll } from '../core/poll.js';
import { eventTable } from '../widgets/event-table.js';
import { panel } from '../widgets/parts.js';

/** @import { BenchEvent } from '../core/types.js' */

export function eventsPanel() {
  const events = eventTable('Recent events');
  const element = panel('Events', [], events.element);

  poll(element, { changed: () => bench.revision }, async () => {
    events.show(/** @type {{events: BenchEvent[]}} */ (await get('/events/recent')).events);
  });
  return element;
}
