/* Reading, writing and comparing registers, on every chip. */
import assert from 'node:assert/strict';
import { button, eventually, field, shows, suite } from './harness.mjs';

/* From the data sheets: LEDs (with EMPTY), a strap, a register of its own, and one that it lacks. */
const CHIPS = {
  bq2011j: { lamps: 5, pin: 'PROG1', has: 'FULCNT', lacks: 'PPD' },
  bq2010: { lamps: 7, pin: 'PROG6', has: 'DMF', lacks: 'OCTL' },
  bq2050: { lamps: 5, pin: 'PROG5', has: 'SAE', lacks: 'DMF' },
  bq2011: { lamps: 5, pin: 'PFC', has: 'OCTL', lacks: 'VSB' },
};

const opener = (ui, name, device) => ui.register(name).locator(`.${device} button`);

suite('registers', (test) => {
  test('are written in place by keyboard, undisturbed by live updates', async (ui) => {
    await ui.open();
    await opener(ui, 'BATID', 'dut').press('Enter');
    await ui.page.keyboard.type('5');
    await ui.daemon.put('/both/registers/BATID', { value: 0x11 });
    await shows(ui.value('BATID', 'dut'), '11h');
    await ui.page.keyboard.type('Ah\n');
    await shows(ui.outcome('Registers'), 'Wrote BATID of the chip: it reads 5Ah.');
    await shows(ui.value('BATID', 'dut'), '5Ah');
    assert.equal((await ui.daemon.get('/dut/registers/BATID')).value, 0x5a);
    assert.equal((await ui.daemon.get('/emu/registers/BATID')).value, 0x11);
    assert.equal(await opener(ui, 'BATID', 'dut').and(ui.page.locator(':focus')).count(), 1);
    await ui.daemon.advance(10);
    await shows(ui.register('BATID'), /≠ differs not judged/);
    assert.equal(await ui.register('FLGS1').getByRole('button').count(), 0);
  });

  test('flash when they change, and only then', async (ui) => {
    await ui.open();
    await shows(ui.value('BATID', 'emu'), '00h');
    await ui.panel('Registers').evaluate((panel) => {
      window.flashed = new Set();
      new MutationObserver((changes) => {
        for (const { target } of changes)
          window.flashed.add(
            `${target.closest('tr').dataset.name} ${target.closest('td').classList[0]}`,
          );
      }).observe(panel, { subtree: true, attributeFilter: ['data-changed'] });
    });
    await ui.daemon.put('/emu/registers/BATID', { value: 1 });
    await eventually(() => ui.page.evaluate(() => [...window.flashed]), ['BATID emu']);
    await eventually(() => ui.page.locator('[data-changed]').count(), 0);
  });

  test('take LMD and NAC in mAh, and show a refusal in the daemon’s words', async (ui) => {
    ui.expectFailedRequests('400');
    await ui.open();
    /* A high byte is 256 counts at 5280 a mVh over 5 mOhm, or 9.7 mAh. */
    for (const [name, mah, shown] of [
      ['LMD', '970', '64h 970 mAh'],
      ['NAC', '485', '3200h 485 mAh'],
    ]) {
      await opener(ui, name, 'emu').click();
      await field(ui.page, `New ${name}`).fill(mah);
      await field(ui.page, 'Write to').selectOption('both');
      await button(ui.page, 'Write').click();
      await shows(opener(ui, name, 'dut'), new RegExp(`${shown}$`));
      await shows(opener(ui, name, 'emu'), new RegExp(`${shown}$`));
    }

    await opener(ui, 'BATID', 'emu').click();
    await field(ui.page, 'New BATID').fill('300');
    const [refusal] = await Promise.all([
      ui.page.waitForResponse(/BATID/),
      button(ui.page, 'Write').click(),
    ]);
    await shows(ui.page.locator('.editor .outcome'), (await refusal.json()).detail);
    assert.equal(await field(ui.page, 'New BATID').inputValue(), '300');
    await ui.page.keyboard.press('Escape');
    await eventually(() => ui.page.locator('.editor').count(), 0);

    await button(ui.page, 'Reset').click();
    await shows(ui.value('LMD', 'dut'), '86h');
  });

  test('ask before a real chip is written or reset', async (ui) => {
    ui.expectFailedRequests('50[24]');
    const changes = ui.noteChanges();
    await ui.open('', { 'dq.host': 20 });
    await shows(ui.page.locator('.notices'), /Simulated inputs\./);
    await shows(ui.tile('Display'), /Chip, inferred/);
    await shows(ui.source('DQ link'), 'real chip');

    await button(ui.page, 'Reset').click();
    await shows(ui.dialog(), /^Reset the real chip\?/);
    await ui.page.keyboard.press('Enter');
    await opener(ui, 'BATID', 'dut').click();
    await field(ui.page, 'New BATID').fill('0x5A');
    await button(ui.page, 'Write').click();
    await shows(ui.dialog(), /^Write to the real chip\? BATID will be set to 0x5A\./);
    await ui.page.keyboard.press('Escape');
    await eventually(() => ui.dialog().count(), 0);
    assert.deepEqual(changes, []);

    await button(ui.page, 'Write').click();
    const [refusal] = await Promise.all([
      ui.page.waitForResponse(/BATID/),
      button(ui.dialog(), 'Write').click(),
    ]);
    await shows(ui.page.locator('.editor .outcome'), (await refusal.json()).detail);
    await field(ui.page, 'Write to').selectOption('emu');
    await button(ui.page, 'Write').click();
    await shows(ui.value('BATID', 'emu'), '5Ah');
    assert.deepEqual(changes, ['/api/v1/dut/registers/BATID', '/api/v1/emu/registers/BATID']);
  });

  test('show a fault as a divergence, with its estimate, until a sync', async (ui) => {
    await ui.daemon.start({ 'gauge.straps': 'SEG5=L' });
    await ui.daemon.put('/inputs', { current_ma: -1000, cell_v: 1.2 });
    await ui.open('control');
    await field(ui.page, 'Gain error, %').fill('10');
    await button(ui.page, 'Apply').click();
    await shows(ui.outcome('Faults'), 'Applied.');
    await ui.goTo('Bench');
    await shows(ui.readout('Verdict'), 'Match');
    await ui.daemon.advance(3000);
    await shows(ui.readout('Verdict'), 'Diverged');
    await shows(ui.register('NAC'), /✕ diverged −\d+…\+\d+/);
    await shows(ui.register('LMD'), /✓ same exact/);
    await shows(
      ui.panel('Comparison'),
      /First divergence, at 0:\d\d:\d\d: .*NAC.* The inputs were −1000 mA/,
    );
    await shows(ui.fact('Comparison', 'Chip’s gain error'), /^\+(9\.\d|10\.\d) ± \d+\.\d %$/);
    await shows(ui.panel('Events'), /divergence/);

    await button(ui.page, 'Sync from chip').click();
    await shows(ui.readout('Verdict'), 'Match');
    await shows(ui.fact('Comparison', 'Unknown since the sync'), 'DCR');
  });

  test('come from each chip’s own table, with every flag explained', async (ui) => {
    await ui.open();
    const { chips } = await ui.daemon.get('/chips');
    assert.deepEqual(chips.map(({ name }) => name).sort(), Object.keys(CHIPS).sort());
    for (const [name, { lamps, pin, has, lacks }] of Object.entries(CHIPS)) {
      await ui.goTo('Control');
      await field(ui.panel('Chip and straps'), 'Chip').selectOption(name);
      await field(ui.panel('Chip and straps'), pin).selectOption('L');
      await button(ui.page, 'Restart the emulation').click();
      await shows(ui.fact('Chip and straps', 'In force'), new RegExp(`^${name},.* ${pin}=L`));
      await ui.goTo('Bench');
      await ui.register(has).waitFor();
      assert.equal(await ui.register(lacks).count(), 0);
      assert.equal((await ui.leds('Chip')).split(' ').length, lamps);
      assert.equal((await ui.tile('Display').innerText()).includes('EMPTY'), name === 'bq2010');

      const { registers } = chips.find((chip) => chip.name === name);
      const text = await ui.panel('Registers').innerText();
      for (const part of registers.flatMap((one) => [one, ...(one.readable ? one.fields : [])])) {
        assert.ok(text.includes(part.name) && text.includes(part.help), `${name} ${part.name}`);
      }
      await shows(ui.register('BRP'), /1 ● set 1 ● set/);
      await shows(ui.register('VDQ'), /clear.* When set: /);
      await shows(ui.register('TMP'), /6 20…30 °C/);
      if (name === 'bq2050')
        await shows(ui.fact('Comparison', 'Straps read from the chip'), /PROG5=L/);
    }
  });
});
