/* Gives each test a daemon and a page, and fails it if the page's console has any complaint. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from './chromium.mjs';
import { Daemon } from './daemon.mjs';

/* Only a fault takes this long, however slow the machine. */
const PATIENCE_MS = Number(process.env.BQBENCH_PATIENCE_S ?? 90) * 1000;
const LOOK_EVERY_MS = 25;

export const DESKTOP = { width: 1440, height: 900 };
export const PHONE = { width: 390, height: 844 };
export const PI_SCREEN = { width: 800, height: 480 };

/** Waits until `look` gives `wanted`, or text that matches it. */
export async function eventually(look, wanted) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const seen = await look();
    try {
      if (wanted instanceof RegExp) assert.match(seen, wanted);
      else assert.deepEqual(seen, wanted);
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(LOOK_EVERY_MS);
  }
}

/** Waits until an element's visible text, with its white space collapsed, is or matches `wanted`. */
export function shows(locator, wanted) {
  return eventually(async () => (await locator.innerText()).replace(/\s+/g, ' ').trim(), wanted);
}

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: true });
}

export function field(scope, label) {
  return scope.getByLabel(label, { exact: true });
}

export function upload(input, name, content) {
  return input.setInputFiles({
    name,
    mimeType: 'application/octet-stream',
    buffer: Buffer.from(content),
  });
}

/** The dashboard as a user finds their way in it. */
class Dashboard {
  daemon = new Daemon();
  complaints = [];
  excuses = [];

  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('console', (message) => this.complaints.push(message.text()));
    page.on('pageerror', (error) => this.complaints.push(error.stack));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== this.daemon.url.origin)
        this.complaints.push(`loaded ${request.url()}`);
    });
  }

  /** Chromium logs each refused or broken request itself. A test names those that it provokes. */
  expectFailedRequests(pattern) {
    this.excuses.push(new RegExp(`^Failed to load resource: .*(${pattern})`));
  }

  async open(view = '', settings = {}) {
    if (!this.daemon.process) await this.daemon.start(settings);
    await this.page.goto(`${this.daemon.url}#/${view}`);
    await this.connection('live');
  }

  connection = (state) => shows(this.page.locator('#connection'), state);
  goTo = (title) => this.page.getByRole('link', { name: title, exact: true }).click();
  panel = (name) => this.page.getByRole('region', { name, exact: true });
  outcome = (name) => this.panel(name).locator('> [role=status]');
  tile = (name) => this.panel('At a glance').getByRole('group', { name, exact: true });
  readout = (name) => this.tile(name).locator('.readout, .state');
  source = (name) => this.tile(name).locator('.tag');
  register = (name) => this.page.locator(`tr[data-name=${name}]`);
  value = (name, device) => this.register(name).locator(`.${device} .raw`);
  fact = (panel, name) => this.panel(panel).locator(`dt:text-is("${name}") + dd`);
  dialog = () => this.page.getByRole('dialog');

  leds = (name) =>
    this.page
      .getByRole('img', { name: `${name} LEDs` })
      .locator('.led')
      .evaluateAll((leds) => leds.map((led) => led.dataset.state).join(' '));

  /** Keeps one in the folder that BQBENCH_SHOTS names, if it does. */
  async picture(name) {
    const path = `${process.env.BQBENCH_SHOTS}/${name}-${this.page.viewportSize().width}.png`;
    if (process.env.BQBENCH_SHOTS) await this.page.screenshot({ path, fullPage: true });
  }

  /** Fails if anything runs off the screen. */
  async look(name) {
    await this.picture(name);
    const cut = await this.page
      .locator('html, .panel, .tile, .scroller')
      .evaluateAll((boxes) =>
        boxes
          .filter((box) => box.scrollWidth > box.clientWidth + 1)
          .map((box) => box.querySelector('h2')?.textContent ?? box.ariaLabel),
      );
    assert.deepEqual(cut, [], name);
  }

  /** A list that grows by the path of each request for a change. */
  noteChanges() {
    const paths = [];
    this.page.on('request', (request) => {
      if (request.method() !== 'GET') paths.push(new URL(request.url()).pathname);
    });
    return paths;
  }

  /** Presses a button, and gives the name and the text of the file that it saves. */
  async download(locator) {
    const [saved] = await Promise.all([this.page.waitForEvent('download'), locator.click()]);
    return { name: saved.suggestedFilename(), text: fs.readFileSync(await saved.path(), 'utf8') };
  }
}

/** `define` gets a function like `it`, whose body gets a Dashboard. */
export function suite(title, define) {
  describe(title, () => {
    let browser;
    before(async () => {
      browser = await launchChromium();
    });
    after(() => browser?.close());
    define((name, body, options = {}) =>
      it(name, async () => {
        const context = await browser.newContext({ viewport: DESKTOP, ...options });
        const ui = new Dashboard(await context.newPage());
        try {
          await body(ui);
          assert.deepEqual(
            ui.complaints.filter((text) => !ui.excuses.some((excuse) => excuse.test(text))),
            [],
          );
        } catch (error) {
          await ui.picture('failure');
          error.message += ui.complaints.map((text) => `\nthe page said: ${text}`).join('');
          throw error;
        } finally {
          await context.close();
          await ui.daemon.remove();
        }
      }));
  });
}
