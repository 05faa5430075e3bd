import { resolve } from 'node:path';
import { Engine } from '../../sql/session/engine.js';
import { startWorkers } from '../../sql/session/start-workers.js';
import { askServer } from '../control/ask-server.js';
import { CONTROL_VERSION } from '../control/control-socket.js';
import { createLogger } from '../create-logger.js';
import { requireDataFolder } from './require-data-folder.js';

export async function backup(data: string, targetPath: string): Promise<void> {
  const folder = resolve(data);
  const target = resolve(targetPath);
  await requireDataFolder(folder);
  const reply = await askServer(folder, { version: CONTROL_VERSION, command: 'backup', target });
  if (reply === undefined) await backUpWithoutServer(folder, target);
  else if (reply.error !== undefined) throw new Error(reply.error);
  console.log(`Backed up ${folder} to ${target}`);
}

/** Recovers the folder as a server would, and holds its lock meanwhile. */
async function backUpWithoutServer(folder: string, target: string): Promise<void> {
  const engine = await Engine.open({ folder, workers: startWorkers(1), logger: createLogger('warn') });
  try {
    await engine.store.backup(target);
  } finally {
    await engine.close();
  }
}
