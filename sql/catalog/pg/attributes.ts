import { definitionOf } from '../../types/registry.js';
import { BIGINT, BOOLEAN } from '../../types/sql-type.js';
import type { IndexDefinition, IndexKey, TableDefinition } from '../definitions.js';
import { columnsAt } from '../stored-indices.js';
import type { CatalogAttribute, CatalogRelation } from './inventory.js';

const SEQUENCE_COLUMNS = [
  { name: 'last_value', type: BIGINT },
  { name: 'log_cnt', type: BIGINT },
  { name: 'is_called', type: BOOLEAN },
];

const known = new WeakMap<CatalogRelation, readonly CatalogAttribute[]>();

/** The columns of any relation, in their order. */
export function attributesOf(relation: CatalogRelation): readonly CatalogAttribute[] {
  return known.get(relation) ?? known.set(relation, listAttributes(relation)).get(relation)!;
}

/** The keys of an index, and then the columns of its INCLUDE. */
export function indexColumns(table: TableDefinition, index: IndexDefinition): IndexKey[] {
  return [...index.keys, ...columnsAt(table, index.included ?? []).map(({ type, slot }) => ({ type, column: slot }))];
}

function listAttributes(relation: CatalogRelation): CatalogAttribute[] {
  const { definition, index, kind } = relation;
  if (definition.kind === 'table' && !index) {
    return definition.columns.map((column) => {
      const { name, type, number, notNull, comment } = column;
      return { relation, name, type, number, notNull, comment, column };
    });
  }
  const columns =
    definition.kind === 'table'
      ? namedKeys(definition, index!)
      : definition.kind === 'sequence'
        ? SEQUENCE_COLUMNS
        : definition.columns;
  return columns.map((column, place) => {
    const notNull = kind === 'S' || (kind === 'r' && definitionOf(column.type).length > 0);
    return { ...column, relation, number: place + 1, notNull };
  });
}

/** An expression is named after its function. A name that is taken gets a number. */
function namedKeys(table: TableDefinition, index: IndexDefinition): Pick<CatalogAttribute, 'name' | 'type'>[] {
  const taken = new Set<string>();
  return indexColumns(table, index).map(({ type, column, expression }) => {
    const base = expression
      ? (/^\(*(\w+)\([^()]*\)+$/.exec(expression.text)?.[1].toLowerCase() ?? 'expr')
      : columnsAt(table, [column!])[0].name;
    let name = base;
    for (let count = 1; taken.has(name); count++) name = base + count;
    taken.add(name);
    return { name, type };
  });
}
