import type { Node } from 'libpg-query';
import { unsupported } from '../../storage/database-error.js';
import type { ParsedStatement } from '../bind/parse.js';
import type { SqlType } from '../types/sql-type.js';
import { alterDefaultPrivileges } from './access/default-privileges.js';
import { dropRoles } from './access/drop-role.js';
import { grant } from './access/grant.js';
import { grantRoles } from './access/memberships.js';
import { alterOwner, dropOwned, reassignOwned } from './access/ownership.js';
import { alterRole, alterRoleSettings, createRole } from './access/roles.js';
import { requireWritable } from './contexts.js';
import { copyFrom } from './copy/copy-from.js';
import { copyTo } from './copy/copy-to.js';
import { alterTable } from './ddl/alter-table.js';
import { commentOn } from './ddl/comments.js';
import { createIndex } from './ddl/create-index.js';
import { prepareCreateTableAs } from './ddl/create-table-as.js';
import { createTable } from './ddl/create-table.js';
import { createDatabase, dropDatabase } from './ddl/databases.js';
import { drop } from './ddl/drop.js';
import { alterEnum, createEnum } from './ddl/enums.js';
import { createExtension } from './ddl/extensions.js';
import { lockingReferenced } from './ddl/lock-referenced.js';
import { createMaterializedView, refresh } from './ddl/materialized-views.js';
import { rename } from './ddl/rename.js';
import { createSchema, setSchema } from './ddl/schemas.js';
import { alterSequence, createSequence } from './ddl/sequences.js';
import { truncate } from './ddl/truncate.js';
import { createView } from './ddl/views.js';
import { prepareExplain } from './explain.js';
import { setConstraints } from './foreign-keys/enforce.js';
import { checkpoint, lockTables, vacuum } from './maintenance.js';
import { QueryStatement } from './query-statement.js';
import { objectWords, statementWords } from './statement-words.js';
import type { Statement, StatementContext } from './statement.js';

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
type Body<Kind extends KeysOf<Node>> = Extract<Node, Record<Kind, unknown>>[Kind];
type Preparer<Tree> = (
  tree: Tree,
  text: string,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
) => Statement;
type Run<Tree, Result> = (tree: Tree, context: StatementContext, text: string) => Promise<Result>;

/** A statement without rows that does all of its work when it runs. `run` returns the command tag. */
function command<Tree>(run: Run<Tree, string>): Preparer<Tree> {
  return (tree, text, _context, parameterTypes = []) => ({
    parameterTypes: parameterTypes.filter((type) => type !== undefined),
    columns: undefined,
    isSimple: false,
    async execute(context) {
      const tag = await run(tree, context, text);
      return { tag: () => tag };
    },
  });
}

/** A command that changes the catalog. Its tag is its name, unless `run` returns another. */
function definition<Tree>(name: string | ((tree: Tree) => string), run: Run<Tree, string | void>): Preparer<Tree> {
  return command(async (tree, context, text) => {
    const tag = typeof name === 'string' ? name : name(tree);
    requireWritable(context, tag);
    context.transaction.startStatement();
    return (await lockingReferenced(context, () => run(tree, context, text))) ?? tag;
  });
}

function query(
  node: Node,
  text: string,
  context: StatementContext,
  types?: readonly (SqlType | undefined)[],
): Statement {
  return new QueryStatement({ node, text }, context, types);
}

