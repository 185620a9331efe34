/* axe-core on every view in both themes, with as much on show as can be. */
import assert from 'node:assert/strict';
import axe from 'axe-core';
import { button, DESKTOP, eventually, field, PHONE, PI_SCREEN, shows, suite } from './harness.mjs';

/** Any finding fails, serious or not. So does a page wider than the screen. */
async function audit({ page }, where) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  /* Its preloading fetches the style sheets again, which the page's policy logs. */
  const { violations } = await page.evaluate(() =>
    window.axe.run({ preload: false, resultTypes: ['violations'] }),
  );
  assert.deepEqual(
    violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${where}: ${id}: ${html} ${failureSummary}`),
    ),
    [],
  );
  assert.ok(
    await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    `${where} is too wide`,
  );
}

suite('accessibility', (test) => {
  for (const [theme, paper] of [
    ['light', 'rgb(255, 255, 255)'],
    ['dark', 'rgb(22, 28, 35)'],
  ]) {
    test(
      `the manual on a phone, in the dashboard's ${theme} theme`,
      async (ui) => {
        const { page, daemon } = ui;
        await daemon.start();
        await page.addInitScript((name) => localStorage.setItem('bqbench.theme', name), theme);
        for (const name of ['index', 'guide-usb', 'troubleshooting', 'benches']) {
          await page.goto(`${daemon.url}manual/${name}.html`);
          await audit(ui, name);
          await ui.picture(`manual-${name}-${theme}`);
        }
        assert.equal(
          await page.evaluate(() => getComputedStyle(document.body).backgroundColor),
          paper,
        );
      },
      { viewport: PHONE, colorScheme: theme === 'dark' ? 'light' : 'dark' },
    );
  }

  for (const [colorScheme, viewport] of [
    ['light', DESKTOP],
    ['dark', PI_SCREEN],
  ]) {
    test(
      `every view, ${colorScheme}, ${viewport.width} wide`,
      async (ui) => {
        ui.expectFailedRequests('ERR_|status of 503');
        await ui.daemon.start({ 'gauge.chip': 'bq2010' });
        await ui.daemon.post('/packs', {
          name: 'Pack 17',
          chip: 'bq2010',
          cells: 6,
          sense_mohm: 100,
        });
        await ui.daemon.post('/runs', {
          name: 'a fault',
          steps: [
            { faults: { fault: 'stuck_flag' } },
            { wait_s: 600 },
            { expect: { BRP: 1 } },
            { compare: 'match' },
            { wait_s: 1 },
          ],
        });
        await eventually(async () => (await ui.daemon.get('/runs/1')).state, 'failed');
        await ui.daemon.put('/dut/faults', { fault: 'stuck_flag' });
        await ui.daemon.put('/outputs/charger', { on: true });
        await ui.daemon.put('/inputs', { temp_c: 60 });
        await ui.daemon.advance(10);
        const { id } = await ui.daemon.post('/lease', { holder: 'job 41', seconds: 3600 });
        ui.daemon.headers = { 'Bqbench-Lease': id };
        await ui.daemon.post('/runs', { name: 'a recording' });

        await ui.open();
        await shows(ui.panel('Comparison'), /First divergence/);
        await ui.page.getByRole('img', { name: /^NAC in mAh/ }).waitFor();
        await ui.register('LMD').getByRole('button').first().click();
        await ui.page.evaluate(() => scrollTo(0, 0));
        await audit(ui, 'Bench');
        await ui.goTo('DQ');
        await ui.page.getByRole('img', { name: /^Waveform/ }).waitFor();
        await audit(ui, 'DQ');
        await ui.goTo('Control');
        await shows(ui.panel('Faults'), /OVLD/);
        await ui.page.getByText('More options').click();
        await audit(ui, 'Control');
        await ui.goTo('Runs');
        await ui.goTo('a fault');
        await ui.page.getByRole('img', { name: /^NAC in mAh/ }).waitFor();
        await audit(ui, 'Runs');
        await button(ui.page, 'Delete').click();
        await audit(ui, 'a question');
        await button(ui.page, 'Cancel').click();
        await ui.goTo('Packs');
        await ui.goTo('New pack');
        await field(ui.panel('New pack'), 'Cells in series').waitFor();
        await audit(ui, 'a new pack');
        await ui.goTo('Pack 17');
        await ui.page.getByText('Change its record').click();
        await audit(ui, 'a pack');
        await ui.goTo('Help');
        await audit(ui, 'Help');

        await ui.goTo('Bench');
        await ui.daemon.stop();
        await ui.connection('stale');
        await audit(ui, 'stale');
      },
      { colorScheme, viewport },
    );
  }

  test(
    'a chosen theme overrides the system’s, and outlives a reload',
    async (ui) => {
      const isDark = () =>
        ui.page.evaluate(
          () => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128,
        );
      await ui.open();
      assert.equal(await isDark(), true);
      await button(ui.page, 'Theme: auto').click();
      await ui.page.reload();
      await button(ui.page, 'Theme: light').waitFor();
      assert.equal(await isDark(), false);
    },
    { colorScheme: 'dark' },
  );
});
