/* What the page knows of the bench, whether that is still true, and who wants to be told. */
import { ApiError, get, samplingHasStopped } from './api.js';
import { errorText } from './format.js';
import { readEvents } from './stream.js';

/** @import { Chip, Status } from './types.js' */

/* The daemon sends a status twice a second at the least. */
const STALE_AFTER_MS = 1500;
const GIVE_UP_AFTER_MS = 5000;
const RETRY_MS = 500;
const HEALTH_PERIOD_MS = 2000;
const UNAUTHORIZED = 401;
const SILENT = 'The daemon is not answering.';
const HUNG = 'The daemon answers, but its sampling has stopped. Restart it.';

export const bench = {
  /** @type {Status | null} The last one heard. */
  status: null,
  /** @type {Chip[]} */
  chips: [],
  /** Whether `status` is the present. */
  live: false,
  /** Why it is not; empty while connecting. */
  trouble: '',
  heardAt: 0,
  /** Rises with each event and each connection: whenever what was fetched may be out of date. */
  revision: 0,
};

/** @type {(() => void)[]} */
const painters = [];
let paintIsDue = false;
let hung = false;

function paint() {
  paintIsDue = false;
  document.body.classList.toggle('stale', !bench.live);
  document.body.classList.toggle('blank', !bench.status);
  for (const painter of painters) {
    /* A fault in one panel must not leave the others frozen. */
    try {
      painter();
    } catch (error) {
      reportError(error);
    }
  }
}

/** Repaints before the next frame, however many changes come until then. */
export function refresh() {
  if (!paintIsDue) requestAnimationFrame(paint);
  paintIsDue = true;
}

/** For a change to what the store holds, of which the daemon sends no event. */
export function reload() {
  bench.revision++;
  refresh();
}

/** @param {() => void} painter Called on every change, even before the first status. */
export function onChange(painter) {
  painters.push(painter);
}

/** @param {Element} element */
export function isInOpenView(element) {
  return !element.closest('.view[hidden]');
}

/**
 * Calls `painter` on every change while the element's view is open.
 * @param {Element} element
 * @param {(status: Status, chip: Chip) => void} painter
 */
export function onStatus(element, painter) {
  onChange(() => {
    const { status, chips } = bench;
    const chip = chips.find(({ name }) => name === status?.chip);
    if (status && chip && isInOpenView(element)) painter(status, chip);
  });
}

/** @param {string} trouble */
function lose(trouble) {
  Object.assign(bench, { live: false, trouble });
  refresh();
}

/** Follows the daemon until the stream ends, falls silent, or the page is hidden. */
async function follow() {
  const connection = new AbortController();
  const { signal } = connection;
  let timer = 0;
  const expectMore = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      lose(SILENT);
      timer = setTimeout(() => connection.abort(), GIVE_UP_AFTER_MS - STALE_AFTER_MS);
    }, STALE_AFTER_MS);
  };

  /* A browser opens only six connections to a host, so a hidden tab gives its own back. */
  document.addEventListener('visibilitychange', () => connection.abort(), { signal });
  try {
    expectMore();
    bench.chips = /** @type {{chips: Chip[]}} */ (await get('/chips')).chips;
    bench.revision++;
    await readEvents(signal, (type, data) => {
      expectMore();
      if (type === 'status') {
        bench.status = JSON.parse(data);
        Object.assign(bench, { live: !hung, trouble: hung ? HUNG : '' });
        if (!hung) bench.heardAt = Date.now();
      } else {
        bench.revision++;
      }
      refresh();
    });
  } finally {
    clearTimeout(timer);
    connection.abort();
  }
}

/* The stream goes on repeating the last status of a bench whose own thread has hung. */
async function watchHealth() {
  if (bench.live || bench.trouble === HUNG) hung = await samplingHasStopped().catch(() => hung);
  setTimeout(watchHealth, HEALTH_PERIOD_MS);
}

/**
 * Stays connected for as long as the page is open.
 * @param {(refusal: string) => Promise<void>} askForToken
 */
export async function connect(askForToken) {
  paint();
  watchHealth();
  for (;;) {
    if (document.hidden) {
      lose('');
      await new Promise((resolve) => {
        document.addEventListener('visibilitychange', resolve, { once: true });
      });
    }
    const error = await follow().catch((/** @type {unknown} */ thrown) => thrown);
    if (error instanceof ApiError && error.status === UNAUTHORIZED) {
      lose('This bench needs its token.');
      await askForToken(error.message);
    } else if (!document.hidden) {
      lose(error instanceof ApiError ? errorText(error) : SILENT);
      await new Promise((resolve) => {
        setTimeout(resolve, RETRY_MS);
      });
    }
  }
}
