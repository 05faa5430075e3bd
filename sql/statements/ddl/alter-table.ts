import type { AlterTableCmd, AlterTableStmt, AlterTableType } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { UserRelation } from '../../catalog/definitions.js';
import { alterRelationOwner } from '../access/ownership.js';
import { saveObject } from '../contexts.js';
import { alterConstraint, revalidateKeys, validateKey } from '../foreign-keys/declare.js';
import { requireNoPendingEvents } from '../foreign-keys/enforce.js';
import { Options } from '../options.js';
import { isRepeated, partitionEditors, requireAllowed } from '../partitions/alter-rules.js';
import { attachIndex, spreadIndices } from '../partitions/attach-index.js';
import { attachPartition, detachPartition } from '../partitions/attach.js';
import { columnNamed, kindOfRelation, linksOf } from '../relations.js';
import { capitalWords, objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { alterColumnTypes } from './alter-column-type.js';
import {
  addColumn,
  addIdentity,
  dropColumn,
  dropExpression,
  dropIdentity,
  dropNotNull,
  itemsOf,
  setDefault,
  setIdentity,
} from './alter-column.js';
import { addConstraints, setNotNull, validateConstraint } from './constraints.js';
import { dropCascading } from './drop-objects.js';
import { lockAltered, RELATION_TYPES } from './find-object.js';
import { convertIfChanged, resetColumnOptions, setColumnOptions } from './page-loadable.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';

/** As in PostgreSQL, a statement's subcommands run in these passes, whatever order they are written in. */
const PASSES = ['drop', 'type', 'column', 'attribute', 'key', 'rest'] as const;

interface Action {
  readonly pass: (typeof PASSES)[number];
  /** Readers and writers need not wait for it. Such an action also suits a materialized view. */
  readonly online?: true;
  run(editor: TableEditor, command: AlterTableCmd): unknown;
}

/** For what tunes PostgreSQL's heap or statistics, and changes no result. */
const TUNES_COLUMN: Action = {
  pass: 'rest',
  online: true,
  run: ({ definition }, { name = '' }) => columnNamed(definition, name),
};
const ALREADY_SO: Action = { pass: 'rest', online: true, run: () => undefined };

const ACTIONS: Partial<Record<AlterTableType, Action>> = {
  AT_DropColumn: { pass: 'drop', run: dropColumn },
  AT_DropConstraint: { pass: 'drop', run: dropConstraint },
  AT_DropNotNull: { pass: 'drop', run: dropNotNull },
  AT_DropIdentity: { pass: 'drop', run: dropIdentity },
  AT_DropExpression: { pass: 'drop', run: dropExpression },
  AT_AlterColumnType: { ...ALREADY_SO, pass: 'type', online: undefined },
  AT_AddColumn: { pass: 'column', run: addColumn },
  AT_SetNotNull: {
    pass: 'attribute',
    run: (editor, { name = '' }) => setNotNull(editor, columnNamed(editor.definition, name)),
  },
  AT_ColumnDefault: { pass: 'rest', run: setDefault },
  AT_AddConstraint: {
    pass: 'rest',
    run: (editor, { def }) => addConstraints(editor, def && 'Constraint' in def ? [def.Constraint] : []),
  },
  AT_AlterConstraint: { pass: 'rest', run: alterConstraint },
  AT_AttachPartition: { pass: 'rest', run: attachPartition },
  AT_DetachPartition: { pass: 'rest', run: detachPartition },
  AT_AddIdentity: { pass: 'rest', run: addIdentity },
  AT_SetIdentity: { pass: 'rest', run: setIdentity },
  AT_ValidateConstraint: {
    pass: 'rest',
    online: true,
    run: (editor, { name = '' }) => validateConstraint(editor, name),
  },
  AT_SetRelOptions: {
    pass: 'rest',
    online: true,
    run: (editor, command) => editor.change({ options: changedOptions(editor.definition, command) }),
  },
  AT_ResetRelOptions: {
    pass: 'rest',
    online: true,
    run: (editor, command) => editor.change({ options: changedOptions(editor.definition, command) }),
  },
  AT_SetOptions: {
    pass: 'rest',
    online: true,
    run: (editor, { name = '', def }) => setColumnOptions(editor, name, itemsOf(def)),
  },
  AT_ResetOptions: {
    pass: 'rest',
    online: true,
    run: (editor, { name = '', def }) => resetColumnOptions(editor, name, itemsOf(def)),
  },
  AT_ChangeOwner: {
    pass: 'rest',
    online: true,
    run: ({ definition, context }, { newowner = {} }) =>
      alterRelationOwner(definition, definition.name, newowner, context),
  },
  AT_SetTableSpace: { pass: 'rest', online: true, run: (_editor, { name }) => requireDefaultStorage(name) },
  AT_SetStatistics: TUNES_COLUMN,
  AT_SetStorage: TUNES_COLUMN,
  AT_SetCompression: TUNES_COLUMN,
  AT_DropOids: ALREADY_SO,
  AT_DropCluster: ALREADY_SO,
  AT_SetLogged: ALREADY_SO,
  AT_SetUnLogged: ALREADY_SO,
  AT_DisableRowSecurity: ALREADY_SO,
};

function wordsOf({ subtype = '' as AlterTableType }: AlterTableCmd): string {
  return capitalWords(subtype.replace('AT_', ''));
}

function passOf({ subtype, def }: AlterTableCmd, { pass }: Action): number {
  const type = def && 'Constraint' in def ? def.Constraint.contype : undefined;
  if (type === 'CONSTR_PRIMARY' || type === 'CONSTR_UNIQUE') return PASSES.indexOf('key');
  return PASSES.indexOf(subtype === 'AT_ColumnDefault' && !def ? 'drop' : pass);
}

/** Also ALTER VIEW, MATERIALIZED VIEW, SEQUENCE and INDEX with the subcommands that they share with it. */
export async function alterTable(node: AlterTableStmt, context: StatementContext, text: string): Promise<void> {
  if (!RELATION_TYPES.includes(node.objtype)) throw unsupported(`ALTER ${objectWords(node.objtype)}`);
  const { relation = {}, cmds = [] } = node;
  const steps = cmds.map((item) => {
    const command = 'AlterTableCmd' in item ? item.AlterTableCmd : {};
    const action = command.subtype && ACTIONS[command.subtype];
    if (!action) throw unsupported(`ALTER ${objectWords(node.objtype)} … ${wordsOf(command)}`);
    return { command, action, pass: passOf(command, action) };
  });
  const mode = steps.every(({ action }) => action.online) ? 'share update exclusive' : 'access exclusive';
  const found = await lockAltered(relation, node.objtype, node.missing_ok, context, mode);
  if (!found) return;
  const kind = kindOfRelation(found, relation.relname);
  if (found.kind === 'table' && kind === 'index' && steps[0].command.subtype === 'AT_AttachPartition') {
    return attachIndex(found, relation.relname, steps[0].command, context);
  }
  if (found.kind !== 'table' || kind === 'index') {
    return alterOther(
      found,
      kind,
      relation.relname,
      steps.map(({ command }) => command),
      context,
    );
  }
  const misfit = found.materialized && steps.find(({ action }) => !action.online);
  if (misfit) throw notForKind(misfit.command, kind, found.name);

  const editor = new TableEditor(found, context, text);
  const only = !relation.inh;
  const family = linksOf(context).family(found);
  for (const table of family) requireNoPendingEvents(table, 'ALTER TABLE', context);
  for (const [pass, name] of PASSES.entries()) {
    const due = steps.filter((step) => step.pass === pass);
    if (name === 'type' && due.length > 0)
      await alterTypes(
        editor,
        due.map(({ command }) => command),
        only,
      );
    for (const { command, action } of due) {
      const before = editor.definition;
      requireAllowed(before, command, only, context);
      await action.run(editor, command);
      editor.reload();
      if (!before.partitionKey) continue;
      if (isRepeated(command) && !only) for (const below of partitionEditors(editor)) await action.run(below, command);
      await spreadIndices(editor, before, only);
      for (const key of editor.definition.foreignKeys ?? []) {
        if (!before.foreignKeys?.some(({ oid }) => oid === key.oid)) await validateKey(key, editor.definition, context);
      }
    }
  }
  for (const before of family)
    await convertIfChanged(before, new TableEditor(linksOf(context).table(before.oid)!, context, text));
}

async function alterTypes(editor: TableEditor, commands: readonly AlterTableCmd[], only: boolean): Promise<void> {
  for (const command of commands) requireAllowed(editor.definition, command, only, editor.context);
  for (const own of [editor, ...partitionEditors(editor)]) await alterColumnTypes(own, commands);
  await revalidateKeys(
    editor,
    commands.map(({ name }) => name),
  );
}

async function alterOther(
  found: UserRelation,
  kind: string,
  name: string | undefined,
  commands: readonly AlterTableCmd[],
  context: StatementContext,
): Promise<void> {
  let relation = found;
  for (const command of commands) {
    const changesOptions = command.subtype === 'AT_SetRelOptions' || command.subtype === 'AT_ResetRelOptions';
    if (command.subtype === 'AT_ChangeOwner') await alterRelationOwner(relation, name, command.newowner ?? {}, context);
    else if (changesOptions && relation.kind === 'view')
      saveObject(context, (relation = { ...relation, options: changedOptions(relation, command) }));
    else if (changesOptions && kind === 'index') storageParameters(itemsOf(command.def), 'index');
    else throw notForKind(command, kind, name);
  }
}

function notForKind(command: AlterTableCmd, kind: string, name: string | undefined): DatabaseError {
  return new DatabaseError('42809', `ALTER action ${wordsOf(command)} cannot be performed on relation "${name}"`, {
    detail: `This operation is not supported for ${kind === 'index' ? 'indexe' : kind}s.`,
  });
}

function changedOptions(
  { kind, options = {} }: Extract<UserRelation, { kind: 'table' | 'view' }>,
  { subtype, def }: AlterTableCmd,
): Record<string, string> {
  if (subtype === 'AT_SetRelOptions') return { ...options, ...storageParameters(itemsOf(def), kind) };
  const reset = new Options(itemsOf(def));
  return Object.fromEntries(Object.entries(options).filter(([name]) => !reset.has(name)));
}

async function dropConstraint(
  editor: TableEditor,
  { name = '', missing_ok: ifExists, behavior }: AlterTableCmd,
): Promise<void> {
  const { definition: table, context } = editor;
  if (editor.hasConstraint(name))
    return dropCascading([{ oid: table.oid, part: 'constraint', name }], behavior, context);
  const message = `constraint "${name}" of relation "${table.name}" does not exist`;
  if (!ifExists) throw new DatabaseError('42704', message);
  context.notice('NOTICE', '00000', `${message}, skipping`);
}
