/* The three everyday jobs, as a newcomer does them: by clicking, on three sizes of screen. */
import assert from 'node:assert/strict';
import { button, DESKTOP, eventually, field, PHONE, PI_SCREEN, shows, suite } from './harness.mjs';

const NAME = 'Drill <b>17</b>';
const WORN_MAH = 900;
const NEW_MAH = 1800;
/* One step of LMD: 256 counts at 5280 a mVh, over 5 mOhm. */
const LMD_STEP_MAH = 9.7;
const RECORD = { name: '17', chip: 'bq2011', cells: 6, sense_mohm: 5, capacity_mah: 2000 };

const runState = (ui) => ui.panel('Report').locator('h3 + .tag');

async function assertFigure(ui, name, mah, within) {
  const shown = parseFloat(await ui.fact('Report', name).innerText());
  assert.ok(Math.abs(shown - mah) <= within, `${name} is ${shown} mAh, and not ${mah}`);
}

/** What the user's hands would do to a real pack. */
async function changeCells(ui, mah, how) {
  await ui.goTo('Control');
  await field(ui.page, 'True capacity, mAh').fill(`${mah}`);
  await button(ui.page, how).click();
  await shows(ui.outcome('What is in the pack'), /changed/);
}

async function identifyAndTest(ui) {
  await ui.goTo('Identify and test a pack');
  await button(ui.page, 'Identify the chip').click();
  await ui.page
    .getByRole('button', { name: /^Use this: bq2011( |$)/ })
    .first()
    .click();
  const form = ui.panel('New pack');
  await field(form, 'Name').fill(NAME);
  await field(form, 'Cells in series').fill('6');
  await field(form, 'Rated capacity, mAh').fill('1300');
  await field(form, 'Sense resistor, mΩ').fill('5');
  await ui.look('identify');
  await button(ui.page, 'Save and put on the bench').click();
  await shows(ui.panel('Pack'), /^PACK Drill <b>17<\/b> on the bench/);

  await changeCells(ui, WORN_MAH, 'Change the pack');
  await ui.look('control');
  await ui.goTo('Packs');
  await ui.goTo(NAME);
  await button(ui.page, 'Test this pack').click();
  await shows(ui.page.getByRole('list', { name: 'Verdicts' }), /^Cells ! worn .* Chip ✓ good/);
  await assertFigure(ui, 'Capacity', WORN_MAH, WORN_MAH * 0.02);
  assert.doesNotMatch(await ui.panel('Report').innerText(), /[{}]/);
  await ui
    .panel('Report')
    .getByRole('img', { name: /^NAC in mAh/ })
    .waitFor();
  await ui.look('run');

  const [sheet] = await Promise.all([
    ui.page.waitForEvent('popup'),
    button(ui.page, 'Printable report').click(),
  ]);
  await shows(sheet.locator('body'), /Drill <b>17<\/b>.*simulated|simulated.*Drill <b>17<\/b>/i);
  if (process.env.BQBENCH_SHOTS)
    await sheet.pdf({ path: `${process.env.BQBENCH_SHOTS}/report.pdf` });
  await sheet.close();
}

async function fitNewCells(ui) {
  await changeCells(ui, NEW_MAH, 'Fit new cells');
  await ui.goTo('Bench');
  await ui.goTo('I fitted new cells');
  await button(ui.page, 'It has new cells').click();
  await field(ui.dialog(), 'Rated capacity of the new cells, mAh').fill(`${NEW_MAH}`);
  await button(ui.dialog(), 'Teach the gauge').click();
  await shows(ui.panel('Report').locator('h3'), /New cells/);
  await shows(runState(ui), '✓ passed');
  await assertFigure(ui, 'The gauge’s capacity after', NEW_MAH, 2 * LMD_STEP_MAH);

  await ui.goTo(NAME);
  await eventually(() => ui.panel('Capacity over time').locator('circle').count(), 2);
  await eventually(() => ui.panel('Compare two runs').locator('polyline').count(), 2);
  const widths = await ui
    .panel('Compare two runs')
    .locator('polyline')
    .evaluateAll((lines) => lines.map((line) => line.getBBox().width));
  assert.ok(Math.abs(widths[1] / widths[0] - WORN_MAH / NEW_MAH) < 0.03, `${widths}`);
  await shows(ui.panel('Capacity over time'), /[A-Z][a-z]{2} \d+, \d\d:\d\d/);
  await ui.page
    .getByRole('button', { name: /^Restore backup/ })
    .first()
    .waitFor();
  await ui.look('pack');
}

async function findTheRun(ui) {
  await ui.goTo('Bench');
  await ui.page.getByRole('img', { name: /^NAC in mAh/ }).waitFor();
  await shows(ui.page.getByRole('banner'), /Drill <b>17<\/b> bq2011/);
  await ui.look('bench');
  await ui.goTo('Find an earlier run');
  const runs = ui.panel('Past runs');
  const names = () => runs.getByRole('link').allTextContents();
  await eventually(names, ['New cells', 'Pack test', 'of no pack']);
  await field(runs, 'Pack').selectOption(NAME);
  await field(runs, 'When').selectOption('in the last week');
  await eventually(names, ['New cells', 'Pack test']);
  await ui.look('runs');
  await ui.goTo('Pack test');
  await button(ui.page, 'Name and notes').click();
  await field(ui.dialog(), 'Notes').fill('smelled of vinegar');
  await button(ui.dialog(), 'Save').click();
  await shows(ui.panel('Report'), /smelled of vinegar/);
  await field(runs, 'Words').fill('vinegar');
  await eventually(names, ['Pack test']);
}

