import type { CreatedbStmt, DropdbStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { denied } from '../../access/authority.js';
import { requireSignallable } from '../../access/require-signallable.js';
import type { DatabaseDefinition } from '../../catalog/definitions.js';
import { findRole } from '../access/find-role.js';
import { createObject, requireNoTransactionBlock } from '../contexts.js';
import { Options } from '../options.js';
import type { StatementContext } from '../statement.js';

const BYTE_ORDER_LOCALE = /^(C|POSIX|C\.UTF-?8)$/i;

/** The options of CREATE DATABASE, with the values that describe every database here. */
const ACCEPTED: Readonly<Record<string, RegExp>> = {
  template: /^template[01]$/,
  encoding: /^(UTF-?8|UNICODE|6)$/i,
  locale: BYTE_ORDER_LOCALE,
  lc_collate: BYTE_ORDER_LOCALE,
  lc_ctype: BYTE_ORDER_LOCALE,
  locale_provider: /^libc$/i,
  tablespace: /^pg_default$/,
  strategy: /^(wal_log|file_copy)$/i,
  connection_limit: /^-1$/,
  allow_connections: /^(true|on|1)$/i,
  is_template: /^(false|off|0)$/i,
};

async function lockDatabase(name: string, context: StatementContext): Promise<DatabaseDefinition | undefined> {
  await context.transaction.lock(`database ${name}`, 'exclusive', true);
  return context.catalog.view(context.transaction).database(name);
}

/** Undefined if there is none. Throws unless the role owns it. */
export async function lockOwnDatabase(
  name: string,
  context: StatementContext,
): Promise<DatabaseDefinition | undefined> {
  const database = context.authority.view.database(name) && (await lockDatabase(name, context));
  if (database) context.authority.requireOwner(database);
  return database;
}

export async function createDatabase({ dbname = '', options }: CreatedbStmt, context: StatementContext): Promise<void> {
  requireNoTransactionBlock(context, 'CREATE DATABASE');
  const given = new Options(options);
  checkOptions(given);
  const rolename = given.text('owner', '');
  const owner = findRole(rolename ? { rolename } : { roletype: 'ROLESPEC_CURRENT_USER' }, context);
  const { authority } = context;
  if (!authority.isSuperuser && !authority.role?.createDatabase) throw denied('permission denied to create database');
  authority.requireMember(owner);
  if (await lockDatabase(dbname, context)) throw new DatabaseError('42P04', `database "${dbname}" already exists`);
  createObject(
    context,
    { kind: 'database', oid: context.catalog.allocateOid(context.transaction), name: dbname },
    owner.oid,
  );
}

function checkOptions(options: Options): void {
  if (options.repeated) throw new DatabaseError('42601', 'conflicting or redundant options');
  const unknown = options.firstUnknown([...Object.keys(ACCEPTED), 'owner', 'oid', 'icu_locale', 'collation_version']);
  if (unknown) throw new DatabaseError('42601', `option "${unknown}" not recognized`);
  for (const name of options.names) {
    const value = options.text(name, '');
    if (value && name !== 'owner' && !ACCEPTED[name]?.test(value))
      throw unsupported(`CREATE DATABASE with ${name.toUpperCase()} "${value}"`);
  }
}

export async function dropDatabase(node: DropdbStmt, context: StatementContext): Promise<void> {
  const { dbname = '' } = node;
  requireNoTransactionBlock(context, 'DROP DATABASE');
  const database = await lockOwnDatabase(dbname, context);
  if (!database) {
    if (!node.missing_ok) throw new DatabaseError('3D000', `database "${dbname}" does not exist`);
    return context.notice('NOTICE', '00000', `database "${dbname}" does not exist, skipping`);
  }
  if (database.oid === context.databaseOid) throw new DatabaseError('55006', 'cannot drop the currently open database');
  const force = new Options(node.options).has('force');
  for (const { databaseOid, identity } of force ? context.session.objects.context.engine.sessions.values() : []) {
    if (databaseOid === database.oid) requireSignallable(context.authority, identity.login.oid, 'terminate');
  }
  await context.catalog.dropDatabase(database, force, context.session.signal);
}
