import type { CreateExtensionStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { EXTENSIONS } from '../../functions/extensions.js';
import { createObject, viewOf } from '../contexts.js';
import { Options } from '../options.js';
import type { StatementContext } from '../statement.js';
import { creationSchema } from './names.js';

export async function createExtension(node: CreateExtensionStmt, context: StatementContext): Promise<void> {
  const { catalog, transaction, databaseOid } = context;
  const { extname: name = '' } = node;
  const known = EXTENSIONS.get(name);
  if (!known) {
    throw new DatabaseError('0A000', `extension "${name}" is not available`, {
      detail: `The available extensions are ${[...EXTENSIONS.keys()].join(', ')}.`,
    });
  }
  const exists = (): unknown => viewOf(context).extension(databaseOid, name);
  if (!exists()) await transaction.lock(`extension ${databaseOid} ${name}`, 'exclusive', true);
  if (exists()) {
    if (!node.if_not_exists) throw new DatabaseError('42710', `extension "${name}" already exists`);
    return context.notice('NOTICE', '42710', `extension "${name}" already exists, skipping`);
  }
  const { authority } = context;
  if (!authority.may('CREATE', authority.database)) {
    throw new DatabaseError('42501', `permission denied to create extension "${name}"`, {
      hint: 'Must have CREATE privilege on current database to create this extension.',
    });
  }
  const options = new Options(node.options);
  const { version, comment } = known;
  const wanted = options.text('new_version') ?? version;
  if (wanted !== version) {
    throw new DatabaseError(
      '22023',
      `extension "${name}" has no installation script nor update path for version "${wanted}"`,
    );
  }
  const schemaname = options.text('schema');
  const schema = schemaname === 'pg_catalog' ? schemaname : creationSchema({ schemaname, relname: name }, context);
  createObject(context, { kind: 'extension', oid: catalog.allocateOid(transaction), schema, name, version, comment });
}