suite('everyday jobs', (test) => {
  for (const viewport of [PHONE, PI_SCREEN, DESKTOP]) {
    test(
      `a pack is identified, tested, given new cells and found again, ${viewport.width} wide`,
      async (ui) => {
        await ui.open();
        await ui.daemon.post('/runs', { name: 'of no pack' });
        await ui.daemon.post('/runs/1/stop');
        await identifyAndTest(ui);
        await fitNewCells(ui);
        await findTheRun(ui);
        await ui.goTo('DQ');
        await ui.page.getByRole('img', { name: /^Waveform/ }).waitFor();
        await ui.look('dq');
        assert.equal(await ui.page.locator('b').count(), 0);
      },
      { viewport },
    );
  }

  test('new cells that are refused leave the record as it was', async (ui) => {
    ui.expectFailedRequests('409');
    await ui.daemon.start();
    await ui.daemon.post('/packs', RECORD);
    await ui.daemon.post('/runs', {});
    await ui.open('packs/1');
    const refused = async (why) => {
      await button(ui.page, 'It has new cells').click();
      await field(ui.dialog(), 'Rated capacity of the new cells, mAh').fill('3333');
      await button(ui.dialog(), 'Teach the gauge').click();
      await shows(ui.outcome('Pack'), why);
      assert.equal((await ui.daemon.get('/packs/1')).capacity_mah, RECORD.capacity_mah);
    };
    await refused(/run 1/);
    await ui.daemon.post('/runs/1/stop');
    await ui.page.route('**/api/v1/runs', (route) =>
      route.fulfill({ status: 409, json: { detail: 'another was quicker' } }),
    );
    await refused(/quicker/);
  });

  test('with a chip alone, new cells get the old ID and their rating', async (ui) => {
    await ui.daemon.start({ 'source.type': 'none', 'dq.host': 'sim' });
    await ui.daemon.put('/pack', { id: (await ui.daemon.post('/packs', RECORD)).id });
    const read = async (name) => (await ui.daemon.get(`/dut/registers/${name}`)).value;
    const teach = async (mah, outcome) => {
      await button(ui.page, 'It has new cells').click();
      await field(ui.dialog(), 'Rated capacity of the new cells, mAh').fill(mah);
      await button(ui.dialog(), 'Teach the gauge').click();
      await button(ui.dialog(), 'Run').click();
      await shows(ui.outcome('Pack'), outcome);
    };
    ui.expectFailedRequests('404');
    await ui.open('packs/1');
    await teach('1500', /Nothing was restored/);
    await ui.daemon.put('/dut/registers/BATID', { value: 0x5a });
    await ui.daemon.post('/dut/backup');
    await ui.daemon.put('/dut/registers/BATID', { value: 0 });
    await teach('3000', /Nothing was written.*only to 2472 mAh/);
    assert.equal(await read('BATID'), 0);
    assert.equal((await ui.daemon.get('/packs/1')).capacity_mah, 1500);
    await teach('2000', /ID and settings back.*learn the true figure in use/);
    /* 2000 mAh through 5 mΩ, at 5280 counts a mVh, are 206 times 256 counts. */
    assert.deepEqual([await read('BATID'), await read('LMD')], [0x5a, 206]);
    assert.equal((await ui.daemon.get('/packs/1')).capacity_mah, 2000);
    await ui.look('new-cells-alone');
  });

  test('a record of the wrong chip is questioned, and put right on its page', async (ui) => {
    await ui.daemon.start();
    await ui.daemon.put('/simulation', { chip: 'bq2010' });
    await ui.open('packs/new');
    await button(ui.page, 'Identify the chip').click();
    await shows(ui.panel('New pack'), /It reads like a bq2010/);
    for (const [label, value] of [
      ['Name', '17'],
      ['Cells in series', '6'],
      ['Sense resistor, mΩ', '5'],
    ])
      await field(ui.panel('New pack'), label).fill(value);
    await button(ui.page, 'Save and put on the bench').click();
    await shows(ui.dialog(), /It is unlikely to be a bq2011/);
    await button(ui.dialog(), 'Cancel').click();
    assert.deepEqual((await ui.daemon.get('/packs')).packs, []);
    await button(ui.page, 'Save and put on the bench').click();
    await button(ui.dialog(), 'Save anyway').click();
    await shows(ui.panel('Pack'), /17 on the bench/);

    await ui.daemon.put('/simulation', { chip: 'bq2010' });
    await button(ui.panel('Pack'), 'Identify the chip').click();
    await ui
      .panel('Pack')
      .getByRole('button', { name: /^Use this: bq2010/ })
      .first()
      .click();
    await ui.look('identify-again');
    await button(ui.panel('Pack'), 'Save').click();
    await eventually(async () => (await ui.daemon.get('/packs/1')).chip, 'bq2010');
  });

  test('LEDs that cannot show the new cells are warned of in the result', async (ui) => {
    await ui.daemon.start();
    await ui.daemon.put('/pack', {
      id: (await ui.daemon.post('/packs', { ...RECORD, chip: 'bq2010' })).id,
    });
    await ui.daemon.post('/runs', { steps: [{ fits: true }] });
    await ui.open('runs/1');
    await shows(ui.page.getByRole('list', { name: 'Warnings' }), /full at 5280 mAh.*Strap it PROG/);
    await ui.look('warning');
  });
});
