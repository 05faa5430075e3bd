import { readFileSync } from 'node:fs';
import pg from 'pg';
import { scratchFolder } from './scratch-folder.js';
import { CLI, launch } from './served-process.js';

const RUNAWAY_BYTES = 3 * 2 ** 30;

/**
 * Serves in a process of its own, whose size can be measured and whose death cannot be missed, until the test ends.
 * `peak()` gives its largest resident size since the last call, on Linux. One that runs away is killed at 3 GB.
 */
export async function launchLimited(t, limit, data = scratchFolder()) {
  const launched = launch(t, [process.execPath, CLI, 'serve', '--data', data, '--memory-limit', limit]);
  const { port, httpUrl } = await launched.ready();
  let peak = 0;
  const measure = () => {
    try {
      const [, kilobytes] = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${launched.child.pid}/status`, 'utf8'));
      peak = Math.max(peak, 1024 * Number(kilobytes));
    } catch {
      // The process has ended, or this is not Linux.
    }
    if (peak > RUNAWAY_BYTES) launched.child.kill('SIGKILL');
  };
  const watch = setInterval(measure, 5);
  void launched.exit.then(() => clearInterval(watch));
  return {
    port,
    httpUrl,
    launched,
    peak() {
      measure();
      const seen = peak;
      peak = 0;
      return seen;
    },
    async connect() {
      const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres', database: 'postgres' });
      client.on('error', () => {});
      await client.connect();
      return client;
    },
  };
}
