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
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Error(`cannot listen on ${host} port ${port}: ${REASONS[code] ?? message}`, { cause: error });
  }
  server.on('error', (error) => logger.error({ err: error }, 'could not accept a connection'));
  return server.address() as AddressInfo;
}
