import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';

const BEAT_MILLISECONDS = 30_000;
/** Generous, since a client's thread may be busy, or stopped in a debugger. */
const MOST_MISSED_BEATS = 4;

/** Pings a peer, and drops it once it has neither sent anything nor caught up with reading for two minutes. */
export function startHeartbeat(webSocket: WebSocket, socket: Socket): void {
  let missed = 0;
  const noteLife = (): void => void (missed = 0);
  socket.on('data', noteLife).on('drain', noteLife);
  const timer = setInterval(
    () => (++missed > MOST_MISSED_BEATS ? webSocket.terminate() : webSocket.ping()),
    BEAT_MILLISECONDS,
  );
  timer.unref();
  webSocket.once('close', () => clearInterval(timer));
}
