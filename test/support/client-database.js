import { after, afterEach, before, beforeEach } from 'node:test';
import { Connection } from './connection.js';
import { startTestServer } from './server.js';

let databases = 0;

/**
 * Gives every test of the enclosing suite an empty database, whose address is the result's `url` while the test runs.
 * It is on a server of the suite's own, or on the one that `TEST_SERVER_URL` names. A PostgreSQL there shows that the
 * tests expect the right things.
 */
export function databasePerTest() {
  const database = { url: '', name: '' };
  let server, admin, serverUrl;
  before(async () => {
    if (!process.env.TEST_SERVER_URL) server = await startTestServer();
    serverUrl = server?.url ?? process.env.TEST_SERVER_URL;
    admin = await Connection.open(serverUrl);
  });
  beforeEach(async () => {
    database.name = `client_${process.pid}_${databases++}`;
    database.url = Object.assign(new URL(serverUrl), { pathname: database.name }).href;
    await admin.rows(`create database ${database.name}`);
  });
  // Not by force: a pool's `end` resolves while its connections are still closing, and would report their end as an error.
  afterEach(() => admin.rows(`drop database ${database.name}`));
  after(async () => {
    await admin?.close();
    await server?.close();
  });
  return database;
}

/** Calls `work` with a client, and ends the client however that turns out. */
export async function using(client, end, work) {
  try {
    await work(client);
  } finally {
    await client[end]();
  }
}
