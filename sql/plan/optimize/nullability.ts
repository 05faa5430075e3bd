import { outputOf } from '../columns.js';
import { conjunctsOf, rejectsNulls } from '../expressions.js';
import type { ColumnId, Expression, Relation } from '../logical.js';

/** Whether an expression over a relation's rows is known never to be NULL. */
export function isNeverNull(node: Expression, input: Relation): boolean {
  if (node.kind === 'constant') return node.value !== null;
  return node.kind === 'column' && columnIsNeverNull(node.id, input);
}

function columnIsNeverNull(id: ColumnId, relation: Relation): boolean {
  switch (relation.kind) {
    case 'scan': {
      const slot = relation.columns.find((column) => column.id === id)?.slot;
      return relation.table.columns.some((column) => column.slot === slot && column.notNull);
    }
    case 'filter':
      return (
        conjunctsOf(relation.condition).some((conjunct) => rejectsNulls(conjunct, new Set([id]))) ||
        columnIsNeverNull(id, relation.input)
      );
    case 'sort':
    case 'limit':
    case 'with':
      return columnIsNeverNull(id, relation.input);
    case 'project':
    case 'aggregate': {
      const columns = relation.kind === 'project' ? relation.columns : relation.keys;
      const column = columns.find((candidate) => candidate.id === id);
      return column !== undefined && isNeverNull(column.expression, relation.input);
    }
    case 'join':
      if (outputOf(relation.left).some((column) => column.id === id)) {
        return relation.type !== 'full' && columnIsNeverNull(id, relation.left);
      }
      return relation.type === 'inner' && columnIsNeverNull(id, relation.right);
    default:
      return false;
  }
}
