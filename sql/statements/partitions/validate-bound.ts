// Whether the rows that are already there suit a new partition's bound.
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { Bound } from '../../catalog/partition-bounds.js';
import { Query, type Row } from '../../execute/query.js';
import { computed } from '../../plan/columns.js';
import { allOf, anyOf, compare, constant, FALSE, TRUE } from '../../plan/expressions.js';
import type { Expression, Relation } from '../../plan/logical.js';
import type { End } from '../../plan/partitions/key-order.js';
import { finderOf } from '../../plan/partitions/partition-router.js';
import { keyColumnId, leavesOf, scanOfLeaf, type PartitionTree } from '../../plan/partitions/partition-tree.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { queryContext } from '../contexts.js';
import { Pacer } from '../pacer.js';
import type { StatementContext } from '../statement.js';

/** `path` leads from the topmost table to the partition, which is in the tree by now. */
export async function validateBound(path: readonly PartitionTree[], context: StatementContext): Promise<void> {
  const [parent, added] = path.slice(-2);
  const outside = async (partition: PartitionTree, depths: readonly number[]): Promise<TableDefinition | undefined> => {
    for (const leaf of leavesOf(partition)) {
      for (const depth of depths) {
        const child = depth === path.length - 2 ? partition : path[depth + 1];
        if (await hasStranger(path[0].table, leaf, path[depth], child, context)) return leaf.table;
      }
    }
    return undefined;
  };
  const stray = await outside(added, [...path.keys()].slice(0, -1));
  if (stray) throw violated(`partition constraint of relation "${stray.name}" is violated by some row`, stray);
  const fallback = parent.children.find((child) => child !== added && child.bound!.kind === 'default');
  const crowded = fallback && (await outside(fallback, [path.length - 2]));
  if (!crowded) return;
  throw violated(
    `updated partition constraint for default partition "${crowded.name}" would be violated by some row`,
    crowded,
  );
}

function violated(message: string, { schema, name }: TableDefinition): DatabaseError {
  return new DatabaseError('23514', message, { schema, table: name });
}

/** Whether the leaf has a row that `parent` would not route to `child`. */
async function hasStranger(
  top: TableDefinition,
  leaf: PartitionTree,
  parent: PartitionTree,
  child: PartitionTree,
  context: StatementContext,
): Promise<boolean> {
  const { mainRows, deltaRows } = context.store.table(leaf.table.storageId).statistics();
  if (mainRows + deltaRows === 0) return false;
  const columns = top.columns.map(({ name, type, slot }) => ({ id: keyColumnId(slot), name, type, slot }));
  const scan = scanOfLeaf({ kind: 'scan', table: top, alias: top.name, columns }, leaf);
  const keys = parent.keys!;
  const bound = child.bound!;
  let candidates: Relation = scan;
  let isStranger = (_key: Row): boolean => true;
  if (bound.kind === 'hash') {
    const find = finderOf(
      keys.map(({ type }) => type),
      [bound],
    );
    isStranger = (key) => find(key) < 0;
  } else {
    const others = (): Expression => anyOf(parent.children.map((sibling) => holds(sibling.bound!, keys)));
    candidates = {
      kind: 'filter',
      input: scan,
      condition: bound.kind === 'default' ? others() : not(holds(bound, keys)),
    };
  }
  const query = Query.plan(
    { kind: 'project', input: candidates, columns: keys.map((key) => computed('key', key)) },
    context.store,
  );
  const cursor = query.open(queryContext(context, context.transaction.latestSnapshot()));
  const pacer = new Pacer(context);
  try {
    for (let chunk; (chunk = await cursor.next());) {
      for (const key of chunk) {
        if (isStranger(key)) return true;
        if (pacer.due()) await pacer.pause();
      }
    }
    return false;
  } finally {
    cursor.close();
  }
}

function not(operand: Expression): Expression {
  return { kind: 'not', type: BOOLEAN, operand };
}

function isNull(operand: Expression): Expression {
  return { kind: 'isNull', type: BOOLEAN, operand };
}

/** For a range or a list. Never NULL. */
function holds(bound: Bound, keys: readonly Expression[]): Expression {
  const present = keys.map((key) => not(isNull(key)));
  if (bound.kind === 'range') return allOf([...present, atLeast(bound.from, keys), not(atLeast(bound.to, keys))]);
  if (bound.kind !== 'list') return FALSE;
  const [operand] = keys;
  const list = bound.values.flatMap((value) => (value === null ? [] : constant(value, operand.type)));
  const listed = list.length > 0 ? allOf([...present, { kind: 'in', type: BOOLEAN, operand, list }]) : FALSE;
  return bound.values.includes(null) ? anyOf([isNull(operand), listed]) : listed;
}

function atLeast([first, ...rest]: End, [key, ...later]: readonly Expression[]): Expression {
  if (typeof first === 'string') return first === 'minvalue' ? TRUE : FALSE;
  const value = constant(first.value, key.type);
  if (rest.length === 0) return compare('>=', key, value);
  return anyOf([compare('>', key, value), allOf([compare('=', key, value), atLeast(rest, later)])]);
}
