/* Measures the dashboard against its targets, and exits 1 if it misses one. */
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from './chromium.mjs';
import { Daemon } from './daemon.mjs';

const CHANGES = 100;
const LATENCY_TARGET_MS = 200;

const WEEK_S = 7 * 86400;
const OPENINGS = 5;
const OPEN_TARGET_MS = 1000;
const PEAKS_MA = [-4321, 3210];

const SOAK_S = Number(process.env.BQBENCH_SOAK_S ?? 120);
const SOAK_SPEED = 20000;
/* By then each chart has a point for every pixel, so that what grows after that is a leak. */
const HEAD_START_S = 40 * 86400;
const SOAK_ROUNDS = 12;
const GROWTH_TARGET_MB = 0.5;
const NODE_GROWTH_TARGET = 100;

const median = (values) => [...values].sort((one, other) => one - other)[values.length >> 1];

function report(met, text) {
  console.log(`${met ? 'met   ' : 'MISSED'} ${text}`);
  if (!met) process.exitCode = 1;
}

/** Runs in the page. Gives the time of day once a frame has been drawn with the text in it. */
function whenDrawn([selector, text]) {
  return new Promise((resolve) => {
    const look = () => {
      if (!document.querySelector(selector)?.textContent.includes(text))
        requestAnimationFrame(look);
      else setTimeout(() => resolve(Date.now()));
    };
    requestAnimationFrame(look);
  });
}

async function measureLatency(daemon, page) {
  const times = [];
  await daemon.put('/clock', { speed: 1 });
  await page.goto(`${daemon.url}`);
  await page.getByRole('img', { name: /^NAC in mAh/ }).waitFor();
  for (let change = 1; change <= CHANGES; change++) {
    const drawn = page.evaluate(whenDrawn, ['.tile-current .number', `+${100 + change}`]);
    /* Uneven pauses meet the stream and the polls in every phase. */
    await sleep(20 + ((change * 37) % 100));
    const sent = Date.now();
    await daemon.put('/inputs', { current_ma: 100 + change });
    times.push((await drawn) - sent);
  }
  const worst = Math.max(...times);
  report(
    worst <= LATENCY_TARGET_MS,
    `change to screen: median ${median(times)} ms, worst ${worst} ms of ${CHANGES} (target ${LATENCY_TARGET_MS} ms)`,
  );
}

/** A week of the pack's own cycles, with two peaks of a second each. */
async function recordWeek(daemon) {
  const { id } = await daemon.post('/runs', { name: 'a week', period_s: 1 });
  for (const peak of PEAKS_MA) {
    await daemon.advance(WEEK_S / 3 - 1);
    await daemon.put('/inputs', { current_ma: peak });
    await daemon.advance(1);
    await daemon.put('/inputs', { mode: 'cycle' });
  }
  await daemon.advance(WEEK_S / 3);
  return daemon.post(`/runs/${id}/stop`);
}

async function measureWeek(daemon, page) {
  const { id, samples } = await recordWeek(daemon);
  const times = [];
  for (let opening = 0; opening < OPENINGS; opening++) {
    await page.goto('about:blank');
    await page.goto(`${daemon.url}#/runs`);
    await page.getByRole('link', { name: 'a week' }).waitFor();
    const drawn = page.evaluate(whenDrawn, ['.view:not([hidden]) .chart-caption', 'to 7d']);
    const opened = Date.now();
    await page.evaluate((hash) => {
      location.hash = hash;
    }, `#/runs/${id}`);
    times.push((await drawn) - opened);
  }
  const worst = Math.max(...times);
  report(
    samples >= WEEK_S && worst <= OPEN_TARGET_MS,
    `opening a week of ${samples} samples: median ${median(times)} ms, worst ${worst} ms of ${OPENINGS} (target ${OPEN_TARGET_MS} ms)`,
  );
  const range = await page.getByRole('img', { name: /^Current in mA/ }).getAttribute('aria-label');
  report(
    range.replace('−', '-').endsWith(`min ${PEAKS_MA[0]}, max ${PEAKS_MA[1]}`),
    `its one-second peaks of ${PEAKS_MA.join(' and ')} mA are charted: ${range}`,
  );
}

async function memoryNow(tools) {
  await tools.send('HeapProfiler.collectGarbage');
  const [heap, dom] = await Promise.all([
    tools.send('Runtime.getHeapUsage'),
    tools.send('Memory.getDOMCounters'),
  ]);
  return { mb: heap.usedSize / 1e6, nodes: dom.nodes };
}

async function measureMemory(daemon, page) {
  const tools = await page.context().newCDPSession(page);
  const rounds = [];
  await page.goto(`${daemon.url}`);
  const { id } = await daemon.post('/runs', { name: 'soak', period_s: 600 });
  await daemon.advance(HEAD_START_S);
  await daemon.put('/clock', { speed: SOAK_SPEED });
  for (let round = 0; round < SOAK_ROUNDS; round++) {
    for (const [view, share] of [
      ['dq', 0.1],
      ['control', 0.1],
      [`runs/${id}`, 0.2],
      ['', 0.6],
    ]) {
      await page.evaluate((hash) => {
        location.hash = hash;
      }, `#/${view}`);
      await sleep((SOAK_S * 1000 * share) / SOAK_ROUNDS);
    }
    rounds.push(await memoryNow(tools), await memoryNow(tools));
  }
  const days = ((await daemon.get('/clock')).time_s - HEAD_START_S) / 86400;
  /* Code is compiled and tables fill in the first third. A reply in flight is no leak: take the least. */
  const third = rounds.length / 3;
  const [warm, last] = [rounds.slice(third, 2 * third), rounds.slice(2 * third)].map((some) => ({
    mb: Math.min(...some.map(({ mb }) => mb)),
    nodes: Math.min(...some.map(({ nodes }) => nodes)),
  }));
  report(
    last.mb - warm.mb <= GROWTH_TARGET_MB,
    `heap over ${days.toFixed(0)} simulated days in ${SOAK_S} s: ${warm.mb.toFixed(2)} MB in the middle third, ${last.mb.toFixed(2)} MB in the last (target: ${GROWTH_TARGET_MB} MB more at most)`,
  );
  report(
    last.nodes - warm.nodes <= NODE_GROWTH_TARGET,
    `DOM nodes: ${warm.nodes} in the middle third, ${last.nodes} in the last (target: ${NODE_GROWTH_TARGET} more at most)`,
  );
}

const MEASURES = { latency: measureLatency, week: measureWeek, memory: measureMemory };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);
if (!chosen.every((name) => name in MEASURES)) {
  console.error(`bench.mjs measures any of: ${Object.keys(MEASURES).join(', ')}`);
  process.exit(2);
}

const browser = await launchChromium();
try {
  console.log(
    `The dashboard at 1440x900 in headless Chromium ${browser.version()}, on the simulated bench`,
  );
  for (const name of chosen) {
    const daemon = new Daemon();
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.on('pageerror', (error) => report(false, `the page threw ${error.stack}`));
    try {
      await MEASURES[name](await daemon.start(), page);
    } finally {
      await page.close();
      await daemon.remove();
    }
  }
} finally {
  await browser.close();
}
