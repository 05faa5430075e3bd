import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { type ControlReply, type ControlRequest, controlSocketPath, readControlMessage } from './control-socket.js';

/** Undefined if no server is running on the folder. */
export async function askServer(folder: string, request: ControlRequest): Promise<ControlReply | undefined> {
  let socket: Socket;
  try {
    const { path, release } = controlSocketPath(folder);
    socket = connect(path);
    await once(socket, 'connect').finally(release);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // A server that was killed leaves its socket behind, which refuses. A path that is too long has no code.
    if (code === undefined || code === 'ENOENT' || code === 'ECONNREFUSED') return undefined;
    throw new Error(`cannot reach the server of "${folder}": ${message}`, { cause: error });
  }
  socket.write(`${JSON.stringify(request)}\n`);
  return (await readControlMessage(socket).finally(() => socket.destroy())) as ControlReply;
}
