import type { MergeStmt, MergeWhenClause, Node } from 'libpg-query';
import { reference } from '../plan/columns.js';
import type { Column, Scan } from '../plan/logical.js';
import { bindAssignments, bindValues } from './assignments.js';
import type { BoundMerge } from './bound-statement.js';
import { toBoolean } from './coerce.js';
import { rowIdOf } from './column-reference.js';
import { bindFromClause } from './from-clause.js';
import { RowLayout } from './insert.js';
import { unwrapAll } from './parse-tree.js';
import type { Scope } from './scope.js';
import { addTable } from './source.js';
import { freeColumns, replaceExpressions } from './traverse.js';
import { bindWithClause } from './with-clause.js';
import { bindWriteTarget } from './write-target.js';

type Clause = BoundMerge['clauses'][number];

export function bindMerge(merge: MergeStmt, scope: Scope): BoundMerge {
  const { binder } = scope;
  const whens = unwrapAll(merge.mergeWhenClauses, 'MergeWhenClause');
  checkSyntax(merge, whens, scope);
  const common = bindWithClause(merge, scope);
  const scan = bindWriteTarget(binder, merge.relation!, 'merge into');
  const rowId = rowIdOf(binder, scan);
  const target = addTable(scope, scan, merge.relation!.alias);
  const left = bindFromClause([merge.sourceRelation as Node], scope);
  const sourceNames = scope.visible;
  if (sourceNames.some(({ name }) => name === scan.alias)) {
    throw binder.error('42712', `name "${scan.alias}" specified more than once`, undefined, {
      detail: 'The name is used both as MERGE target table and data source.',
    });
  }
  const bothNames = (scope.visible = [...target.names, ...sourceNames]);
  const condition = toBoolean(binder, scope.bindIn('JOIN conditions', merge.joinCondition!), 'JOIN/ON');
  const clauses = whens.map((when) => {
    scope.visible = when.matchKind === 'MERGE_WHEN_MATCHED' ? bothNames : sourceNames;
    return bindClause(when, scan, scope);
  });

  const used = freeColumns([
    condition,
    ...clauses.flatMap((clause) => [...clause.values, clause.condition ?? condition]),
  ]);
  const own = scan.columns.filter(({ id }) => used.some((column) => column.id === id));
  const over = new Map<number, Column>([rowId, ...own].map((column) => [column.id, column]));
  for (const { id, type } of used) if (!over.has(id)) over.set(id, { id, type, name: 'source' });
  const type = clauses.some(({ action }) => action === 'insert') ? 'left' : 'inner';
  const columns = [...over.values()].map((column) => binder.computed(column.name, reference(column)));
  const source = { kind: 'project', input: { kind: 'join', type, left, right: scan, condition }, columns } as const;
  return {
    kind: 'merge',
    table: scan.table,
    source: common?.around(source) ?? source,
    over: [...over.values()],
    targetColumns: own.map((column) => scan.columns.indexOf(column)),
    condition,
    clauses,
  };
}

function checkSyntax(merge: MergeStmt, whens: readonly MergeWhenClause[], { binder, parent }: Scope): void {
  if (parent) throw binder.error('0A000', 'MERGE not supported in WITH query');
  if (merge.returningClause) throw binder.unsupported('RETURNING in MERGE', merge.returningClause);
  if (merge.withClause?.recursive) throw binder.error('42601', 'WITH RECURSIVE is not supported for MERGE statement');
  const ended = new Set<MergeWhenClause['matchKind']>();
  for (const { matchKind, condition } of whens) {
    if (matchKind === 'MERGE_WHEN_NOT_MATCHED_BY_SOURCE') throw binder.unsupported('WHEN NOT MATCHED BY SOURCE');
    if (ended.has(matchKind))
      throw binder.error('42601', 'unreachable WHEN clause specified after unconditional WHEN clause');
    if (!condition) ended.add(matchKind);
  }
}

function bindClause(when: MergeWhenClause, scan: Scan, scope: Scope): Clause {
  const { binder } = scope;
  const condition = when.condition && toBoolean(binder, scope.bindIn('MERGE WHEN conditions', when.condition), 'WHEN');
  const clause = { matched: when.matchKind === 'MERGE_WHEN_MATCHED', condition, assigned: [], values: [] };
  switch (when.commandType) {
    case 'CMD_INSERT': {
      const layout = new RowLayout(
        binder,
        scan.table,
        when.targetList && unwrapAll(when.targetList, 'ResTarget'),
        when.override,
      );
      scope.clause = 'MERGE INSERT';
      return { ...clause, action: 'insert', values: layout.complete(bindValues(when.values ?? [], scope)) };
    }
    case 'CMD_UPDATE': {
      const { assigned, values, rows } = bindAssignments(when.targetList!, scan, scope);
      const inlined = replaceExpressions(
        values,
        (old) => rows.find(({ id }) => old.kind === 'column' && id === old.id)?.expression,
      );
      return { ...clause, action: 'update', assigned, values: inlined };
    }
    default:
      return { ...clause, action: when.commandType === 'CMD_DELETE' ? 'delete' : 'nothing' };
  }
}
