import type { Column, Expression, Relation } from './logical.js';

/** The columns that a node gives, in order. */
export function outputOf(relation: Relation): readonly Column[] {
  switch (relation.kind) {
    case 'scan':
      return relation.rowId ? [...relation.columns, relation.rowId] : relation.columns;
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
      return [...relation.keys, ...relation.aggregates];
    case 'window':
      return [...outputOf(relation.input), ...relation.calls];
  }
}

export function reference({ id, type }: Column): Expression {
  return { kind: 'column', id, type };
}
