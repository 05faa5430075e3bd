import type { SessionOptions } from '../../sql/session/session.js';
import { DatabaseError, unsupported } from '../../storage/database-error.js';
import type { MessageReader } from './message-reader.js';

const CANCEL_REQUEST = 80877102;
const SSL_REQUEST = 80877103;
const GSS_REQUEST = 80877104;
export const PROTOCOL_VERSION = 3 << 16;

export type StartupPacket =
  | { readonly kind: 'ssl' | 'gss' }
  | { readonly kind: 'cancel'; readonly processId: number; readonly secret: number }
  | {
      readonly kind: 'session';
      readonly options: SessionOptions;
      /** Set if the client asked for more than protocol 3.0: the extensions that it is not getting. */
      readonly declined: string[] | undefined;
    };

export function readStartupPacket(input: MessageReader): StartupPacket {
  const version = input.int32();
  if (version === SSL_REQUEST) return { kind: 'ssl' };
  if (version === GSS_REQUEST) return { kind: 'gss' };
  if (version === CANCEL_REQUEST) return { kind: 'cancel', processId: input.int32(), secret: input.int32() };
  if (version >>> 16 !== PROTOCOL_VERSION >>> 16) {
    const asked = `${version >>> 16}.${version & 0xffff}`;
    throw new DatabaseError('0A000', `unsupported frontend protocol ${asked}: server supports 3.0 to 3.0`);
  }

  const fields = new Map<string, string>();
  for (let name; (name = input.string()) !== '';) fields.set(name, input.string());
  input.finish();
  const take = (name: string): string => {
    const value = fields.get(name) ?? '';
    fields.delete(name);
    return value;
  };

  const user = take('user');
  if (user === '') throw new DatabaseError('28000', 'no PostgreSQL user name specified in startup packet');
  const database = take('database') || user;
  if (!/^(|false|off|no|0)$/i.test(take('replication'))) throw unsupported('replication');
  const extensions = [...fields.keys()].filter((name) => name.startsWith('_pq_.'));
  extensions.forEach(take);
  const settings = [...optionSettings(take('options')), ...fields];
  const declined = version !== PROTOCOL_VERSION || extensions.length > 0 ? extensions : undefined;
  return { kind: 'session', options: { user, database, settings }, declined };
}

/** Reads `-c name=value` and `--name=value`. Spaces separate words, unless a backslash comes before them. */
function optionSettings(options: string): [string, string][] {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const settings: [string, string][] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index] === '-c' ? `-c${words[++index] ?? ''}` : words[index];
    const match = /^-[c-]([^=]+)=(.*)$/s.exec(word);
    if (!match) throw new DatabaseError('42601', `invalid command-line argument for server process: ${word}`);
    settings.push([match[1].replaceAll('-', '_'), match[2]]);
  }
  return settings;
}
