import { Unpackr } from 'msgpackr';
import type { ClientMessage } from '../../client/protocol.js';
import { DatabaseError } from '../../storage/database-error.js';
import { countItems } from './count-items.js';

type Check = (value: unknown) => boolean;

const unpackr = new Unpackr({ useRecords: false, structuredClone: false, int64AsType: 'number' });
const MOST_PARAMETERS = 65_535;
const MOST_ITEMS = 2 * MOST_PARAMETERS;

const isText: Check = (value) => typeof value === 'string';
const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isMap: Check = (value) => typeof value === 'object' && value?.constructor === Object;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const areParameters: Check = (value) =>
  Array.isArray(value) && value.length <= MOST_PARAMETERS && value.every((item) => item === null || isText(item));
const STATEMENT = { id: isCount, sql: isText, parameters: optional(areParameters) };

/** Fields that are not listed are ignored, which leaves room for later ones. */
const FIELDS: Record<ClientMessage['type'], Record<string, Check>> = {
  hello: {
    version: isCount,
    user: optional(isText),
    password: optional(isText),
    database: optional(isText),
    settings: optional((value) => isMap(value) && Object.values(value as object).every(isText)),
  },
  query: { ...STATEMENT, session: optional(isCount), credit: optional(isCount) },
  subscribe: STATEMENT,
  credit: { id: isCount, count: isCount },
  data: { id: isCount, bytes: (value) => value === null || value instanceof Uint8Array },
  cancel: { id: isCount },
  release: { session: (value) => isCount(value) && value !== 0 },
};

export function violation(problem: string): DatabaseError {
  return new DatabaseError('08P01', problem);
}

/** Throws 08P01 for anything but a well-formed message. */
export function readMessage(bytes: Buffer): ClientMessage {
  let message: Record<string, unknown> | undefined;
  try {
    if (countItems(bytes, MOST_ITEMS) <= MOST_ITEMS) message = unpackr.unpack(bytes) as typeof message;
  } catch {
    throw violation('the message is not valid MessagePack');
  }
  if (message === undefined) throw violation(`a message must hold 1 to ${MOST_ITEMS} values`);
  if (!isMap(message) || typeof message.type !== 'string' || !Object.hasOwn(FIELDS, message.type)) {
    throw violation('the message is not a map with a known type');
  }
  for (const [name, check] of Object.entries(FIELDS[message.type as ClientMessage['type']])) {
    if (!check(message[name])) throw violation(`invalid field "${name}" in a ${message.type} message`);
  }
  return message as unknown as ClientMessage;
}

/** Throws 22021 for what PostgreSQL's text cannot hold. */
export function checkTexts(texts: readonly (string | null)[]): void {
  for (const text of texts) {
    if (text === null || !/[\0\p{Surrogate}]/u.test(text)) continue;
    throw new DatabaseError('22021', `invalid byte sequence for encoding "UTF8"${text.includes('\0') ? ': 0x00' : ''}`);
  }
}
