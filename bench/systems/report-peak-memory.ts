/** Given to `node --import`, it ends the process's output with a line that has its peak resident bytes. */
import { existsSync, readFileSync, writeSync } from 'node:fs';

const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, the other figure would start at what the parent held when it forked.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1] : undefined;
  writeSync(1, `${1024 * Number(own ?? process.resourceUsage().maxRSS)}\n`);
});
