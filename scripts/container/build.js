// Runs docker/Dockerfile without a Docker engine. Each stage is a folder with a Debian system, in which its steps run
// through chroot, as written. The result is FOLDER/image, and its settings in FOLDER/image.json. A stage that an
// earlier run finished is kept, so remove its folder to build it again. Needs root and debootstrap.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readContext, readDockerfile } from './read-dockerfile.js';

const PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
const CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';
// A download of a prebuilt addon would hide a Dockerfile that cannot compile it.
const BUILD_VARIABLES = {
  HOME: '/root',
  DEBIAN_FRONTEND: 'noninteractive',
  NODE_EXTRA_CA_CERTS: CERTIFICATES,
  npm_config_build_from_source: 'true',
};

if (process.argv.length !== 3) throw new Error('usage: node scripts/container/build.js FOLDER');
const folder = resolve(process.argv[2]);

function run(program, args, options) {
  execFileSync(program, args, { stdio: 'inherit', ...options });
}

/** Makes FOLDER/name with `fill`, unless it is there. */
function once(name, fill) {
  const root = join(folder, name);
  if (existsSync(root)) return root;
  const unfinished = `${root}.unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  fill(unfinished);
  renameSync(unfinished, root);
  return root;
}

function copy(source, target) {
  mkdirSync(dirname(target), { recursive: true });
  run('cp', ['--archive', '--no-target-directory', source, target]);
}

function runInside(root, { workdir, env }, command) {
  const enter = 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"';
  const shell = ['env', `--chdir=${workdir}`, 'sh', '-c', command];
  run('unshare', ['--mount', '--pid', '--fork', 'sh', '-c', enter, root, ...shell], {
    env: { ...BUILD_VARIABLES, ...env },
  });
}

/** Stands in for the official `node:VERSION-SUITE-slim`: a minimal Debian, Node and npm in /usr/local, and its user. */
function baseImage(image) {
  const [, version, suite] = /^node:(\d+)-(\w+)-slim$/.exec(image);
  return once(`node-${version}-${suite}`, (root) => {
    run('debootstrap', ['--variant=minbase', '--include=libatomic1', suite, root]);
    for (const file of ['/etc/hosts', CERTIFICATES]) run('install', ['-D', '--mode=644', file, root + file]);
    const prefix = join(root, 'usr/local');
    const node = `node-linux-${process.arch}`;
    run('npm', ['install', '--global', '--prefix', prefix, `${node}@${version}`, 'npm@11']);
    copy(join(prefix, 'lib/node_modules', node, 'include'), join(prefix, 'include'));
    runInside(root, { workdir: '/', env: { PATH } }, 'useradd --uid 1000 --user-group --create-home node');
  });
}

function copyInto(root, workdir, text) {
  const words = text.split(' ');
  const from = words[0].startsWith('--from=') ? words.shift().slice('--from='.length) : 'context';
  const target = words.pop();
  for (const word of words) {
    const source = join(folder, from, word);
    const intoFolder = target.endsWith('/') && statSync(source).isFile();
    copy(source, join(root, resolve(workdir, target), intoFolder ? basename(source) : ''));
  }
}

/** Notes what a step says about running the image, and returns false for a step that builds. */
function configure(settings, { instruction, text }) {
  if (instruction === 'ENV') Object.assign(settings.env, Object.fromEntries(text.split(' ').map((s) => s.split('='))));
  else if (instruction === 'WORKDIR') settings.workdir = text;
  else if (['ENTRYPOINT', 'CMD', 'HEALTHCHECK'].includes(instruction)) {
    settings[instruction.toLowerCase()] = JSON.parse(text.slice(text.indexOf('[')));
  } else if (['USER', 'VOLUME', 'EXPOSE', 'STOPSIGNAL'].includes(instruction)) {
    settings[instruction.toLowerCase()] = text;
  } else return false;
  return true;
}

function buildStage(root, { image, name, steps }) {
  const settings = { workdir: '/', env: { PATH } };
  copy(baseImage(image), root);
  for (const step of steps) {
    console.log(`\n[${name}] ${step.instruction} ${step.text}`);
    if (configure(settings, step)) mkdirSync(join(root, settings.workdir), { recursive: true });
    else if (step.instruction === 'COPY') copyInto(root, settings.workdir, step.text);
    else if (step.instruction === 'RUN' && settings.user === undefined) runInside(root, settings, step.text);
    else throw new Error(`this script cannot run that ${step.instruction}`);
  }
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(settings));
}

rmSync(join(folder, 'context'), { recursive: true, force: true });
once('context', (root) => readContext().forEach((path) => copy(path, join(root, path))));
for (const stage of readDockerfile()) once(stage.name, (root) => buildStage(root, stage));
