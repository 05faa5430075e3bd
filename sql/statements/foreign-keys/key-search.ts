import type { RowId } from '../../../txn/snapshot.js';
import type { Store } from '../../../txn/store.js';
import type { ColumnDefinition } from '../../catalog/definitions.js';
import { Query, type Cursor, type QueryContext, type Row } from '../../execute/query.js';
import { computed, newColumn, passThrough, reference } from '../../plan/columns.js';
import { allOf, castTo, compare, constant } from '../../plan/expressions.js';
import type { Expression, Relation, Scan } from '../../plan/logical.js';
import { BIGINT, INTEGER, type SqlType } from '../../types/sql-type.js';
import { wait, type Steps } from '../steps.js';
import type { TargetTable } from '../write/target-table.js';

/** A scan of some columns with row ids, and those columns in the types in which they are compared. */
export function scanKeys(
  { table, partitions }: Pick<Scan, 'table' | 'partitions'>,
  key: readonly ColumnDefinition[],
  types: readonly SqlType[],
): { scan: Scan; rowId: NonNullable<Scan['rowId']>; values: Expression[] } {
  const columns = [...new Set(key)].map(({ name, type, slot }) => ({ ...newColumn(name, type), slot }));
  const rowId = newColumn('row id', BIGINT);
  const values = key.map(({ slot }, place) =>
    castTo(types[place], reference(columns.find((own) => own.slot === slot)!)),
  );
  return { scan: { kind: 'scan', table, alias: table.name, columns, rowId, partitions }, rowId, values };
}

export function allEqual(left: readonly Expression[], right: readonly Expression[]): Expression {
  return allOf(left.map((value, place) => compare('=', value, right[place])));
}

/** Finds the rows of a table that have given keys. They are ordinary queries, so they use indices, pruning and workers. */
export class KeySearch {
  private readonly keys: ReturnType<typeof scanKeys>;
  private single: Query | undefined;
  private several: Query | undefined;

  /** `sought` has the types of the keys that are given, and `types` those in which they are compared. */
  constructor(
    readonly target: TargetTable,
    readonly columns: readonly ColumnDefinition[],
    private readonly sought: readonly SqlType[],
    private readonly types: readonly SqlType[],
    private readonly store: Store,
  ) {
    this.keys = scanKeys({ table: target.definition, partitions: target.partitions }, columns, types);
  }

  /** Gives each row's id and the position of its key. */
  open(keys: readonly Row[], context: QueryContext): Cursor {
    if (keys.length === 1) return this.byKey().open({ ...context, parameters: keys[0] });
    return this.byKeys().open({ ...context, inputs: [keys.map((key, place) => [...key, place])] });
  }

  *first(key: Row, context: QueryContext): Steps<RowId | undefined> {
    const cursor = this.open([key], context);
    try {
      for (let chunk; (chunk = yield* wait(cursor.next()));) if (chunk.length > 0) return chunk[0][0] as RowId;
      return undefined;
    } finally {
      cursor.close();
    }
  }

  /** Whether a newer version of a row that was found still has the key. */
  *stillHas(rowId: RowId, key: Row, context: QueryContext): Steps<boolean> {
    const versions = new Map([[this.keys.rowId.id, rowId]]);
    return (yield* wait(this.byKey().recheck({ ...context, parameters: key }, versions))) !== undefined;
  }

  private byKey(): Query {
    if (this.single) return this.single;
    const { scan, values } = this.keys;
    const key = this.sought.map((type, index) => castTo(this.types[index], { kind: 'parameter', type, index }));
    return (this.single = this.plan(
      { kind: 'filter', input: scan, condition: allEqual(values, key) },
      constant(0, INTEGER),
    ));
  }

  private byKeys(): Query {
    if (this.several && !this.several.isStale()) return this.several;
    const { scan, values } = this.keys;
    const columns = this.sought.map((type) => newColumn('key', type));
    const place = newColumn('place', INTEGER);
    const key = columns.map((column, index) => castTo(this.types[index], reference(column)));
    const right: Relation = { kind: 'input', index: 0, name: 'keys', columns: [...columns, place] };
    const join: Relation = { kind: 'join', type: 'inner', left: scan, right, condition: allEqual(values, key) };
    return (this.several = this.plan(join, reference(place)));
  }

  private plan(input: Relation, place: Expression): Query {
    return Query.plan(
      { kind: 'project', input, columns: [passThrough(this.keys.rowId), computed('place', place)] },
      this.store,
    );
  }
}
