import type { CheckDefinition, IndexDefinition, StoredExpression, TableDefinition } from './definitions.js';

interface FirstCheck extends Omit<StoredExpression, 'text'> {
  readonly name: string;
  readonly expression: string;
}

/** Reads a table of any format version. In version 1, defaults and checks were bare text and indices had no `keys`. */
export function upgradeTable(table: TableDefinition): TableDefinition {
  const columns = table.columns.map((column) => {
    const text: unknown = column.default;
    return typeof text === 'string' ? { ...column, default: { text } } : column;
  });
  const checks = table.checks.map((check: CheckDefinition | FirstCheck): CheckDefinition => {
    if (!('tableName' in check)) return check;
    const { name, expression: text, ...scope } = check;
    return { name, expression: { text, ...scope } };
  });
  const indices = table.indices.map((index): IndexDefinition => {
    const keyAt = (slot: number): IndexDefinition['keys'][number] => {
      return { column: slot, type: columns.find((column) => column.slot === slot)!.type };
    };
    return index.keys ? index : { ...index, keys: index.slots.map(keyAt) };
  });
  return { ...table, columns, checks, indices };
}
