import { Packr } from 'msgpackr';
import type { ClientMessage } from './protocol.js';

const packr = new Packr({ useRecords: false, variableMapSize: true, int64AsType: 'number' });

export function pack(message: ClientMessage): Uint8Array<ArrayBuffer> {
  // MessagePack has no `undefined`.
  const fields = Object.entries(message).filter(([, value]) => value !== undefined);
  return packr.pack(Object.fromEntries(fields)) as Uint8Array<ArrayBuffer>;
}

export function unpack<T>(bytes: Uint8Array): T {
  return packr.unpack(bytes) as T;
}
