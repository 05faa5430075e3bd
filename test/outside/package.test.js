// Installs the package as a user would, outside the checkout, with its dependencies from the registry.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { before, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Connection } from '../support/connection.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { launch } from '../support/served-process.js';

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const manifest = manifestIn('.');
const sqlite = manifestIn('node_modules/better-sqlite3');
/** Without what `npm test` has said about the checkout. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name)));
const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

const SOURCES = {
  async "npm pack's file"() {
    const folder = scratchFolder();
    await run('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]);
  },
  // What is committed. npm clones it, installs the build's tools and builds.
  'a git URL': () => `git+${pathToFileURL('.').href.replace(/\/$/, '')}`,
};

/** Compiling SQLite takes minutes, so the addon's install script is offered the checkout's as a prebuilt one. */
before(async () => {
  const folder = (env.npm_config_better_sqlite3_local_prebuilds = scratchFolder());
  const name = `better-sqlite3-v${sqlite.version}-node-v${process.versions.modules}-${process.platform}-${process.arch}`;
  await run(
    'node_modules/better-sqlite3',
    'tar',
    '-czf',
    `${folder}/${name}.tar.gz`,
    'build/Release/better_sqlite3.node',
  );
});

for (const [name, source] of Object.entries(SOURCES)) {
  describe(`the package, installed from ${name}`, () => {
    const project = scratchFolder();
    const installed = join(project, 'node_modules/alluvium');
    const alluvium = join(project, 'node_modules/.bin/alluvium');

    before(async () => {
      const consumer = { type: 'module', overrides: { 'better-sqlite3': sqlite.version } };
      writeFileSync(join(project, 'package.json'), JSON.stringify(consumer));
      await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', await source());
    });

    it('has its licence, and nothing of the tests or the benchmark', () => {
      assert.deepEqual(readdirSync(installed).sort(), ['LICENSE', 'README.md', 'dist', 'package.json']);
      assert.deepEqual(readdirSync(join(installed, 'dist')), ['client', 'index', 'server', 'sql', 'storage', 'txn']);
      assert.match(readFileSync(join(installed, 'LICENSE'), 'utf8'), /^MIT License/);
      const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
      const tools = Object.keys(manifest.devDependencies).filter((tool) => `node_modules/${tool}` in packages);
      assert.deepEqual(tools, []);
    });

    it('imports only what it depends on', () => {
      const declared = { ...manifest.dependencies, ...manifest.optionalDependencies };
      const files = readdirSync(join(installed, 'dist'), { recursive: true }).filter((file) =>
        /(?<!console)\.js$/.test(file),
      );
      for (const file of files) {
        const code = readFileSync(join(installed, 'dist', file), 'utf8');
        for (const [, library] of code.matchAll(
          /(?:^import .*|^export .* from |\bimport\()['"](?!node:)((?:@[\w-]+\/)?\w[\w-]*)[\w./-]*['"][;)]/gm,
        )) {
          assert.ok(library in declared, `${file} imports ${library}`);
        }
      }
    });

    it('serves SQL, the console and the metrics, and stops', async (t) => {
      const served = launch(t, [alluvium, 'serve', '--data', 'served'], { cwd: project });
      const { port, httpUrl } = await served.ready();
      const client = await Connection.open(`postgres://127.0.0.1:${port}`);
      assert.deepEqual(await client.rows('select 6 * 7'), [['42']]);
      for (const path of ['/', '/console.js', '/console.css', '/readyz', '/metrics']) {
        const response = await fetch(httpUrl + path);
        assert.deepEqual([path, response.status, (await response.text()).length > 0], [path, 200, true]);
      }
      const stderr = `alluvium: cannot listen on 127.0.0.1 port ${port}: the port is already in use\n`;
      await assert.rejects(run(project, alluvium, 'serve', '--port', port), { code: 1, stderr });
      assert.equal(await served.stop(), 0);
    });

    it('answers --help, --version and an unknown flag', async () => {
      assert.match(await run(project, alluvium, '--help'), /alluvium serve/);
      assert.equal(await run(project, 'npx', 'alluvium', '--version'), `alluvium ${manifest.version}\n`);
      await assert.rejects(run(project, alluvium, 'serve', '--prot'), { code: 2, stderr: /^alluvium: .*--prot.*\n$/ });
    });

    it('runs a program that embeds the server, and has types for it that need no other package', async () => {
      copyFileSync('test/outside/consumer/program.ts', join(project, 'program.ts'));
      writeFileSync(join(project, 'wrong.ts'), `import { connect } from 'alluvium/client';\nconnect(5441);`);
      const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
      const compiling = run(project, resolve('node_modules/.bin/tsc'), ...options, 'program.ts', 'wrong.ts');
      await assert.rejects(compiling, { stdout: /^wrong\.ts\(2,9\): error TS2345: .*\n$/ });
      assert.deepEqual(JSON.parse(await run(project, process.execPath, 'program.js')), {
        sales: 100000,
        code: '42601',
      });
    });
  });
}
