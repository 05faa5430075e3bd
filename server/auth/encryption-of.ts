import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Peer } from '../../sql/session/front-end.js';

export function encryptionOf(socket: Socket): Peer['tls'] {
  const cipher = 'encrypted' in socket ? (socket as TLSSocket).getCipher() : undefined;
  return cipher ? { version: (socket as TLSSocket).getProtocol() ?? cipher.version, cipher: cipher.name } : undefined;
}
