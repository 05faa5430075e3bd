import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { readContext, readDockerfile } from '../../scripts/container/read-dockerfile.js';
import { image, newVolume, startContainer } from '../support/container.js';

const PASSWORD = `it's "$(secret)" \\ :x`;
const env = { POSTGRES_PASSWORD: PASSWORD };

function query(container, sql, { user = 'postgres', database = 'postgres', password = PASSWORD } = {}) {
  return container.exec(['psql', '-XwAtc', sql], { PGUSER: user, PGDATABASE: database, PGPASSWORD: password });
}

async function assertRefuses(t, options, pattern) {
  const container = await startContainer(t, options);
  assert.notEqual(await container.exit, 0);
  assert.match(container.output, pattern);
  assert.doesNotMatch(container.output, /Alluvium is ready/);
}

describe('the Dockerfile', () => {
  it('copies only what .dockerignore lets through, which is all that the build reads', () => {
    const context = readContext();
    for (const path of context) assert.ok(existsSync(path), path);
    const copies = readDockerfile().flatMap(({ steps }) => steps.filter(({ instruction }) => instruction === 'COPY'));
    const copied = copies.flatMap(({ text }) => (text.startsWith('--from') ? [] : text.split(' ').slice(0, -1)));
    const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include.filter((folder) => folder !== 'bench');
    for (const path of [...copied, ...sources]) assert.ok(path === '.' || context.includes(path), path);
  });
});

describe('the entry point', { concurrency: 2 }, () => {
  it('sets up a user and a database and runs the scripts in order, at the first start only', async (t) => {
    const volume = newVolume();
    const account = { user: 'shop "keeper"', database: "it's a shop" };
    const scripts = {
      '1.sql': `create table step (n serial, name text);\ncopy step (name) from stdin;\nplain\n\\.\n`,
      '2.sql.gz': gzipSync(`insert into step (name) values ('packed');`),
      '3.sh': `shared=sourced; docker_process_sql <<<"insert into step (name) values ('$shared')"`,
      '4.sh': `#!/bin/sh\npsql --username "$POSTGRES_USER" -c "insert into step (name) values (current_user)"`,
      '5.txt': 'drop table step;',
    };
    const options = { volume, scripts, env: { ...env, POSTGRES_USER: account.user, POSTGRES_DB: account.database } };
    const first = await startContainer(t, options);
    await first.ready();
    assert.ok(await first.isHealthy());
    await query(first, `insert into step (name) values ('later')`, account);
    await assert.rejects(query(first, 'select', { ...account, password: 'wrong' }), /authentication failed/);
    await assert.rejects(query(first, 'select'), /authentication failed for user "postgres"/);
    if (image) assert.equal(await first.exec(['stat', '--format=%u:%g', '/proc/1']), image.user);
    assert.equal(await first.stop(), 0);
    assert.match(first.output, /"stopped"}\n$/);
    assert.ok(!first.output.includes('secret'));
    assert.equal(statSync(join(volume, 'data')).mode & 0o777, 0o700);

    const second = await startContainer(t, { volume, scripts, env: { POSTGRES_PASSWORD: 'another' } });
    await second.ready();
    const steps = await query(second, `select string_agg(name, ', ' order by n) from step`, account);
    assert.equal(steps, 'plain, packed, sourced, shop "keeper", later');
  });

  it('takes the password from a file, flags for the server, and TLS', async (t) => {
    const volume = newVolume();
    writeFileSync(join(volume, 'password'), `${PASSWORD}\n`);
    const request = 'req -x509 -newkey ed25519 -nodes -subj /CN=db.example -keyout - -out -'.split(' ');
    writeFileSync(join(volume, 'tls.pem'), execFileSync('openssl', request, { stdio: 'pipe' }));
    const container = await startContainer(t, {
      volume,
      env: {
        POSTGRES_PASSWORD_FILE: 'password',
        POSTGRES_DB: 'shop',
        ALLUVIUM_TLS_CERT: 'tls.pem',
        ALLUVIUM_TLS_KEY: 'tls.pem',
      },
      args: ['--data', 'elsewhere', '--slow-query=5s'],
    });
    await container.ready();
    assert.ok(await container.isHealthy());
    assert.equal(await query(container, 'show log_min_duration_statement', { database: 'shop' }), '5s');
    assert.ok(existsSync(join(volume, 'elsewhere/manifest.db')) && !existsSync(join(volume, 'data')));
  });

  it('is closed to clients during the set-up, and begins again after a stop or a failed script', async (t) => {
    const volume = newVolume();
    const create = { '1.sql': 'create table t as select 1 as n;' };
    const waiting = { ...create, '2.sh': `echo waiting; psql -c 'select pg_sleep(60)'` };
    const stopped = await startContainer(t, { volume, env, scripts: waiting });
    await stopped.waitFor(/^waiting/m);
    assert.equal(await stopped.isHealthy(), false);
    await assert.rejects(query(stopped, 'select'), /Connection refused/);
    await assertRefuses(t, { volume, env }, /another container is setting up/);
    assert.equal(await stopped.stop(), 143);

    await assertRefuses(t, { volume, env, scripts: { ...create, '2.sql': 'select 1 / 0;' } }, /division by zero/);
    await assertRefuses(t, { volume, env, scripts: { '0.sql.gz': 'not packed' } }, /not in gzip format/);
    await assertRefuses(t, { volume, env, scripts: { '0.sh': 'exit 0', ...create } }, /ended the set-up early/);
    assert.deepEqual(readdirSync(join(volume, 'data')), ['.init']);
    const last = await startContainer(t, { volume, env, scripts: create });
    await last.ready();
    assert.equal(await query(last, 'select count(*) from t'), '1');
  });

  it('finishes a set-up that was cut off while its files moved', async (t) => {
    const volume = newVolume();
    const first = await startContainer(t, {
      volume,
      env: { ALLUVIUM_PASSWORD: PASSWORD },
      scripts: { '1.sql': 'create table t ();' },
    });
    await first.ready();
    await first.exec(['mkdir', join(image?.volume ?? volume, 'data/.init-done')]);
    await first.stop();
    renameSync(join(volume, 'data/manifest.db'), join(volume, 'data/.init-done/manifest.db'));
    const second = await startContainer(t, { volume });
    await second.ready();
    assert.equal(await query(second, 'select count(*) from t'), '0');
  });

  it('refuses a new database without one clear password', async (t) => {
    await assertRefuses(t, {}, /^alluvium: a new database needs a password.*\n$/);
    await assertRefuses(t, { env: { ...env, POSTGRES_PASSWORD_FILE: 'password' } }, /not both/);
    await assertRefuses(t, { env: { ...env, ALLUVIUM_PASSWORD: 'other' } }, /differ/);
    await assertRefuses(t, { env: { POSTGRES_HOST_AUTH_METHOD: 'trust' } }, /not supported/);
    await assertRefuses(t, { env, args: ['--prot', '1'] }, /unknown flag --prot/);
  });

  it('runs other commands without a set-up', async (t) => {
    const volume = newVolume();
    for (const [args, pattern] of [
      [['--version'], /^alluvium \d/],
      [['alluvium', 'verify'], /does not exist/],
      [['echo', 'hello'], /^hello/],
    ]) {
      const container = await startContainer(t, { volume, args });
      await container.exit;
      assert.match(container.output, pattern);
    }
    assert.deepEqual(readdirSync(volume), []);
  });
});
