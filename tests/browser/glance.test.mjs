/* The readouts: that they follow the bench, and never pass for more than they are. */
import assert from 'node:assert/strict';
import { button, eventually, PI_SCREEN, shows, suite } from './harness.mjs';

const GONE = 'ERR_CONNECTION|ERR_INCOMPLETE_CHUNKED|ERR_EMPTY_RESPONSE|ERR_SOCKET|status of 503';

async function assertStale(ui) {
  await ui.connection('stale');
  await shows(ui.source('Current'), 'stale');
  await shows(ui.readout('Verdict'), 'Unknown');
  await shows(ui.readout('DQ link'), 'Unknown');
  await eventually(() => ui.leds('Chip'), 'unknown unknown unknown unknown unknown');
  for (const value of [
    ui.tile('Current').locator('.number'),
    ui.value('LMD', 'dut'),
    ui.value('CPI', 'emu').locator('xpath=ancestor::td'),
  ]) {
    assert.equal(
      await value.evaluate((element) => getComputedStyle(element).textDecorationLine),
      'line-through',
    );
  }
}

suite('at a glance', (test) => {
  test('follows the bench, and says once that it is simulated', async (ui) => {
    await ui.open();
    await shows(ui.page.locator('header'), /Simulated bench/);
    assert.equal((await ui.page.locator('body').innerText()).match(/simulated/gi).length, 1);
    await shows(ui.readout('Chip’s health'), 'Untested');
    await ui.daemon.put('/inputs', { current_ma: -650, cell_v: 1.234, temp_c: 31.5 });
    /* Half of the bq2011's 86h with all straps open. */
    await ui.daemon.put('/both/registers/NACH', { value: 0x43 });
    await shows(ui.readout('Current'), '−650 mA');
    await shows(ui.readout('Cell voltage'), '1.234 V');
    await shows(ui.readout('Temperature'), '31.5 °C');
    await shows(ui.readout('State of charge'), '50.0 %');
    await shows(ui.source('Current'), 'held');
    await shows(ui.readout('DQ link'), 'OK');
    await shows(ui.readout('Verdict'), 'Match');

    /* 650 mAh at 650 mA is an hour, less the 2 minutes gone. */
    await ui.daemon.advance(120);
    await shows(ui.tile('State of charge'), /Chip: 628 of 1299 mAh · 5[78] min left/);
    await shows(ui.tile('Current'), /Average −650 mA/);
    await ui.daemon.put('/inputs', { current_ma: -12500 });
    await shows(ui.readout('Current'), '−12.50 A');

    await button(ui.page, '600×').click();
    await eventually(async () => (await ui.daemon.get('/clock')).speed, 600);
    await shows(ui.page.locator('.notices [aria-pressed=true]'), '600×');
  });

  test('lights the LEDs for a press of DISP, and blinks the first when nearly empty', async (ui) => {
    await ui.daemon.start();
    await ui.daemon.put('/inputs', { current_ma: 0, cell_v: 1.25 });
    await ui.daemon.put('/both/registers/NACH', { value: 0x43 });
    await ui.daemon.advance(10);
    await ui.open();
    await eventually(() => ui.leds('Chip'), 'off off off off off');
    await button(ui.page, 'DISP').click();
    await eventually(() => ui.leds('Chip'), 'on on on off off');
    await eventually(() => ui.leds('Emulation'), 'on on on off off');
    await ui.daemon.advance(5);
    await eventually(() => ui.leds('Chip'), 'off off off off off');

    await ui.daemon.put('/both/registers/NACH', { value: 2 });
    await button(ui.page, 'DISP').press('Enter');
    await eventually(() => ui.leds('Chip'), 'blink off off off off');
    await eventually(
      () =>
        ui.page
          .locator('.led')
          .first()
          .evaluate((led) =>
            led.getAnimations({ subtree: true }).map(({ effect }) => effect.getTiming().duration),
          ),
      [250],
    );
  });

  test(
    'fits 800 by 480 with a run, a lease and the longest words',
    async (ui) => {
      const overflowing = () =>
        ui.page
          .locator('.tile, .note, html')
          .evaluateAll((boxes) =>
            boxes
              .filter(
                (box) =>
                  box.scrollWidth > box.clientWidth ||
                  (box.matches('.note') && box.scrollHeight > box.clientHeight),
              )
              .map((box) => box.className),
          );
      const assertFits = async () => {
        await eventually(async () => {
          const { y, height } = await ui.panel('At a glance').boundingBox();
          return Math.max(0, y + height - PI_SCREEN.height);
        }, 0);
        const { explanation } = (await ui.daemon.get('/status')).compare;
        await shows(ui.tile('Verdict').locator('.note'), explanation);
        await eventually(overflowing, []);
      };
      await ui.open('', { 'gauge.chip': 'bq2010' });
      const { id } = await ui.daemon.post('/lease', { holder: 'job 41', seconds: 3600 });
      ui.daemon.headers = { 'Bqbench-Lease': id };
      await ui.daemon.post('/runs', { name: 'a long name '.repeat(10), period_s: 3600 });
      await ui.daemon.put('/inputs', { current_ma: 0 });
      await ui.daemon.advance(86400);
      await ui.daemon.put('/both/registers/NAC', { mah: 900 });
      await ui.daemon.put('/inputs', { current_ma: -9999, cell_v: 1.2, temp_c: -25 });
      await ui.daemon.put('/dut/faults', { fault: 'dead_counter' });
      await ui.daemon.advance(100);
      await shows(ui.readout('Verdict'), 'Diverged');
      await assertFits();
      await ui.daemon.put('/dut/faults', { wire: 'cut_replies' });
      await ui.daemon.advance(10);
      await shows(ui.readout('DQ link'), 'Bad timing');
      await assertFits();
      /* The narrowest screen that gets the wide layout. */
      await ui.page.setViewportSize({ width: 1240, height: PI_SCREEN.height });
      await eventually(overflowing, []);
    },
    { viewport: PI_SCREEN },
  );

  test('gives no number for a lost ADC or an unplugged chip', async (ui) => {
    await ui.open();
    await ui.daemon.put('/inputs', { lost: true });
    await shows(ui.readout('Current'), '— mA');
    await shows(ui.source('Cell voltage'), 'no data');
    await shows(ui.readout('Verdict'), 'No data');
    await shows(ui.panel('Registers').locator('thead'), /Emulation not counting/);

    await ui.daemon.put('/inputs', { lost: false });
    await ui.daemon.put('/dut/faults', { wire: 'unplugged' });
    await ui.daemon.advance(1);
    await shows(ui.readout('DQ link'), 'No reply');
    await shows(ui.readout('State of charge'), '— %');
    await shows(ui.value('LMD', 'dut'), '—');
    await shows(ui.value('LMD', 'emu'), '86h');
    await shows(ui.page.getByRole('list', { name: 'Problems' }), /^LINK: /);
  });

  test('calls an ADC measured, and a temperature without a sensor assumed', async (ui) => {
    await ui.open('', ui.daemon.adc(5000, 1200000));
    await shows(ui.readout('Current'), '−1000 mA');
    await shows(ui.source('Current'), 'measured');
    await shows(ui.source('Temperature'), 'assumed');
    await shows(ui.source('State of charge'), 'emulated');
    await shows(ui.readout('DQ link'), 'Off');
    assert.doesNotMatch(await ui.page.locator('body').innerText(), /simulated/i);
    ui.daemon.file('in_voltage0_raw', '2500000\n');
    await shows(ui.source('Current'), 'clipped');
    await shows(ui.readout('Current'), '— mA');

    await ui.daemon.put('/inputs', { temp_c: 10 });
    await ui.daemon.post('/runs', { name: 'fixed' });
    await ui.open('runs/1');
    await shows(ui.panel('Report'), /Temperature, °C no sensor/);
  });

  test('labels each value where only some are simulated', async (ui) => {
    await ui.open('', { ...ui.daemon.adc(5000, 1200000), 'dq.host': 'sim' });
    await shows(ui.page.locator('header'), /partly simulated/);
    await shows(ui.source('Current'), 'measured');
    await shows(ui.source('State of charge'), 'simulated');
    await shows(ui.source('Chip’s health'), 'simulated chip');
  });

  test('leads with what a chip alone knows, and misses no ADC', async (ui) => {
    await ui.open('', { 'source.type': 'none', 'dq.host': 'sim' });
    await shows(ui.readout('Capacity'), '1299 mAh');
    await shows(ui.readout('Charges'), '0');
    await shows(ui.readout('Temperature'), '20…30 °C');
    const titles = await ui.panel('At a glance').getByRole('heading').allTextContents();
    assert.deepEqual(titles.slice(0, 5), [
      'State of charge',
      'Capacity',
      'Charges',
      'Temperature',
      'Current',
    ]);
    assert.ok(!titles.includes('Cell voltage'));
    assert.equal(await ui.page.getByRole('list', { name: 'Problems' }).count(), 0);
  });

  test('draws only the chip’s own curves for a chip alone', async (ui) => {
    await ui.daemon.start({ 'source.type': 'none', 'dq.host': 'sim' });
    await ui.daemon.post('/runs', { period_s: 0.1 });
    const heads = () => ui.page.locator('.plot-head:visible > :visible:not(.plot-range)');
    const names = async () => (await heads().allTextContents()).map((text) => text.trim());
    await ui.open();
    await eventually(names, ['NAC, mAh', 'Chip', 'Chip’s LMD']);
    assert.ok(await ui.page.locator('.dygraph-axis-label-x:visible').count());
    await ui.look('history-alone');
    await ui.open('runs/1');
    await shows(ui.panel('Report').locator('h3'), /Run 1/);
    await eventually(names, ['NAC, mAh', 'Chip', 'Chip’s LMD']);
  });

  test('switches everything off with one button, even in a run', async (ui) => {
    await ui.open();
    await ui.daemon.post('/runs', {
      speed: 1,
      steps: [{ outputs: { charger: true } }, { wait_s: 86400 }],
    });
    await shows(ui.panel('Outputs'), /charger ● on/);
    await button(ui.page, 'All off').click();
    await shows(ui.panel('Outputs'), /charger ○ off/);
    await eventually(async () => (await ui.daemon.get('/runs/1')).state, 'stopped');
  });

  test('calls a temperature sensor measured, and a value set over it fixed', async (ui) => {
    await ui.open('', {
      ...ui.daemon.adc(0, 1200000),
      'temperature.file': ui.daemon.file('temp1_input', '31500\n'),
    });
    await shows(ui.readout('Temperature'), '31.5 °C');
    await shows(ui.source('Temperature'), 'measured');
    await ui.daemon.put('/inputs', { temp_c: 10 });
    await shows(ui.readout('Temperature'), '10.0 °C');
    await shows(ui.source('Temperature'), 'fixed');
    await ui.goTo('Control');
    await button(ui.page, 'Release Temperature').click();
    await shows(ui.panel('Inputs'), /Temperature 31\.5 °C measured/);
  });

  test('turns stale when the daemon stops, and comes back by itself', async (ui) => {
    ui.expectFailedRequests(GONE);
    await ui.open();
    await ui.daemon.put('/emu/registers/BATID', { value: 0x5a });
    await ui.daemon.advance(600);
    await shows(ui.page.locator('.chart-caption').first(), /to 0:10:00/);
    await ui.daemon.stop();
    await assertStale(ui);
    await shows(ui.page.locator('.trouble'), /^The daemon is not answering\. Values are from /);

    await ui.daemon.restart();
    await ui.connection('live');
    await shows(ui.value('BATID', 'emu'), '5Ah');
    await shows(ui.panel('Events'), /restart/);
    await shows(ui.page.locator('.chart-caption').first(), /to 0:00:10/);
    await ui.daemon.put('/inputs', { current_ma: 123 });
    await shows(ui.readout('Current'), '+123 mA');
  });

  test('lets go of its connection while hidden, and is stale until it is back', async (ui) => {
    const setHidden = (hidden) =>
      ui.page.evaluate((value) => {
        Object.defineProperty(document, 'hidden', { value, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'));
      }, hidden);
    await ui.open();
    await Promise.all([
      ui.page.waitForEvent('requestfailed', (request) => request.url().endsWith('/events')),
      setHidden(true),
    ]);
    await assertStale(ui);
    await setHidden(false);
    await shows(ui.readout('Verdict'), 'Match');
  });

  test('works on without the chart library, and names it', async (ui) => {
    ui.expectFailedRequests('404');
    await ui.page.route('**/dygraph.min.js', (route) =>
      route.fulfill({ status: 404, contentType: 'text/javascript' }),
    );
    await ui.open();
    await shows(ui.panel('History'), /libjs-dygraphs/);
    await shows(ui.readout('Verdict'), 'Match');
  });

  test('turns stale when the daemon hangs with the connection open', async (ui) => {
    await ui.open();
    await shows(ui.readout('Verdict'), 'Match');
    ui.daemon.process.kill('SIGSTOP');
    await assertStale(ui);
    ui.daemon.process.kill('SIGCONT');
    await shows(ui.readout('Verdict'), 'Match');
  });

  test('turns stale when the daemon answers but says that sampling has stopped', async (ui) => {
    ui.expectFailedRequests('503');
    await ui.open();
    await ui.page.route('**/healthz', (route) => route.fulfill({ status: 503 }));
    await shows(ui.page.locator('.trouble'), /sampling has stopped/);
    await assertStale(ui);
    await ui.page.unroute('**/healthz');
    await ui.connection('live');
  });
});
