/* Scenarios, recordings, and charts of the past. */
import assert from 'node:assert/strict';
import { button, eventually, field, shows, suite, upload } from './harness.mjs';

const MARKUP = '<img src=x onerror=alert(1)><b>\u2028&amp;</b>';
const MARKUP_SHOWN = '<img src=x onerror=alert\\(1\\)><b> &amp;</b>';

const runState = (ui) => ui.panel('Report').locator('h3 + .tag');
const stepStates = (ui) => ui.panel('Report').locator('.steps .tag').allTextContents();
const currentPlot = (scope) => scope.getByRole('img', { name: /^Current in mA/ });

/** The names that the charts have written on their canvases. */
async function watchMarks(page) {
  await page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    window.marks = new Set();
    CanvasRenderingContext2D.prototype.fillText = function note(text, ...place) {
      window.marks.add(text);
      fillText.call(this, text, ...place);
    };
  });
  return (...wanted) =>
    page.evaluate((names) => names.filter((name) => !window.marks.has(name)), wanted);
}

suite('runs', (test) => {
  test('a shipped scenario passes, and is charted with its events and exported', async (ui) => {
    const missingMarks = await watchMarks(ui.page);
    await ui.open('runs');
    await field(ui.page, 'Shipped scenario').selectOption('learning-cycle');
    await button(ui.page, 'Run').click();
    await shows(runState(ui), '✓ passed');
    await shows(ui.fact('Report', 'Checks'), /^(\d+) of \1 passed$/);
    await shows(ui.panel('Past runs'), /✓ passed simulated/);
    await eventually(() => missingMarks('valid charge', 'EDV', 'learned'), []);

    const csv = await ui.download(button(ui.page, 'Export CSV'));
    assert.equal(csv.name, 'run-1.csv');
    assert.match(csv.text, /^time_s,current_ma,/);
    assert.equal(
      JSON.parse((await ui.download(button(ui.page, 'Export JSON'))).text).run.state,
      'passed',
    );

    await button(ui.page, 'Delete').click();
    await button(ui.dialog(), 'Delete').click();
    await shows(ui.panel('Past runs'), /no runs yet/);
  });

  test('an uploaded one is followed step by step and stopped, and its HTML stays text', async (ui) => {
    ui.expectFailedRequests('409');
    await ui.open('runs');
    const scenario = {
      name: MARKUP,
      steps: [
        { set: { current_ma: 0 }, note: MARKUP },
        { expect: { BRP: 1 } },
        { wait_s: 86400 },
        { compare: 'match' },
      ],
    };
    await upload(
      field(ui.page, 'Your own file'),
      'mine.json',
      Buffer.from(`\ufeff${JSON.stringify(scenario)}`, 'utf16le'),
    );
    await field(ui.page, 'Speed').selectOption('1×');
    await button(ui.page, 'Run file').click();
    await eventually(() => stepStates(ui), ['done', '✓ passed', '▶ running', 'pending']);
    await shows(ui.page.locator('.notices'), new RegExp(`Run 1: ${MARKUP_SHOWN} step 3 of 4`));
    for (const place of [
      ui.panel('Report').locator('h3'),
      ui.page.locator('.steps'),
      ui.panel('Past runs'),
    ]) {
      await shows(place, new RegExp(MARKUP_SHOWN));
    }

    await ui.goTo('Bench');
    await shows(ui.panel('Events'), new RegExp(MARKUP_SHOWN));
    await button(ui.page, 'DISP').click();
    await shows(ui.page.locator('.toast'), new RegExp(MARKUP_SHOWN));
    await ui.page.goBack();
    await button(ui.page, 'Stop').click();
    await shows(runState(ui), '■ stopped');
    assert.equal(await ui.page.locator('img, b').count(), 0);
  });

  test('a broken file is refused in the daemon’s words, and a wrong check fails', async (ui) => {
    ui.expectFailedRequests('400|404');
    await ui.open('runs/7');
    await shows(ui.panel('Report'), /no run 7/);
    await field(ui.page, 'Speed').selectOption('3600×');
    await upload(field(ui.page, 'Your own file'), 'broken.json', '{"name": "x",\n"steps": [}');
    await button(ui.page, 'Run file').click();
    await shows(ui.outcome('Run a scenario'), /line 2/);
    await upload(
      field(ui.page, 'Your own file'),
      'wrong.json',
      '{"name": "x", "steps": [{"expect": {"LMD": 1}}]}',
    );
    await button(ui.page, 'Run file').click();
    await shows(runState(ui), '✕ failed');
    await shows(ui.page.locator('.step-message'), /LMD/);
  });

  test('a recording keeps its period, and the offset is measured', async (ui) => {
    await ui.open('runs');
    await field(ui.page, 'Period, s').fill('10');
    await field(ui.page, 'Minutes').fill('2');
    await button(ui.page, 'Record').click();
    await shows(runState(ui), '▶ running');
    await ui.daemon.advance(130);
    await shows(runState(ui), '■ stopped');
    await shows(ui.fact('Report', 'Length'), '2 min');
    await shows(ui.fact('Report', 'Samples'), /every 10 s/);

    await ui.daemon.put('/inputs', { sr_mv: 1, cell_v: 1.2 });
    await ui.daemon.put('/both/registers/NAC', { mah: 600 });
    await ui.daemon.put('/dut/faults', { offset_error_uv: 100 });
    await field(ui.page, 'Minutes to watch').fill('60');
    await button(ui.page, 'Measure').click();
    await shows(ui.page.locator('.step-message'), /offset is (99|100|101) uV/);
  });

  test('a scenario is viewed, edited, checked, saved and run', async (ui) => {
    ui.expectFailedRequests('400');
    await ui.open('runs');
    await field(ui.page, 'Shipped scenario').selectOption('reset');
    await ui.page.getByText('Its steps').click();
    await shows(ui.page.locator('.sentences').first(), /^[A-Z][^{}]+$/);
    await ui.page.getByText('Edit a scenario').click();
    await button(ui.page, 'Copy the shipped one').click();
    const text = field(ui.page, 'Scenario');
    await eventually(
      async () => JSON.parse((await text.inputValue()) || '0'),
      await ui.daemon.get('/scenarios/reset'),
    );
    await text.fill('{"name": "My test", "steps": [{"wiat_s": 5}]}');
    await button(ui.page, 'Check').click();
    await shows(ui.panel('Run a scenario'), /step 1: .*wait_s/);
    const mended = '{"name": "My test", "steps": [{"wait_s": 5}]}';
    await text.fill(mended);
    await button(ui.page, 'Check').click();
    await shows(ui.page.locator('.sentences').last(), /5 s/);
    assert.deepEqual((await ui.daemon.get('/runs')).runs, []);
    assert.deepEqual(await ui.download(button(ui.page, 'Save')), {
      name: 'my-test.json',
      text: mended,
    });
    await button(ui.page, 'Run this').click();
    await shows(runState(ui), '✓ passed');
  });

  test('a step is drawn as one upright line, and ripple as a band', async () => {
    const { outline } = await import('../../web/chart/painters.js');
    const drawn = (holds, ...columns) =>
      outline(
        columns.map(([top, bottom], x) => ({ canvasx: x, y_top: top, y_bottom: bottom })),
        holds,
      );
    const between = (points, x) =>
      [
        points.findLast(({ canvasx }) => canvasx === x),
        points.find(({ canvasx }) => canvasx === x + 1),
      ].map(({ y_top: top, y_bottom: bottom }) => [top, bottom]);
    const step = drawn(true, [9, 9], [2, 9], [2, 2]);
    assert.deepEqual(
      [...between(step, 0), ...between(step, 1)],
      [
        [9, 9],
        [9, 9],
        [2, 2],
        [2, 2],
      ],
    );
    assert.deepEqual(between(drawn(true, [9, 9], [2, 2]), 0), [
      [9, 9],
      [9, 9],
    ]);
    assert.deepEqual(between(drawn(false, [9, 9], [2, 2]), 0), [
      [9, 9],
      [2, 2],
    ]);
    assert.deepEqual(between(drawn(true, [2, 9], [2, 9]), 0), [
      [2, 9],
      [2, 9],
    ]);
  });

  test('past runs come a page at a time', async (ui) => {
    await ui.daemon.start();
    for (let id = 1; id <= 21; id++) {
      await ui.daemon.post('/runs', { name: `number ${id}` });
      await ui.daemon.post(`/runs/${id}/stop`);
    }
    await ui.open('runs');
    const links = ui.panel('Past runs').getByRole('link');
    await eventually(() => links.count(), 20);
    await button(ui.page, 'Older').click();
    await eventually(() => links.allTextContents(), ['number 1']);
    await links.click();
    await shows(ui.panel('Report').locator('h3'), 'Run 1: number 1');
  });

  test('the history outlives a reload, keeps a peak, marks a divergence, and zooms', async (ui) => {
    const missingMarks = await watchMarks(ui.page);
    await ui.open();
    for (const [current, seconds] of [
      [100, 9000],
      [-4000, 1],
      [100, 26999],
    ]) {
      await ui.daemon.put('/inputs', { current_ma: current, cell_v: 1.25 });
      await ui.daemon.advance(seconds);
    }
    await ui.daemon.put('/dut/faults', { fault: 'stuck_flag' });
    await ui.daemon.advance(60);
    await ui.page.reload();
    const [history, caption] = [ui.panel('History'), ui.panel('History').locator('.chart-caption')];
    await shows(caption, /^0:00:00 to 10:01:00/);
    assert.match(await currentPlot(history).getAttribute('aria-label'), /min −4000,/);
    assert.deepEqual(await missingMarks('✕ diverged'), []);

    const { x, y, width } = await history.locator('.plots').boundingBox();
    await ui.page.mouse.move(x + width * 0.6, y + 50);
    await ui.page.mouse.down();
    await ui.page.mouse.move(x + width * 0.8, y + 50);
    await ui.page.mouse.up();
    await shows(caption, /^5:\d\d:\d\d to 7:\d\d:\d\d · cursor at/);
    await shows(history, /Current, mA 100 mA .* Cell voltage, V 1\.250 V/);
    assert.match(await currentPlot(history).getAttribute('aria-label'), /min 100, max 100/);

    /* 100 mA at 7.5 V for the two hours or so that were chosen. */
    const hours = (await ui.fact('History', 'Selected').innerText()).match(/(\d) h(?: (\d+) min)?/);
    const [mah, wh] = (await ui.fact('History', 'Charged').innerText())
      .match(/[\d.]+/g)
      .map(Number);
    assert.ok(Math.abs(mah - 100 * (Number(hours[1]) + (hours[2] ?? 0) / 60)) < 2, `${mah} mAh`);
    assert.ok(Math.abs(wh - (mah * 7.5) / 1000) < 0.01, `${wh} Wh`);
    await shows(ui.fact('History', 'Mean current'), '+100 mA');
    await history.getByRole('img', { name: /^Chip minus emulation/ }).waitFor();

    await button(history, '1 h').click();
    await shows(caption, /^9:01:00 to 10:01:00/);
    await button(history, 'Zoom in').press('Enter');
    await shows(caption, /^9:16:00 to 9:46:00/);
    await button(history, 'Earlier').press('Enter');
    await shows(caption, /^9:01:00 to 9:31:00/);
  });
});
