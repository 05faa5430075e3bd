import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import type { Logger } from 'pino';

const BACKLOG = 4096;
const REASONS: Record<string, string> = {
  EADDRINUSE: 'the port is already in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'unknown host',
};

export async function listen(server: Server, host: string, port: number, logger: Logger): Promise<AddressInfo> {
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    throw cannotListen(`${host} port ${port}`, error);
  }
  server.on('error', (error) => logger.error({ err: error }, 'could not accept a connection'));
  return server.address() as AddressInfo;
}

/** A name is looked up once, so that the address that is judged is the one that is listened on. */
export async function addressOf(host: string): Promise<string> {
  return (await lookup(host).catch((error: unknown) => Promise.reject(cannotListen(host, error)))).address;
}

function cannotListen(place: string, cause: unknown): Error {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return new Error(`cannot listen on ${place}: ${REASONS[code] ?? message}`, { cause });
}
