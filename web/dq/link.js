/* How the DQ host has fared, and what can be sent by hand. */
import { get, send } from '../core/api.js';
import { onStatus } from '../core/bench.js';
import { capitalised, hex, quantity, words } from '../core/format.js';
import { poll } from '../core/poll.js';
import { chipKind } from '../core/provenance.js';
import { button, form, submitButton } from '../widgets/actions.js';
import { field, textInput } from '../widgets/fields.js';
import { factList, panel, row, setFacts, setTag, tag } from '../widgets/parts.js';

/**
 * @typedef {{realtime: boolean, frames: Record<string, number>, abandoned: number,
 *   worst_latency_us: number}} HostCounters
 */

const PERIOD_MS = 1000;

export function linkPanel() {
  const [source, list] = [tag(), factList('live narrow')];
  const name = textInput({
    required: true,
    size: 12,
    placeholder: 'NAC, or 03h',
    pattern: '\\s*\\w+\\s*',
  });
  const element = panel(
    'Link',
    [source],
    list,
    form(
      async () => {
        const what = name.value.trim().replace(/^([\da-f]{2})h$/i, '0x$1');
        /** @type {{name: string | null, address: number, value: number}} */
        const reply = await get(`/dut/registers/${what}`);
        return `${reply.name ?? hex(reply.address)} read ${hex(reply.value)} (${reply.value}).`;
      },
      row(
        field('Register or address', name),
        submitButton('Read'),
        button('Send a break', async () => {
          await send('POST', '/dut/break');
          return 'Sent a break.';
        }),
      ),
    ),
  );

  poll(element, { everyMs: PERIOD_MS, wanted: ({ dut }) => dut !== null }, async ({ dut }) => {
    const host = /** @type {{dq_host: HostCounters | null}} */ (await get('/diagnostics')).dq_host;
    setFacts(
      list,
      host
        ? {
            ...Object.fromEntries(
              Object.entries(host.frames).map(([result, count]) => [
                result === 'ok' ? 'Good frames' : capitalised(words(result)),
                `${count}`,
              ]),
            ),
            'Abandoned as late': `${host.abandoned}`,
            'Worst latency': dut?.via === 'gpio' && quantity(host.worst_latency_us, 'µs'),
            'Real-time priority': dut?.via === 'gpio' && (host.realtime ? 'yes' : 'no'),
          }
        : {},
    );
  });
  onStatus(element, ({ dut }) => {
    element.hidden = !dut || dut.via === 'listen';
    setTag(source, chipKind(dut));
  });
  return element;
}
