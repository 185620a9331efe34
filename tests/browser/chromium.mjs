/* Launches the Chromium that is on PATH. */
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

export function launchChromium() {
  const executablePath = process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium'))
    .find(fs.existsSync);
  if (!executablePath) throw new Error('chromium is not on PATH; ./dev browser installs it');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
