import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { outputOf } from '../../plan/columns.js';
import type { NodeId, ScanCondition, TableScan } from '../../plan/physical.js';
import { CHAR } from '../../types/sql-type.js';
import { Compiler, type Predicate } from '../expressions/compiler.js';
import { keyPredicate, type KeyFilter } from '../join/key-filter.js';
import type { Execution } from '../run/execution.js';
import type { Counters } from '../run/profile.js';
import { Layout } from '../vectors/batch.js';
import { cellSetOf, cellsEqualTo, narrowed, type CellSet } from './cell-set.js';
import { indexSearches, type IndexSearch } from './index-access.js';
import { likeMatcher } from './like-matcher.js';
import type { EntryTest, Sieve } from './sieve.js';
import type { OpenTable, TableColumn } from './table-columns.js';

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

/** By partition, then by test. */
export type Sieves = readonly (readonly (Sieve | undefined)[])[];

/** A scan with the values of one execution filled in: what its partitions have in common. */
export class ScanSetup {
  readonly table: OpenTable;
  readonly columns: readonly TableColumn[];
  readonly layout: Layout;
  readonly tests: readonly Test[];
  readonly keyTests: KeyTest[] = [];
  readonly searches: readonly IndexSearch[];
  /** Set if the scan sees just one version, visible or not. */
  readonly pinned: { readonly rowId: number } | undefined;

  constructor(
    private readonly scan: TableScan & { readonly node: NodeId },
    readonly execution: Execution,
    readonly sieves: Sieves | undefined,
  ) {
    const { storageId, indices } = scan.table;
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
    this.searches = indexSearches(indices, this.table, (slot) => this.cellsOf(slot));
  }

  get counters(): Counters | undefined {
    return this.execution.profile?.of(this.scan.node);
  }

  private testOf({ expression, column: stored, restriction }: ScanCondition, compiler: Compiler): Test {
    let compiled: Predicate | undefined;
    const predicate: Predicate = (batch, out) => (compiled ??= compiler.predicate(expression))(batch, out);
    if (!stored) return { predicate };
    const column = this.scan.columns.findIndex((own) => own.id === stored.id);
    const { codec } = this.columns[column];
    const cells = restriction && cellSetOf(restriction, codec, this.execution);
    if (restriction?.kind !== 'like' || !codec.utf8 || stored.type.oid === CHAR.oid)
      return { predicate, column, cells };
    try {
      const pattern = evaluateConstant(restriction.pattern, this.execution);
      const matches = typeof pattern === 'string' ? likeMatcher(pattern) : undefined;
      return { predicate, column, cells, like: matches && { matches, negated: restriction.negated } };
    } catch (error) {
      if (error instanceof DatabaseError) return { predicate };
      throw error;
    }
  }

  /** All that the conditions and the joins say about one column. */
  private cellsOf(slot: number): CellSet | undefined {
    const column = this.scan.columns.findIndex((own) => own.slot === slot);
    if (column < 0) return undefined;
    const { codec } = this.columns[column];
    const sets = [
      ...this.tests.flatMap((test) => (test.column === column && test.cells ? [test.cells] : [])),
      ...this.keyTests.flatMap((test) =>
        test.column === column && test.filter.values ? [cellsEqualTo(codec, test.filter.values.values)] : [],
      ),
    ];
    return sets.length === 0 ? undefined : sets.reduce((a, b) => narrowed(codec.physical, a, b));
  }
}
