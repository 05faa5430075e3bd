import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** Starts the headless Chromium that `CHROMIUM` names, or the one on the path. */
export function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (executablePath === undefined) throw new Error('Install chromium, or set CHROMIUM to a browser');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
