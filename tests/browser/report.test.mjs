/* The printable report. */
import assert from 'node:assert/strict';
import { eventually, suite } from './harness.mjs';

const WORDS = 'Came in with one warm cell, and a cracked case. '.repeat(80);

async function assertPrintsOnOneSheet(ui, id) {
  await ui.page.goto(new URL(`/api/v1/runs/${id}/report.html`, ui.daemon.url).href);
  assert.equal(
    await ui.page
      .locator('.row')
      .first()
      .evaluate((row) => getComputedStyle(row).display),
    'flex',
  );
  for (const format of ['A4', 'Letter']) {
    const pdf = (await ui.page.pdf({ format })).toString('latin1');
    assert.equal(pdf.match(/\/Type \/Page\b/g).length, 1, format);
  }
}

suite('report', (test) => {
  test('it fits one sheet, with few words and with the most that a user can give', async (ui) => {
    /* The browser asks for an icon, which the page does not have. */
    ui.expectFailedRequests('404');
    await ui.daemon.start();
    const pack = { name: '17', chip: 'bq2011', cells: 8, sense_mohm: 5, capacity_mah: 1300 };
    await ui.daemon.put('/pack', { id: (await ui.daemon.post('/packs', pack)).id });
    const { id } = await ui.daemon.post('/runs', await ui.daemon.get('/scenarios/pack-test'));
    await eventually(async () => (await ui.daemon.get(`/runs/${id}`)).state, 'passed');
    await assertPrintsOnOneSheet(ui, id);

    const words = { name: WORDS.slice(0, 127), notes: WORDS };
    await ui.daemon.put('/packs/1', words);
    await ui.daemon.put(`/runs/${id}`, words);
    await assertPrintsOnOneSheet(ui, id);

    /* Its LEDs bring a warning. */
    await ui.daemon.put('/packs/1', { chip: 'bq2010', straps: {} });
    await ui.daemon.put('/simulation', { capacity_mah: 1300 });
    const warned = await ui.daemon.post('/runs', await ui.daemon.get('/scenarios/re-cell'));
    await eventually(async () => (await ui.daemon.get(`/runs/${warned.id}`)).reason ?? '', /LEDs/);
    await ui.daemon.put(`/runs/${warned.id}`, words);
    await assertPrintsOnOneSheet(ui, warned.id);
  });

  test('it fits one sheet with the gauge’s beliefs', async (ui) => {
    ui.expectFailedRequests('404');
    await ui.daemon.start({ 'source.type': 'none', 'dq.host': 'sim' });
    const words = { name: WORDS.slice(0, 127), notes: WORDS };
    const pack = { ...words, chip: 'bq2011', cells: 8, sense_mohm: 5 };
    await ui.daemon.put('/pack', { id: (await ui.daemon.post('/packs', pack)).id });
    const steps = Array(9).fill({ expect: { BATID: 0 }, on: 'dut' });
    const { id } = await ui.daemon.post('/runs', { steps });
    await eventually(async () => (await ui.daemon.get(`/runs/${id}`)).state, 'passed');
    await assertPrintsOnOneSheet(ui, id);
    await ui.daemon.put(`/runs/${id}`, words);
    await assertPrintsOnOneSheet(ui, id);
    assert.match(await ui.page.locator('body').innerText(), /believed at the end/);
    await ui.picture('report-beliefs');
  });
});
