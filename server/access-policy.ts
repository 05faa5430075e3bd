import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';

/**
 * Keeps web pages away from the HTTP port. Any page may open a WebSocket to any address, but the browser names the
 * page in `Origin`. A page may also point its own name at this machine, which makes it the same origin, but then that
 * name is in `Host`. An address or `localhost` there cannot be someone else's name.
 */
export class AccessPolicy {
  private readonly hosts: ReadonlySet<string>;
  private readonly origins: ReadonlySet<string>;

  constructor(hosts: readonly string[], origins: readonly string[]) {
    this.hosts = new Set(['localhost', ...hosts.map((host) => host.toLowerCase())]);
    this.origins = new Set(origins.map((origin) => new URL(origin).origin));
  }

  /** Why the request is refused, if it is. */
  refusal({ headers: { host = '', origin } }: IncomingMessage): string | undefined {
    const [, address, name = ''] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
    if (!isIP(address ?? name) && !this.hosts.has(name)) return 'this Host is not allowed; see --allow-host';
    if (origin === undefined || this.origins.has(origin)) return undefined;
    const isOwn = ['http', 'https'].some((scheme) => origin === `${scheme}://${host.toLowerCase()}`);
    return isOwn ? undefined : 'this Origin is not allowed; see --allow-origin';
  }
}
