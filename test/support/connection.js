// A client for the simple protocol that hands over replies as they came, whole command tags and COPY included.
import { once } from 'node:events';
import { connect } from 'node:net';
import { parse, serialize } from 'pg-protocol';

export class Connection {
  #socket;
  #key;
  #messages = [];
  #input = '';
  #awaited = [];
  #closed = false;

  static async open(url, settings = {}) {
    const { hostname, port, username, pathname } = new URL(url);
    const connection = new Connection(connect({ host: hostname, port: Number(port || 5432), noDelay: true }));
    await once(connection.#socket, 'connect');
    const user = username || 'postgres';
    const startup = { user, database: pathname.slice(1) || user, TimeZone: 'UTC', ...settings };
    rejectErrors(await connection.#exchange(serialize.startup(startup)), `connecting to ${url}`);
    return connection;
  }

  constructor(socket) {
    this.#socket = socket;
    // Every error is followed by `close`, which is what a script gets to see.
    socket.on('error', () => {});
    socket.on('close', () => {
      this.#closed = true;
      while (this.#awaited.length > 0) this.#finish({ name: 'closed' });
    });
    parse(socket, (message) => this.#receive(message));
  }

  get processId() {
    return this.#key.processID;
  }

  /** Resolves to the messages of the reply, errors too. `input` is sent if the server asks for COPY data. */
  send(sql, input = '') {
    this.#input = input;
    return this.#exchange(serialize.query(sql));
  }

  /**
   * Like `send`, but resolves to `{ reply }` as soon as the server has the statement. A Sync travels ahead of it in the
   * same packet, and the answer to that is the receipt.
   */
  async deliver(sql, input = '') {
    this.#input = input;
    const receipt = this.#exchange(Buffer.concat([serialize.sync(), serialize.query(sql)]));
    const reply = this.#exchange(Buffer.alloc(0));
    await receipt;
    return { reply };
  }

  /** Resolves to rows of text, and rejects on an error. */
  async rows(sql, input) {
    const messages = rejectErrors(await this.send(sql, input), sql);
    return messages.filter(({ name }) => name === 'dataRow').map(({ fields }) => fields);
  }

  async cancel() {
    const socket = connect(this.#socket.remotePort, this.#socket.remoteAddress);
    socket.resume().write(serialize.cancel(this.#key.processID, this.#key.secretKey));
    await once(socket, 'close');
  }

  /** Hangs up without a goodbye, as a crashed client would. */
  async close() {
    if (this.#closed) return;
    await once(this.#socket.destroy(), 'close');
  }

  #exchange(bytes) {
    return new Promise((resolve) => {
      this.#awaited.push(resolve);
      if (this.#closed) this.#finish({ name: 'closed' });
      else this.#socket.write(bytes);
    });
  }

  #receive(message) {
    if (message.name === 'backendKeyData') this.#key = message;
    else if (message.name === 'readyForQuery') this.#finish(message);
    else if (message.name === 'copyData') this.#messages.push({ name: 'copyData', text: message.chunk.toString() });
    else if (message.name === 'copyInResponse') {
      this.#socket.write(Buffer.concat([serialize.copyData(Buffer.from(this.#input)), serialize.copyDone()]));
    } else if (message.name.startsWith('authentication') && message.name !== 'authenticationOk') {
      this.#finish({ name: 'error', code: '28000', message: 'the server must trust the user without a password' });
    } else this.#messages.push(message);
  }

  #finish(last) {
    this.#awaited.shift()?.([...this.#messages.splice(0), last]);
  }
}

function rejectErrors(messages, action) {
  const failure = messages.find(({ name }) => name === 'error' || name === 'closed');
  if (!failure) return messages;
  const reason = failure.name === 'error' ? `${failure.code} ${failure.message}` : 'the connection was closed';
  throw new Error(`${action.slice(0, 200)}: ${reason}`);
}

let databases = 0;

/** Calls `work` with the URL of a new database on the server at `url`, and drops it afterwards. */
export async function withDatabase(url, work) {
  const name = `scratch_${process.pid}_${databases++}`;
  const admin = await Connection.open(url);
  try {
    await admin.rows(`create database ${name}`);
    return await work(Object.assign(new URL(url), { pathname: name }).href);
  } finally {
    await admin.send(`drop database if exists ${name} with (force)`);
    await admin.close();
  }
}
