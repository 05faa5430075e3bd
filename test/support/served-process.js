import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));

/**
 * Runs a command that ends in `alluvium serve`, on free loopback ports, until the test ends. `output` has all that it
 * has printed, `exit` settles with its exit code, and `ready()` with its ports once it serves. `target` finds the
 * process that takes signals, where that is not the command's own.
 */
export function launch(t, [program, ...args], { env, target = (pid) => pid, ...options } = {}) {
  const ports = { ALLUVIUM_HOST: '127.0.0.1', ALLUVIUM_PORT: '0', ALLUVIUM_HTTP_PORT: '0' };
  const child = spawn(program, args, { env: { PATH: process.env.PATH, ...ports, ...env }, ...options });
  const exit = once(child, 'close').then(([code]) => code);
  const end = (signal) => {
    if (child.exitCode === null && child.signalCode === null) process.kill(target(child.pid), signal);
    return exit;
  };
  t.after(() => end('SIGKILL'));
  const printed = new EventTarget();
  const launched = {
    child,
    exit,
    output: '',
    async waitFor(pattern) {
      const ended = exit.then((code) => new Error(`exited with ${code} before ${pattern}:\n${launched.output}`));
      while (!pattern.test(launched.output)) {
        const outcome = await Promise.race([once(printed, 'more'), ended]);
        if (outcome instanceof Error) throw outcome;
      }
      return pattern.exec(launched.output);
    },
    async ready() {
      const [, port, httpUrl] = await launched.waitFor(/Alluvium is ready[^]*? -p (\d+)[^]*?(https?:\S+)\n/);
      return { port: Number(port), httpUrl };
    },
    stop: () => end('SIGTERM'),
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      launched.output += text;
      printed.dispatchEvent(new Event('more'));
    });
  }
  return launched;
}
