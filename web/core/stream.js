/* Reads server-sent events through fetch, since an EventSource cannot send the token. */
import { request } from './api.js';

/**
 * Returns when the daemon ends the stream, and throws when it breaks.
 * @param {AbortSignal} signal
 * @param {(type: string, data: string) => void} receive
 */
export async function readEvents(signal, receive) {
  const { body } = await request('/events', { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const messages = (unfinished + chunk.value).split('\n\n');
    unfinished = messages.pop() ?? '';
    for (const message of messages) {
      const type = /^event: (.*)/m.exec(message);
      /* Not ".", which stops at U+2028, and a run's name may hold one. */
      const data = /(?:^|\n)data: ([^\n]*)/.exec(message);
      if (type && data) receive(type[1], data[1]);
    }
  }
}