const STATEMENTS: { readonly [Kind in KeysOf<Node>]?: Preparer<Body<Kind>> } = {
  SelectStmt: ({ intoClause: into, ...select }, ...rest) =>
    into
      ? prepareCreateTableAs({ into, query: { SelectStmt: select } }, ...rest)
      : query({ SelectStmt: select }, ...rest),
  InsertStmt: (tree, ...rest) => query({ InsertStmt: tree }, ...rest),
  UpdateStmt: (tree, ...rest) => query({ UpdateStmt: tree }, ...rest),
  DeleteStmt: (tree, ...rest) => query({ DeleteStmt: tree }, ...rest),
  MergeStmt: (tree, ...rest) => query({ MergeStmt: tree }, ...rest),
  ConstraintsSetStmt: command(setConstraints),
  ExplainStmt: prepareExplain,
  CopyStmt: command(async (tree, ...rest) => `COPY ${await (tree.is_from ? copyFrom : copyTo)(tree, ...rest)}`),
  CreatedbStmt: definition('CREATE DATABASE', createDatabase),
  DropdbStmt: definition('DROP DATABASE', dropDatabase),
  CreateStmt: definition('CREATE TABLE', createTable),
  CreateTableAsStmt: (tree, ...rest) =>
    (tree.objtype === 'OBJECT_MATVIEW'
      ? definition('CREATE MATERIALIZED VIEW', createMaterializedView)
      : prepareCreateTableAs)(tree, ...rest),
  RefreshMatViewStmt: definition('REFRESH MATERIALIZED VIEW', refresh),
  ViewStmt: definition('CREATE VIEW', createView),
  CreateSchemaStmt: definition('CREATE SCHEMA', (tree, context, text) =>
    createSchema(tree, context, async (node) => prepareStatement({ node, text }, context).execute(context, [])),
  ),
  CreateSeqStmt: definition('CREATE SEQUENCE', createSequence),
  AlterSeqStmt: definition('ALTER SEQUENCE', alterSequence),
  CreateEnumStmt: definition('CREATE TYPE', createEnum),
  AlterEnumStmt: definition('ALTER TYPE', alterEnum),
  CreateExtensionStmt: definition('CREATE EXTENSION', createExtension),
  AlterObjectSchemaStmt: definition((tree) => `ALTER ${objectWords(tree.objectType)}`, setSchema),
  AlterOwnerStmt: definition((tree) => `ALTER ${objectWords(tree.objectType)}`, alterOwner),
  GrantStmt: definition((tree) => (tree.is_grant ? 'GRANT' : 'REVOKE'), grant),
  GrantRoleStmt: definition((tree) => (tree.is_grant ? 'GRANT ROLE' : 'REVOKE ROLE'), grantRoles),
  AlterDefaultPrivilegesStmt: definition('ALTER DEFAULT PRIVILEGES', alterDefaultPrivileges),
  CreateRoleStmt: definition('CREATE ROLE', createRole),
  AlterRoleStmt: definition('ALTER ROLE', alterRole),
  AlterRoleSetStmt: definition('ALTER ROLE', alterRoleSettings),
  DropRoleStmt: definition('DROP ROLE', dropRoles),
  DropOwnedStmt: definition('DROP OWNED', dropOwned),
  ReassignOwnedStmt: definition('REASSIGN OWNED', reassignOwned),
  CommentStmt: definition('COMMENT', commentOn),
  IndexStmt: definition('CREATE INDEX', createIndex),
  AlterTableStmt: definition((tree) => `ALTER ${objectWords(tree.objtype)}`, alterTable),
  RenameStmt: definition(
    ({ renameType: type, relationType }) =>
      `ALTER ${objectWords(type === 'OBJECT_COLUMN' ? relationType : type === 'OBJECT_TABCONSTRAINT' ? 'OBJECT_TABLE' : type)}`,
    rename,
  ),
  DropStmt: definition((tree) => `DROP ${objectWords(tree.removeType)}`, drop),
  TruncateStmt: definition('TRUNCATE TABLE', truncate),
  LockStmt: command(lockTables),
  VacuumStmt: command(vacuum),
  CheckPointStmt: command((_tree, context) => checkpoint(context)),
};

/**
 * For every statement but those about the session itself (transaction control, SET, SHOW, PREPARE, cursors, LISTEN,
 * DISCARD). Unknown kinds get 0A000. `parameterTypes` is as in `BindContext`.
 */
export function prepareStatement(
  parsed: ParsedStatement,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
): Statement {
  const [[kind, tree]] = Object.entries(parsed.node);
  const prepare = STATEMENTS[kind as KeysOf<Node>] as Preparer<unknown> | undefined;
  if (!prepare) throw unsupported(statementWords(kind));
  return prepare(tree, parsed.text, context, parameterTypes);
}
