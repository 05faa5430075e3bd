import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, rm, rmdir } from 'node:fs/promises';
import { createServer, type Socket } from 'node:net';
import { isAbsolute, join } from 'node:path';
import type { Logger } from 'pino';
import type { Store } from '../../txn/store.js';
import {
  CONTROL_FOLDER,
  CONTROL_VERSION,
  type ControlReply,
  type ControlRequest,
  controlSocketPath,
  SOCKET_NAME,
  readControlMessage,
  type SocketPath,
} from './control-socket.js';

/** The server's end of the control socket. */
export class ControlListener {
  private readonly server = createServer((socket) => void this.serve(socket));
  private readonly silent = new Set<Socket>();
  private readonly backups = new Set<Promise<void>>();
  private folder: string | undefined;
  private socketPath: SocketPath | undefined;

  constructor(
    private readonly store: Store,
    private readonly logger: Logger,
  ) {}

  /** The store has locked the folder, so any socket in it is a dead server's. Where there can be none, it only warns. */
  async listen(dataFolder: string): Promise<void> {
    try {
      const folder = join(dataFolder, CONTROL_FOLDER);
      await removeControlFolder(folder);
      await mkdir(folder, { mode: 0o700 });
      this.folder = folder;
      this.socketPath = controlSocketPath(dataFolder);
      await once(this.server.listen(this.socketPath.path), 'listening');
      this.server.on('error', (error) => this.logger.error({ err: error }, 'the control socket failed'));
    } catch (error) {
      this.logger.warn(
        { err: error },
        'no control socket: `alluvium backup` will work only while the server is stopped',
      );
    }
  }

  /** Lets the backups in progress finish. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const socket of this.silent) socket.destroy();
    await Promise.allSettled([closed, ...this.backups]);
    this.socketPath?.release();
    if (this.folder !== undefined) await removeControlFolder(this.folder).catch(() => undefined);
  }

  private async serve(socket: Socket): Promise<void> {
    let reply: ControlReply = {};
    try {
      this.silent.add(socket);
      const request = await readControlMessage(socket).finally(() => this.silent.delete(socket));
      await this.backUp(targetOf(request as Partial<ControlRequest> | null));
    } catch (error) {
      this.logger.warn({ err: error }, 'backup failed');
      reply = { error: (error as Error).message };
    }
    socket.end(`${JSON.stringify(reply)}\n`, () => socket.destroy());
  }

  private async backUp(target: string): Promise<void> {
    const backup = this.store.backup(target);
    this.backups.add(backup);
    await backup.finally(() => this.backups.delete(backup));
    this.logger.info({ target }, 'backup written');
  }
}

/** Fails if it holds anything but the socket. */
async function removeControlFolder(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  await rm(join(folder, SOCKET_NAME), { force: true });
  await rmdir(folder);
}

function targetOf(request: Partial<ControlRequest> | null): string {
  if (request?.version !== CONTROL_VERSION) throw new Error('the server is of another version than this command');
  const { command, target } = request;
  if (command !== 'backup' || typeof target !== 'string' || !isAbsolute(target)) throw new Error('unknown request');
  return target;
}
