import { resolve } from 'node:path';
import { openServerFiles } from '../sql/files/server-files.js';
import { Engine } from '../sql/session/engine.js';
import type { Workers } from '../sql/session/start-workers.js';
import { AccessPolicy } from './access-policy.js';
import { Certificate } from './auth/certificate.js';
import { readPassword } from './auth/read-password.js';
import { setUpAuthentication } from './auth/set-up-authentication.js';
import { ControlListener } from './control/control-listener.js';
import { createLogger } from './create-logger.js';
import { HttpListener } from './http-listener.js';
import { addressOf, listen } from './listen.js';
import { PostgresListener } from './postgres/postgres-listener.js';
import type { ServerOptions, SettledOptions } from './server-options.js';
import type { RunningServer } from './start-server.js';

/** Opens the engine and the ports. If it fails, only the workers may be left open. */
export async function assembleServer(
  options: ServerOptions,
  settled: SettledOptions,
  workers: Workers,
): Promise<{ server: RunningServer; engine: Engine }> {
  const { data, host, port, httpPort, allowOrigins, allowHosts, memoryLimit, pagePool, slowQuery, logLevel } = settled;
  const folder = data === undefined ? undefined : resolve(data);
  const logger = createLogger(logLevel);
  const password = await readPassword(options);
  const certificate = await Certificate.load(options);
  const address = await addressOf(host);
  const files = options.files === undefined ? undefined : await openServerFiles(options.files, folder);
  const engine = await Engine.open({
    files,
    folder,
    workers,
    memoryLimit,
    pagePoolBytes: pagePool,
    slowQuery,
    logger,
  });
  const authenticator = await setUpAuthentication(engine.catalog, address, password).catch(async (error: unknown) => {
    await engine.close();
    throw error;
  });
  const postgres = new PostgresListener(engine, logger, authenticator, certificate);
  const policy = new AccessPolicy([host, ...allowHosts], allowOrigins);
  const http = new HttpListener(engine, logger, policy, authenticator, certificate);
  const control = new ControlListener(engine.store, logger);

  const shutDown = async (): Promise<void> => {
    await Promise.all([postgres.close(), http.endSessions(), control.close()]);
    // The last checkpoint can take a while, in which a failing health check would get the process killed.
    await engine.close().finally(() => http.close());
  };

  try {
    const bound = await listen(postgres.server, address, port, logger);
    const ports = { port: bound.port, httpPort: (await listen(http.server, address, httpPort, logger)).port };
    if (folder !== undefined) await control.listen(folder);
    logger.info({ host, ...ports, folder, workers: workers.query.threads }, 'accepting connections');
    let closing: Promise<void> | undefined;
    const server = {
      ...ports,
      url: `postgres://postgres@${urlHost(bound.address)}:${bound.port}/postgres`,
      httpUrl: `${certificate ? 'https' : 'http'}://${urlHost(bound.address)}:${ports.httpPort}`,
      close: () => (closing ??= shutDown().then(() => logger.info('stopped'))),
    };
    return { server, engine };
  } catch (error) {
    await shutDown();
    throw error;
  }
}

/** A server that listens on every address is reached through loopback. */
function urlHost(address: string): string {
  if (address === '0.0.0.0') return '127.0.0.1';
  if (address === '::') return '[::1]';
  return address.includes(':') ? `[${address}]` : address;
}
