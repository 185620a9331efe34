/* Working the bench: inputs, outputs, clock, replay, calibration, and the DQ wire. */
import assert from 'node:assert/strict';
import { button, eventually, field, shows, suite, upload } from './harness.mjs';

suite('control', (test) => {
  test('holds inputs, switches outputs, and tells why an interlock tripped', async (ui) => {
    ui.expectFailedRequests('409');
    await ui.open('control');
    const charger = ui.panel('Outputs').getByRole('row', { name: /^charger/ });
    await button(charger, 'On').click();
    await shows(charger, /● on.*Armed/);
    await field(ui.page, 'Cell voltage to hold, V').fill('1.9');
    await button(ui.page, 'Hold Cell voltage').click();
    await shows(ui.panel('Inputs'), /Cell voltage 1\.900 V held/);
    await button(ui.page, 'Advance').click();
    await shows(ui.outcome('Clock'), 'The clock got to 0:10:00.');

    const { reason } = await ui.daemon.get('/outputs/charger');
    await shows(charger, /○ off.*✕ Tripped/);
    await shows(ui.page.getByRole('list', { name: 'Problems' }), `CHARGER TRIPPED: ${reason}`);
    await button(charger, 'On').click();
    await shows(ui.outcome('Outputs'), /cell_max_v/);
    await button(ui.page, 'Release Cell voltage').click();
    await eventually(async () => (await ui.daemon.get('/inputs')).held, []);
    await button(ui.page, 'Unplug the ADC').click();
    await shows(ui.panel('Inputs'), /Current — no data/);
  });

  test('leaves an edited field alone, while the others follow the bench', async (ui) => {
    await ui.open('control');
    await field(ui.page, 'Gain error, %').fill('3');
    await field(ui.page, 'Times real time').focus();
    await ui.daemon.put('/dut/faults', { gain_error_pct: 1, offset_error_uv: 50 });
    await eventually(() => field(ui.page, 'Offset, µV').inputValue(), '50');
    assert.equal(await field(ui.page, 'Gain error, %').inputValue(), '3');

    await field(ui.page, 'Fault').selectOption('stuck_flag');
    await button(ui.page, 'Apply').click();
    await shows(ui.outcome('Faults'), 'Applied.');
    const { gain_error_pct: gain, fault } = await ui.daemon.get('/dut/faults');
    assert.deepEqual([gain, fault], [3, 'stuck_flag']);
    await ui.daemon.put('/dut/faults', { gain_error_pct: 2 });
    await eventually(() => field(ui.page, 'Gain error, %').inputValue(), '2');
  });

  test('replays an uploaded log, and shows what it chose and what it doubts', async (ui) => {
    ui.expectFailedRequests('400');
    await ui.open('control');
    const times = [...Array(30).keys()].map((row) => (row < 20 ? row : row + 600));
    await upload(
      field(ui.page, 'Log file'),
      'Entladung.csv',
      [
        'Zeit [s];Strom [mA];<b>U</b> [V];Spannung [V]',
        ...times.map((time) => `${time};750,0;4,4;4,8`),
        '',
      ].join('\r\n'),
    );
    await button(ui.page, 'Replay').click();
    await shows(ui.outcome('Replay a log'), /never negative/);

    await field(ui.page, 'current').selectOption('discharge');
    await field(ui.page, 'cells').fill('4');
    await ui.page.getByText('More options').click();
    await field(ui.page, 'voltage-column').fill('3');
    await button(ui.page, 'Replay').click();
    await shows(ui.fact('Replay a log', 'File'), 'Entladung.csv · 30 rows · 10 min 29 s');
    /* 750 mA for 629 s. */
    await shows(ui.fact('Replay a log', 'Discharged'), '131.0 mAh');
    await shows(ui.fact('Replay a log', 'Read as'), /semicolon between cells · decimal comma/);
    await shows(ui.fact('Replay a log', 'Voltage column'), /^3: <b>U<\/b> \[V\] · V/);
    await shows(ui.page.getByRole('list', { name: 'Warnings' }), /^WARNING: line 22: a long gap/);
    await ui.daemon.advance(10);
    await shows(ui.panel('Replay a log'), /0:00:10 of 0:10:29/);
    await ui.goTo('Bench');
    await shows(ui.readout('Current'), '−750 mA');
    await shows(ui.readout('Cell voltage'), '1.100 V');
    await shows(ui.tile('Cell voltage'), /Pack 4\.40 V/);
  });

  test('changes only what was edited of the simulated pack', async (ui) => {
    await ui.open('control');
    await field(ui.page, 'True capacity, mAh').fill('700');
    await button(ui.page, 'Change the pack').click();
    await shows(ui.outcome('What is in the pack'), /changed/);
    const { capacity_mah: capacity, chosen } = await ui.daemon.get('/simulation');
    assert.deepEqual([capacity, chosen], [700, ['capacity_mah']]);
  });

  test('has the doctor, and straps with the mAh of each', async (ui) => {
    await ui.open('help');
    await button(ui.page, 'Check the bench').click();
    await shows(ui.page.getByRole('list', { name: 'Findings' }), /Chip ✓ ok .*bq2011/);
    await field(ui.panel('Choose straps'), 'Capacity, mAh').fill('1300');
    await field(ui.panel('Choose straps'), 'Sense resistor, mΩ').fill('5');
    await button(ui.page, 'Find straps').click();
    /* 34304 counts at 5280 a mVh, over 5 mOhm. */
    await shows(ui.panel('Choose straps').locator('tbody'), /^all open 1299 /);
  });

  test('offers an ADC calibration, and none of the simulation’s controls', async (ui) => {
    await ui.open('control', ui.daemon.adc(100, 1200000));
    await shows(ui.panel('Inputs'), /SR pin 0\.100 mV measured/);
    assert.deepEqual(await ui.page.getByRole('heading', { level: 2 }).allTextContents(), [
      'Outputs',
      'Inputs',
      'Calibration',
      'Chip and straps',
    ]);
    await button(ui.page, 'Zero').click();
    await button(ui.dialog(), 'Zero').click();
    await shows(ui.fact('Calibration', 'SR offset'), '100.0 µV');
    await shows(ui.panel('Inputs'), /SR pin 0\.000 mV measured/);
  });

  test('asks before a real charger or a scenario on hardware is started', async (ui) => {
    const changes = ui.noteChanges();
    await ui.open('control', {
      ...ui.daemon.adc(0, 1200000),
      'source.sb_scale': 1,
      'outputs.charger': 24,
    });
    await button(ui.page, 'On').click();
    await shows(ui.dialog(), /^Switch the charger on\? .*Temperature is unprotected/);
    await button(ui.dialog(), 'Cancel').click();
    await ui.goTo('Runs');
    await button(ui.page, 'Run').click();
    await shows(ui.dialog(), /^Run this on real hardware\?/);
    await button(ui.dialog(), 'Cancel').click();
    await eventually(() => ui.page.locator('.busy').count(), 0);
    assert.deepEqual(changes, []);
  });

  test('draws a chosen DQ transaction against its windows', async (ui) => {
    await ui.daemon.start({ 'dq.poll': 'off' });
    await ui.open('dq');
    await field(ui.page, 'Register or address').fill('05h');
    await button(ui.page, 'Read').click();
    await shows(ui.outcome('Link'), 'LMD read 86h (134).');
    await button(ui.page, 'Send a break').click();
    await shows(ui.panel('Transactions').locator('tbody'), /^break .* read LMD 05h 86h ✓ ok/);

    await button(ui.page, 'read LMD').first().click();
    /* A break, then 05h and 86h, each with its lowest bit first. */
    await ui.page
      .getByRole('img', { name: 'Waveform of read LMD · break 1 0 1 0 0 0 0 0 0 1 1 0 0 0 0 1' })
      .waitFor();
    assert.equal(await ui.page.locator('.waveform .window:not(.outside)').count(), 17);
    await shows(ui.panel('Pulses'), /host break \d+ ≥ 3000 .* chip 0 \d+ 1500–2250/);

    await button(ui.page, 'Hold').click();
    await ui.daemon.put('/dut/faults', { wire: 'cut_replies' });
    await assert.rejects(ui.daemon.get('/dut/registers/LMD'));
    await shows(ui.panel('Transactions').locator('tbody'), /^read \w+ \w+ — ✕ bad timing/);
    await shows(ui.panel('Waveform'), /chip: \d of 8 bits/);
  });
});
