import type { SqlType } from '../types/sql-type.js';
import type { Column, ColumnId, Computed, Expression, Relation } from './logical.js';

/** The columns that a node gives, in order. */
export function outputOf(relation: Relation): readonly Column[] {
  switch (relation.kind) {
    case 'scan':
      return relation.rowId ? [...relation.columns, relation.rowId] : relation.columns;
    case 'file':
    case 'values':
    case 'input':
    case 'project':
    case 'union':
    case 'shared':
    case 'recursive':
      return relation.columns;
    case 'filter':
    case 'sort':
    case 'limit':
    case 'with':
      return outputOf(relation.input);
    case 'expand': {
      const added = relation.calls.flatMap((call) => call.columns);
      return [...outputOf(relation.input), ...added, ...(relation.ordinality ? [relation.ordinality] : [])];
    }
    case 'join':
      return relation.type === 'semi' || relation.type === 'anti'
        ? outputOf(relation.left)
        : [...outputOf(relation.left), ...outputOf(relation.right)];
    case 'aggregate':
      return [...relation.keys, ...(relation.carried ?? []), ...relation.aggregates];
    case 'window':
      return [...outputOf(relation.input), ...relation.calls];
  }
}

export function reference({ id, type }: Column): Expression {
  return { kind: 'column', id, type };
}

export function idsOf(columns: readonly Column[]): Set<ColumnId> {
  return new Set(columns.map((column) => column.id));
}

/** A column of a projection that hands its input's column on, under the same id. */
export function passThrough({ id, type, name }: Column): Computed {
  return { id, type, name, expression: { kind: 'column', id, type } };
}

let lastPlannerId = 0;

/** The planner's own columns count down from -1, away from the binder's. */
export function newColumn(name: string, type: SqlType): Column {
  return { id: --lastPlannerId, type, name };
}

export function computed(name: string, expression: Expression): Computed {
  return { ...newColumn(name, expression.type), expression };
}
