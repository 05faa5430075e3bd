// Every type and its array, in both formats and both directions, byte for byte beside PostgreSQL.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { definitionOf, typeName } from '#dist/sql/types/registry.js';
import { random } from '../support/random.js';
import { anyValue, ENVIRONMENT, SAMPLE_TYPES } from '../support/sample-values.js';
import { startTestServer } from '../support/server.js';
import { send, WireClient } from '../support/wire-client.js';

const VALUES_PER_TYPE = 40;

const [postgres, server] = await Promise.all([startPostgres({ fsync: 'off' }), startTestServer()]);
const startup = { user: 'postgres', TimeZone: ENVIRONMENT.timeZone, client_encoding: 'UTF8' };
const clients = await Promise.all(
  [server.url, postgres.url].map((url) => WireClient.open(Number(new URL(url).port), startup)),
);
after(() => {
  for (const client of clients) client.close();
  return Promise.all([postgres.stop(), server.close()]);
});

/** The bytes of the reply, or the SQLSTATE. */
async function reply(client, messages) {
  const chunks = [];
  const collect = (chunk) => chunks.push(chunk);
  client.socket.on('data', collect);
  const short = await client.request(...messages);
  client.socket.off('data', collect);
  return /E\(\w{5}\)/.exec(short)?.[0] ?? Buffer.concat(chunks).toString('latin1');
}

for (const type of SAMPLE_TYPES.filter(({ modifier }) => modifier === -1)) {
  test(typeName(type), async () => {
    const [rng, { format, send: toBinary }] = [random(type.oid), definitionOf(type)];
    const values = Array.from({ length: VALUES_PER_TYPE }, () => anyValue(type, rng));
    const parameters = values.flatMap((value) => [format(value, ENVIRONMENT), Buffer.from(toBinary(value))]);
    const text = `select ${parameters.map((_value, index) => `$${index + 1}::${typeName(type)}`)}`;
    for (const binary of [false, true]) {
      const steps = [
        send.describe({ type: 'S' }),
        send.bind({ values: parameters, binary }),
        send.execute(),
        send.sync(),
      ];
      const [ours, theirs] = await Promise.all(
        clients.map((client) => reply(client, [send.parse({ text }), ...steps])),
      );
      assert.doesNotMatch(theirs, /^E/);
      assert.equal(ours, theirs);
    }
  });
}
