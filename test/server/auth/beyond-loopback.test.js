import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setUpAuthentication } from '#dist/server/auth/set-up-authentication.js';
import { createLogger } from '#dist/server/create-logger.js';
import { LocalSession } from '#dist/server/local-session.js';
import { Engine } from '#dist/sql/session/engine.js';
import { startWorkers } from '#dist/sql/session/start-workers.js';

// Nothing listens here: tests stay on loopback.
test('a server beyond loopback takes a stored password, and never goes back to none', async (t) => {
  const engine = await Engine.open({ workers: startWorkers(1), logger: createLogger('silent') });
  const session = new LocalSession(engine);
  t.after(() => session.terminate(new Error('done')).then(() => engine.close()));
  const setUp = (password) => setUpAuthentication(engine.catalog, '0.0.0.0', password);
  await session.query("alter role postgres password 'stored'");
  const authenticator = await setUp(undefined);
  await authenticator.checkPassword('postgres', 'stored');
  await session.query("alter role postgres password null nologin valid until '2020-01-01'");
  assert.equal(authenticator.wantsPasswords, true);
  for (const password of ['stored', ''])
    await assert.rejects(authenticator.checkPassword('postgres', password), { code: '28P01' });
  await assert.rejects(setUp(undefined), /without a password/);
  await (await setUp('new')).checkPassword('postgres', 'new');
  assert.deepEqual(await session.query("select rolcanlogin from pg_roles where rolname = 'postgres'"), [[true]]);
});
