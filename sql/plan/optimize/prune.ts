/** Drops the columns that nothing reads. */
import { outputOf, passThrough } from '../columns.js';
import { isVolatile } from '../expressions.js';
import type { Column, ColumnId, Relation } from '../logical.js';
import { columnsUsedBy, expressionsOf, mapInputs, outerColumnsOf } from '../traverse.js';

/** The result gives exactly these columns, in this order. */
export function pruneTo(relation: Relation, columns: readonly Column[]): Relation {
  const input = prune(relation, new Set(columns.map((column) => column.id)));
  const given = outputOf(input);
  if (given.length === columns.length && given.every(({ id }, index) => id === columns[index].id)) return input;
  return { kind: 'project', input, columns: columns.map(passThrough) };
}

const whole = (relation: Relation): Relation => pruneTo(relation, outputOf(relation));

function prune(original: Relation, needed: ReadonlySet<ColumnId>): Relation {
  const isNeeded = (column: Column): boolean => needed.has(column.id);
  let relation = original;
  switch (relation.kind) {
    case 'scan':
    case 'file':
      return { ...relation, columns: relation.columns.filter(isNeeded) };
    case 'union': {
      const kept = relation.columns.map(isNeeded);
      const select = (columns: readonly Column[]): Column[] => columns.filter((_column, index) => kept[index]);
      const inputs = relation.inputs.map((input) => pruneTo(input, select(outputOf(input))));
      return { ...relation, inputs, columns: select(relation.columns) };
    }
    case 'recursive':
      return mapInputs(relation, whole);
    case 'with':
      return { ...relation, definition: whole(relation.definition), input: prune(relation.input, needed) };
    case 'project': {
      const columns = relation.columns.filter((column) => isNeeded(column) || isVolatile(column.expression));
      relation = { ...relation, columns };
      break;
    }
    case 'aggregate':
      relation = { ...relation, aggregates: relation.aggregates.filter(isNeeded) };
      break;
    case 'window':
      relation = { ...relation, calls: relation.calls.filter(isNeeded) };
      if (relation.calls.length === 0) return prune(relation.input, needed);
      break;
  }
  const below = new Set(relation.kind === 'project' || relation.kind === 'aggregate' ? [] : needed);
  for (const expression of expressionsOf(relation)) for (const id of columnsUsedBy(expression).keys()) below.add(id);
  if (relation.kind === 'join') for (const id of outerColumnsOf(relation.right).keys()) below.add(id);
  return mapInputs(relation, (input) => prune(input, below));
}
