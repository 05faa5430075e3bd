import { DatabaseError } from '../../storage/database-error.js';
import type { FrontEnd } from './front-end.js';

const CHANNEL_BYTES = 64;
const PAYLOAD_BYTES = 8000;
/** How many notifications may wait for a listener's transaction to end. */
const WAITING_NOTIFICATIONS = 100_000;

/** LISTEN, UNLISTEN and NOTIFY take effect when their transaction commits. A missing channel means all. */
export type ChannelAction =
  | { readonly kind: 'listen'; readonly channel: string }
  | { readonly kind: 'unlisten'; readonly channel: string | undefined }
  | { readonly kind: 'notify'; readonly channel: string; readonly payload: string };

export function notifyAction(channel: string, payload: string): ChannelAction {
  if (channel === '') throw new DatabaseError('22023', 'channel name cannot be empty');
  if (Buffer.byteLength(channel) >= CHANNEL_BYTES) throw new DatabaseError('22023', 'channel name too long');
  if (Buffer.byteLength(payload) >= PAYLOAD_BYTES) throw new DatabaseError('22023', 'payload string too long');
  return { kind: 'notify', channel, payload };
}

/** One session's channels, and the notifications that wait for it to be between transactions. */
export class Listener {
  readonly channels = new Set<string>();
  private readonly waiting: Parameters<FrontEnd['notification']>[] = [];
  private held = false;

  constructor(
    readonly databaseOid: number,
    readonly processId: number,
    private readonly frontEnd: FrontEnd,
  ) {}

  hold(): void {
    this.held = true;
  }

  release(): void {
    this.held = false;
    if (this.waiting.length === 0) return;
    for (const notification of this.waiting.splice(0)) this.frontEnd.notification(...notification);
  }

  receive(processId: number, channel: string, payload: string): void {
    if (!this.held) this.frontEnd.notification(processId, channel, payload);
    else if (this.waiting.length < WAITING_NOTIFICATIONS) this.waiting.push([processId, channel, payload]);
    else this.frontEnd.terminate(new DatabaseError('54000', 'too many notifications are waiting for this session'));
  }
}

/** Carries notifications between the sessions of each database. */
export class Channels {
  private readonly listeners = new Set<Listener>();

  /** Applies what a transaction of `origin` asked for. Its repeats of a notification count once. */
  commit(origin: Listener, actions: readonly ChannelAction[]): void {
    for (const { kind, channel } of actions) {
      if (kind === 'notify') continue;
      if (channel === undefined) origin.channels.clear();
      else if (kind === 'listen') origin.channels.add(channel);
      else origin.channels.delete(channel);
    }
    if (origin.channels.size > 0) this.listeners.add(origin);
    else this.leave(origin);

    const sent = new Set<string>();
    for (const action of actions) {
      if (action.kind !== 'notify') continue;
      const key = `${action.channel}\0${action.payload}`;
      if (sent.has(key)) continue;
      sent.add(key);
      for (const listener of this.listeners) {
        if (listener.databaseOid !== origin.databaseOid || !listener.channels.has(action.channel)) continue;
        listener.receive(origin.processId, action.channel, action.payload);
      }
    }
  }

  leave(listener: Listener): void {
    this.listeners.delete(listener);
  }
}
