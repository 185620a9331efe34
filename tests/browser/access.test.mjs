/* The token and leases. */
import assert from 'node:assert/strict';
import { button, field, shows, suite } from './harness.mjs';

const TOKEN = 'a-token-for-this-test';

suite('access', (test) => {
  test('the token is asked for once, and travels only as a header', async (ui) => {
    ui.expectFailedRequests('401');
    await ui.daemon.start({ 'http.token_file': ui.daemon.file('token', `${TOKEN}\n`) });
    ui.daemon.headers = { Authorization: `Bearer ${TOKEN}` };
    const sent = [];
    ui.page.on('request', (request) => sent.push(request));
    await ui.page.goto(`${ui.daemon.url}`);
    await field(ui.page, 'Token').fill('another');
    await ui.page.keyboard.press('Enter');
    await shows(ui.dialog(), /the token is wrong/);
    await field(ui.page, 'Token').fill(` ${TOKEN} `);
    const refusedCount = sent.length;
    await ui.page.keyboard.press('Enter');
    await ui.connection('live');

    await ui.page.reload();
    await ui.connection('live');
    await ui.goTo('DQ');
    assert.match((await ui.download(button(ui.page, 'Download VCD'))).text, /\$enddefinitions/);
    await ui.goTo('Runs');
    await button(ui.page, 'Record').click();
    await button(ui.page, 'Stop').click();
    assert.match((await ui.download(button(ui.page, 'Export CSV'))).text, /^time_s,/);

    assert.ok(sent.some((request) => request.url().endsWith('/api/v1/events')));
    for (const request of sent.slice(refusedCount)) {
      assert.ok(!`${request.url()} ${request.postData()}`.includes(TOKEN), request.url());
      if (request.url().includes('/api/'))
        assert.equal(request.headers().authorization, `Bearer ${TOKEN}`);
    }
    assert.deepEqual(await ui.page.context().cookies(), []);

    await button(ui.page, 'Lock').click();
    await shows(ui.dialog(), /^This bench needs its token/);
    assert.equal(await ui.page.evaluate(() => localStorage.length), 0);
  });

  test('a lease shows who holds it, and a refusal says so too', async (ui) => {
    ui.expectFailedRequests('409');
    await ui.open();
    const { id } = await ui.daemon.post('/lease', { holder: '<i>job 41</i>', seconds: 3600 });
    await shows(ui.page.locator('.notices'), /Leased to <i>job 41<\/i> until /);
    await button(ui.page, '60×').click();
    await shows(ui.page.locator('.toast'), /<i>job 41<\/i>/);
    await button(ui.page, 'Dismiss').click();
    await shows(ui.page.locator('.toast'), '');

    ui.daemon.headers = { 'Bqbench-Lease': id };
    await ui.daemon.call('DELETE', '/lease');
    await shows(ui.page.locator('.notices'), /^(?!.*Leased)/);
  });
});
