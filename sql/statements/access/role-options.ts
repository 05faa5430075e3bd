import type { Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { isPasswordOf, makeVerifier, readVerifier } from '../../access/scram-verifier.js';
import type { RoleDefinition } from '../../catalog/roles.js';
import { definitionOf } from '../../types/registry.js';
import { TIMESTAMPTZ } from '../../types/sql-type.js';
import { Options } from '../options.js';
import type { StatementContext } from '../statement.js';

type Attributes = { -readonly [Field in keyof RoleDefinition]?: RoleDefinition[Field] };

/** By the parser's names. */
const SWITCHES = {
  superuser: 'superuser',
  createrole: 'createRole',
  createdb: 'createDatabase',
  canlogin: 'login',
  isreplication: 'replication',
  bypassrls: 'bypassRowSecurity',
} as const;

/** The server derives the key for each WebSocket login, so a role must not make that as slow as it likes. */
const MOST_ITERATIONS = 1_000_000;

export function roleOptions(nodes: readonly Node[] | undefined): Options {
  const options = new Options(nodes);
  if (options.repeated) throw new DatabaseError('42601', 'conflicting or redundant options');
  return options;
}

/** What the options of CREATE or ALTER ROLE change. */
export async function attributesOf(options: Options, context: StatementContext): Promise<Attributes> {
  const attributes: Attributes = {};
  for (const [name, field] of Object.entries(SWITCHES))
    if (options.has(name)) attributes[field] = options.boolean(name);
  if (options.has('inherit')) attributes.noInherit = !options.boolean('inherit');
  if (options.has('sysid')) context.notice('NOTICE', '00000', 'SYSID can no longer be specified');
  if (options.has('connectionlimit')) {
    const limit = Number(options.text('connectionlimit'));
    if (limit < -1) throw new DatabaseError('22023', `invalid connection limit: ${limit}`);
    attributes.connectionLimit = limit < 0 ? undefined : limit;
  }
  if (options.has('validUntil')) {
    const time = definitionOf(TIMESTAMPTZ).parse(options.text('validUntil')!, context.environment);
    attributes.validUntil = String(time);
  }
  if (options.has('password')) {
    attributes.verifier = options.node('password') && (await verifierFor(options.text('password')!, context));
  }
  return attributes;
}

async function verifierFor(password: string, context: StatementContext): Promise<string | undefined> {
  if (/^md5[\da-f]{32}$/.test(password)) throw unsupported('a password that is hashed with MD5');
  const given = readVerifier(password);
  if (given && given.iterations > MOST_ITERATIONS) {
    throw new DatabaseError('22023', `a SCRAM verifier can have at most ${MOST_ITERATIONS} iterations`);
  }
  if (given ? !(await isPasswordOf(given, '')) : password !== '') return given ? password : makeVerifier(password);
  context.notice('NOTICE', '00000', 'empty string is not a valid password, clearing password');
  return undefined;
}
