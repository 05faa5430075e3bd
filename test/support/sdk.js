import { once } from 'node:events';
import { connect as connectSocket, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'alluvium/client';
import { Packr } from 'msgpackr';
import WebSocket from 'ws';

const packr = new Packr({ useRecords: false, variableMapSize: true });

/** Waits for a condition, and fails if it does not come to hold. */
export async function until(holds) {
  for (const deadline = Date.now() + 30_000; !(await holds()); await sleep(3)) {
    if (Date.now() > deadline) throw new Error(`never true: ${holds}`);
  }
}

/** A connection of the SDK that ends with the test. */
export async function connectFor(t, url, options) {
  const db = await connect(url, options);
  t.after(() => db.close());
  return db;
}

/** A client that speaks the protocol by hand. `received` has all messages so far. */
export async function rawClient(server, { hello = { version: 1 }, ...options } = {}) {
  const socket = new WebSocket(server.httpUrl, options);
  const received = [];
  socket.on('message', (data) => received.push(packr.unpack(data)));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'open');
  socket.on('error', () => {});
  const send = (message) => socket.send(packr.pack(message));
  const all = (type, id) => received.filter((message) => message.type === type && message.id === id);
  const first = async (type, id) => (await until(() => all(type, id).length > 0), all(type, id)[0]);
  if (hello) send({ type: 'hello', ...hello });
  return { socket, received, closed, send, all, first };
}

/** Stands between a client and the test's server, so that the test can cut their connections. */
export async function startProxy(t, server) {
  const sockets = new Set();
  const proxy = { isDown: false, cut: () => sockets.forEach((socket) => socket.destroy()) };
  const listener = createServer((client) => {
    if (proxy.isDown) return client.destroy();
    const upstream = connectSocket(server.httpPort, '127.0.0.1');
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}));
    client.pipe(upstream).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  t.after(() => (listener.close(), proxy.cut()));
  return Object.assign(proxy, { url: `ws://127.0.0.1:${listener.address().port}` });
}
