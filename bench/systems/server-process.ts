import { execFileSync, spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { WireClient } from './wire-client.js';

const START_PATIENCE_MS = 120_000;
const LOG_TAIL_CHARACTERS = 4000;

export interface Launch {
  readonly name: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly port: number;
  readonly options?: SpawnOptions;
  /** As `name=value`, for every session that connects by the URL. */
  readonly settings?: readonly string[];
  /** What ends the server and its own children at once. */
  readonly killSignal: NodeJS.Signals;
}

export async function freePorts(count: number): Promise<number[]> {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => (listener.address() as AddressInfo).port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}

/** A server that speaks the PostgreSQL protocol on loopback, and does not outlive this process. */
export class ServerProcess {
  readonly name: string;
  readonly url: string;
  /** Connected from `start` to `stop`. */
  client!: WireClient;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private running = true;
  private log = '';

  private constructor({ name, command, args, port, options, settings = [], killSignal }: Launch) {
    this.name = name;
    const flags = encodeURIComponent(settings.map((setting) => `-c ${setting}`).join(' '));
    this.url = `postgres://postgres@127.0.0.1:${port}/postgres${flags && `?options=${flags}`}`;
    this.child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    const note = (text: unknown): string => (this.log = `${this.log}${text}`.slice(-LOG_TAIL_CHARACTERS));
    this.child.stdout?.on('data', note);
    this.child.stderr?.on('data', note);
    const kill = (): boolean => this.child.kill(killSignal);
    process.prependListener('exit', kill);
    this.ended = once(this.child, 'close')
      .catch(note)
      .then(() => {
        this.running = false;
        process.off('exit', kill);
      });
  }

  /** Resolves as soon as the server accepts a session. */
  static async start(launch: Launch): Promise<ServerProcess> {
    const server = new ServerProcess(launch);
    const deadline = Date.now() + START_PATIENCE_MS;
    while (server.running && Date.now() < deadline) {
      const client = await WireClient.connect(server.url).catch(() => sleep(10));
      if (client) return Object.assign(server, { client });
    }
    server.child.kill(launch.killSignal);
    throw new Error(`${launch.name} did not start:\n${server.log}`);
  }

  /** Only Linux keeps the peak. Elsewhere it is the present size. */
  residentBytes(moment: 'now' | 'peak' = 'now'): number {
    const status = `/proc/${this.child.pid}/status`;
    const kibibytes = existsSync(status)
      ? (moment === 'peak' ? /VmHWM:\s*(\d+)/ : /VmRSS:\s*(\d+)/).exec(readFileSync(status, 'utf8'))?.[1]
      : execFileSync('ps', ['-o', 'rss=', '-p', String(this.child.pid)], { encoding: 'utf8' });
    return Number(kibibytes) * 1024;
  }

  /** Shuts down cleanly, and rejects if the server has failed. */
  async stop(): Promise<void> {
    await this.client.close();
    this.child.kill('SIGINT');
    await this.ended;
    const { exitCode, signalCode } = this.child;
    if (exitCode !== 0) throw new Error(`${this.name} ended with ${signalCode ?? `status ${exitCode}`}:\n${this.log}`);
  }

  async stopAfter<Result>(work: (server: ServerProcess) => Promise<Result>): Promise<Result> {
    try {
      return await work(this);
    } finally {
      await this.stop();
    }
  }
}
