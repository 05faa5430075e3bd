import { once } from 'node:events';
import { connect } from 'node:net';
import { parse, serialize } from 'pg-protocol';

export const send = serialize;

const SHORT_FORMS = {
  rowDescription: ({ fields }) => `T(${fields.map((field) => field.dataTypeID)})`,
  parameterDescription: ({ dataTypeIDs }) => `t(${dataTypeIDs})`,
  dataRow: ({ fields }) => `D(${fields})`,
  commandComplete: ({ text }) => `C(${text})`,
  error: ({ severity, code }) => `${severity === 'FATAL' ? 'F' : 'E'}(${code})`,
  notice: ({ code }) => `N(${code})`,
  notification: ({ channel, payload }) => `A(${channel},${payload})`,
  parameterStatus: ({ parameterName, parameterValue }) => `S(${parameterName}=${parameterValue})`,
  readyForQuery: ({ status }) => `Z(${status})`,
};

/** A message of any type and content. Numbers are 32-bit integers, strings get their zero, arrays are bytes. */
export function message(type, ...parts) {
  const int32 = (value) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
  const encode = (part) =>
    typeof part === 'number' ? int32(part) : Buffer.from(typeof part === 'string' ? `${part}\0` : part);
  const body = Buffer.concat(parts.map(encode));
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}

/** A client that sends exactly what it is told, and gives the replies in short, as in `T(23) D(1) C(SELECT 1) Z(I)`. */
export class WireClient {
  /** The replies that `until` has not returned yet. */
  unread = [];
  ended = false;
  #wake = () => {};

  /** Without `startup` fields, nothing is sent. Otherwise `greeting` holds the server's answer. */
  static async open(port, startup = { user: 'postgres' }) {
    const client = new WireClient(connect({ host: '127.0.0.1', port, noDelay: true }));
    await once(client.socket, 'connect');
    if (startup) client.greeting = await client.request(message('', 3 << 16, ...Object.entries(startup).flat(), ''));
    return client;
  }

  constructor(socket) {
    this.socket = socket;
    socket.on('error', () => {});
    socket.on('close', () => {
      this.ended = true;
      this.#wake();
    });
    void parse(socket, (reply) => {
      if (reply.name === 'backendKeyData') this.key = reply;
      if (reply.name === 'error') this.lastError = reply;
      if (reply.name === 'authenticationSASLContinue') this.challenge = reply.data;
      this.unread.push(SHORT_FORMS[reply.name]?.(reply) ?? reply.name);
      this.#wake();
    });
  }

  write(...messages) {
    this.socket.write(Buffer.concat(messages));
  }

  /** The replies up to the first that starts with `prefix`, or all of them and `closed`. */
  async until(prefix = 'Z(') {
    for (let index = 0; ; index++) {
      while (index === this.unread.length) {
        if (this.ended) return [...this.unread.splice(0), 'closed'].join(' ');
        await new Promise((resolve) => (this.#wake = resolve));
      }
      if (this.unread[index].startsWith(prefix)) return this.unread.splice(0, index + 1).join(' ');
    }
  }

  request(...messages) {
    this.write(...messages);
    return this.until();
  }

  query(text) {
    return this.request(send.query(text));
  }

  /** Settles when the server has dealt with the request. */
  async cancel(secret = this.key.secretKey) {
    const other = await WireClient.open(this.socket.remotePort, null);
    await other.request(send.cancel(this.key.processID, secret));
  }

  close() {
    this.socket.destroy();
  }
}
