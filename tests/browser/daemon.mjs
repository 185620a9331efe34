/* Starts a real bqbenchd on a free loopback port, with a store of its own. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import { fileURLToPath } from 'node:url';

export const TOP = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = path.join(process.env.BQBENCH_BUILD ?? path.join(TOP, 'build'), 'bqbenchd');

export class Daemon {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'bqbench-browser-'));
  headers = {};

  /** Writes a file in one step, so that the daemon never reads half of it. Gives its path. */
  file(name, content) {
    const target = path.join(this.folder, name);
    fs.writeFileSync(`${target}.new`, content);
    fs.renameSync(`${target}.new`, target);
    return target;
  }

  /** Settings for a bench that measures, with plain files for an IIO ADC's, in microvolts. */
  adc(srUv, sbUv) {
    this.file('in_voltage_scale', '0.001\n');
    this.file('in_voltage_raw_available', '[-2500000 1 2500000]\n');
    this.file('in_voltage0_raw', `${srUv}\n`);
    this.file('in_voltage1_raw', `${sbUv}\n`);
    return {
      'source.type': 'iio',
      'source.device': this.folder,
      'source.sr_channel': 0,
      'source.sb_channel': 1,
    };
  }

  /** A simulated clock stands still unless the settings say otherwise. */
  async start(settings = {}) {
    this.settings = {
      'http.listen': '127.0.0.1:0',
      'store.dir': path.join(this.folder, 'store'),
      /* No test may reach the pins of the machine that runs it. */
      'gpio.chip': path.join(this.folder, 'no-gpio'),
      ...('source.type' in settings ? {} : { 'clock.speed': 0 }),
      ...settings,
    };
    let log = '';
    this.process = spawn(
      PROGRAM,
      Object.entries(this.settings).map(([key, value]) => `--set=${key}=${value}`),
    );
    this.process.stderr.on('data', (text) => {
      log += text;
    });
    this.ended = once(this.process, 'close');
    const [line] = await Promise.race([
      once(readline.createInterface(this.process.stdout), 'line'),
      this.ended,
    ]);
    assert.equal(typeof line, 'string', `the daemon did not start:\n${log}`);
    this.url = new URL(line.split(' ').at(-1));
    return this;
  }

  /** Starts it again where it was, on the same port. */
  restart() {
    return this.start({ ...this.settings, 'http.listen': this.url.host });
  }

  async stop(signal = 'SIGTERM') {
    this.process?.kill(signal);
    await this.ended;
  }

  async remove() {
    await this.stop('SIGKILL');
    fs.rmSync(this.folder, { recursive: true });
  }

  async call(method, route, body) {
    const response = await fetch(new URL(`/api/v1${route}`, this.url), {
      method,
      headers: this.headers,
      body: JSON.stringify(body),
    });
    const reply = await response.json();
    assert.ok(response.ok, `${method} ${route}: ${reply.detail}`);
    return reply;
  }

  get = (route) => this.call('GET', route);
  put = (route, body) => this.call('PUT', route, body);
  post = (route, body) => this.call('POST', route, body);
  advance = (seconds) => this.post('/clock/advance', { seconds });
}
