// Starts the container's entry point without a Docker engine. By default it runs straight from the checkout, on free
// loopback ports. If CONTAINER_BUILD names the folder of scripts/container/build.js, it runs in the image that was built
// there: under its root, user and variables, with processes, mounts and a network of its own.
import { execFile } from 'node:child_process';
import { chmodSync, chownSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { freePorts } from '#dist/bench/systems/server-process.js';
import { scratchFolder } from './scratch-folder.js';
import { launch } from './served-process.js';

const build = process.env.CONTAINER_BUILD;
export const image = build && JSON.parse(readFileSync(join(build, 'image.json'), 'utf8'));

/** A folder for the container to write. */
export function newVolume() {
  const volume = scratchFolder();
  if (image) chownSync(volume, ...image.user.split(':').map(Number));
  return volume;
}

/** `scripts` has the contents of the init scripts by name. One that begins with `#!` is executable. */
export async function startContainer(t, { volume = newVolume(), scripts = {}, env = {}, args }) {
  const scriptFolder = scratchFolder();
  chmodSync(scriptFolder, 0o755);
  for (const [name, content] of Object.entries(scripts)) {
    writeFileSync(join(scriptFolder, name), content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  const way = image ? inImage(volume, scriptFolder) : await inCheckout(volume, scriptFolder);
  const options = { env: { ...way.env, ALLUVIUM_WORKERS: '1', ...env }, cwd: volume, target: way.firstProcess };
  const container = launch(t, [...way.entrypoint, ...(args ?? way.cmd)], options);
  const { pid } = container.child;
  /** As `docker exec`. */
  const exec = async (command, more) => {
    const [program, ...rest] = [...way.enter(pid), ...command];
    return (await promisify(execFile)(program, rest, { env: { ...options.env, ...more } })).stdout.trim();
  };
  return Object.assign(container, {
    exec,
    isHealthy: () =>
      exec(way.healthcheck).then(
        () => true,
        () => false,
      ),
  });
}

async function inCheckout(volume, scriptFolder) {
  const [port, httpPort] = await freePorts(2);
  return {
    env: {
      ...process.env,
      ALLUVIUM_DATA: join(volume, 'data'),
      ALLUVIUM_INIT_SCRIPTS: scriptFolder,
      ALLUVIUM_PORT: port,
      ALLUVIUM_HTTP_PORT: httpPort,
      PGHOST: '127.0.0.1',
      PGPORT: port,
    },
    entrypoint: [resolve('docker/entrypoint.sh')],
    cmd: ['serve'],
    healthcheck: [process.execPath, resolve('docker/health-check.js')],
    enter: () => [],
  };
}

function inImage(volume, scriptFolder) {
  const root = resolve(build, 'image');
  const asUser = ['chroot', `--userspec=${image.user}`, root, 'env', `--chdir=${image.workdir}`];
  const prepare = `
    ip link set lo up && mount --bind -o ro "$0" "$0" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    mount --bind "$1" "$0${image.volume}" && mount --bind -o ro "$2" "$0/docker-entrypoint-initdb.d" &&
    mount -t tmpfs tmp "$0/tmp" && shift 2 && exec "$@"`;
  const isolated = ['unshare', '--mount', '--net', '--pid', '--fork', 'sh', '-c', prepare];
  const firstProcess = (pid) => Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')) || pid;
  return {
    ...image,
    env: { ALLUVIUM_PORT: '', ALLUVIUM_HTTP_PORT: '', ...image.env },
    entrypoint: [...isolated, root, volume, scriptFolder, ...asUser, ...image.entrypoint],
    firstProcess,
    enter: (pid) => ['nsenter', `--target=${firstProcess(pid)}`, '--mount', '--net', '--pid', ...asUser],
  };
}
