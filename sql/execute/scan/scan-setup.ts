import { DatabaseError } from '../../../storage/database-error.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { outputOf } from '../../plan/columns.js';
import type { NodeId, ScanCondition, TableScan } from '../../plan/physical.js';
import { CHAR } from '../../types/sql-type.js';
import { Compiler, type Predicate } from '../expressions/compiler.js';
import { keyPredicate, type KeyFilter } from '../join/key-filter.js';
import type { Execution } from '../run/execution.js';
import type { Counters } from '../run/profile.js';
import { Layout } from '../vectors/batch.js';
import { cellSetOf, type CellSet } from './cell-set.js';
import { IndexAccess, type IndexMatches } from './index-access.js';
import { likeMatcher } from './like-matcher.js';
import { charactersRead } from './prefix-runs.js';
import type { EntryTest, Sieve } from './sieve.js';
import type { OpenTable, TableColumn } from './table-columns.js';

const LONGEST_PREFIX = 64;

/** A condition, in each of the forms in which it can be tested. */
export interface Test extends EntryTest {
  /** The place of its only column among the scan's. */
  readonly column?: number;
  readonly cells?: CellSet;
}

export interface KeyTest {
  readonly column: number;
  readonly filter: KeyFilter;
  readonly predicate: Predicate;
}

/** What the workers of a scan share, by partition: the rows that an index gave the coordinator, or a sieve by test. */
export type Sieves = readonly { readonly matches?: IndexMatches; readonly tests: readonly (Sieve | undefined)[] }[];

/** A scan with the values of one execution filled in: what its partitions have in common. */
export class ScanSetup {
  readonly table: OpenTable;
  readonly columns: readonly TableColumn[];
  readonly layout: Layout;
  readonly tests: readonly Test[];
  readonly keyTests: KeyTest[] = [];
  readonly indexAccess: IndexAccess;
  /** Set if the scan sees just one version, visible or not. */
  readonly pinned: { readonly rowId: number } | undefined;

  constructor(
    private readonly scan: TableScan & { readonly node: NodeId },
    readonly execution: Execution,
    readonly sieves: Sieves | undefined,
  ) {
    const { storageId } = scan.table;
    this.table = execution.tables.get(storageId)!;
    this.columns = scan.columns.map(({ slot, type }) => execution.column({ table: storageId, slot, type }));
    this.layout = Layout.of(outputOf(scan));
    const compiler = new Compiler(this.layout, execution);
    this.tests = scan.conditions.map((condition) => this.testOf(condition, compiler));
    for (const { column: id, table, key } of scan.joinFilters) {
      const filter = execution.result(table).table!.filters[key];
      const column = scan.columns.findIndex((own) => own.id === id);
      if (filter) this.keyTests.push({ column, filter, predicate: keyPredicate(filter, this.layout.placeOf(id)) });
    }
    this.keyTests.sort((a, b) => a.filter.count - b.filter.count);
    const rowId = scan.rowId && execution.settings.versions?.get(scan.rowId.id);
    this.pinned = rowId === undefined ? undefined : { rowId };
    this.indexAccess = new IndexAccess(scan, this);
  }

  get counters(): Counters | undefined {
    return this.execution.profile?.of(this.scan.node);
  }

  /** For sys.indexes and EXPLAIN ANALYZE. */
  noteIndexUse({ oid, name }: IndexDefinition, rows: number): void {
    this.execution.noteIndexUse(oid, rows);
    this.counters?.indices.add(name);
  }

  private testOf({ expression, column: stored, restriction }: ScanCondition, compiler: Compiler): Test {
    let compiled: Predicate | undefined;
    const predicate: Predicate = (batch, out) => (compiled ??= compiler.predicate(expression))(batch, out);
    if (!stored) return { predicate };
    const column = this.scan.columns.findIndex((own) => own.id === stored.id);
    const { codec } = this.columns[column];
    const cells = restriction && cellSetOf(restriction, codec, this.execution);
    const prefix = codec.utf8 ? charactersRead(expression, stored.id) : Infinity;
    if (prefix <= LONGEST_PREFIX) return { predicate, column, prefix };
    if (restriction?.kind !== 'like' || !codec.utf8 || stored.type.oid === CHAR.oid)
      return { predicate, column, cells };
    try {
      const pattern = evaluateConstant(restriction.pattern, this.execution);
      const matcher = typeof pattern === 'string' ? likeMatcher(pattern, restriction.ignoresCase) : undefined;
      return { predicate, column, cells, like: matcher && { ...matcher, negated: restriction.negated } };
    } catch (error) {
      if (error instanceof DatabaseError) return { predicate };
      throw error;
    }
  }
}
