import type { RowId, Snapshot } from '../../../txn/snapshot.js';
import type { Binding, Frame } from '../../evaluate/compile-scalar.js';
import type { ScannedFiles } from '../../files/file-table.js';
import type { SessionAccess } from '../../functions/definition.js';
import type { ColumnId } from '../../plan/logical.js';
import type { NodeId, StageId, Subplan } from '../../plan/physical.js';
import type { Environment, Value } from '../../types/value.js';
import type { JoinTable } from '../join/join-table.js';
import { TableColumn, type OpenTable } from '../scan/table-columns.js';
import type { StoredRows } from '../vectors/stored-rows.js';
import type { Profile } from './profile.js';
import { runStages, runSubplan } from './run-stage.js';
import type { Scratch } from './scratch.js';
import { open, share, type Shared } from './sharing.js';

export interface StageResult {
  readonly parts: readonly StoredRows[];
  readonly table?: JoinTable;
}

/** What all threads know about one execution from its start. Plain data. */
export interface ExecutionSettings {
  readonly snapshot: Snapshot;
  readonly parameters: readonly Value[];
  readonly environment: Environment;
  readonly inputs: readonly (readonly (readonly Value[])[])[];
  /** For a recheck: the one version that the scan with this row id column sees. */
  readonly versions: ReadonlyMap<ColumnId, RowId> | undefined;
  readonly threads: number;
  /** By the number of their scan. Absent if there is none. */
  readonly files?: readonly ScannedFiles[];
}

const REMEMBERED_CALLS = 10_000;
const REMEMBERED_ROWS = 100;

/** One execution of a plan, as one thread sees it. */
export class Execution implements Frame {
  readonly parameters: readonly Value[];
  readonly environment: Environment;
  readonly bindings = new Map<ColumnId, Binding>();
  /** The rows read through each index that has been used, by its oid. */
  readonly indexRows = new Map<number, number>();
  profile: Profile | undefined;
  /** Called often by all long loops. It throws to stop them. */
  checkpoint: () => void = () => {};
  private readonly opened = new Map<StageId, StageResult>();
  private readonly shared = new Map<StageId, Shared<StageResult>>();
  private readonly columns = new Map<string, TableColumn>();
  private readonly subplanRows = new WeakMap<Subplan, Map<unknown, readonly (readonly Value[])[]>>();

  constructor(
    readonly settings: ExecutionSettings,
    readonly tables: ReadonlyMap<number, OpenTable>,
    readonly scratch: Scratch,
    readonly session?: SessionAccess,
  ) {
    this.parameters = settings.parameters;
    this.environment = settings.environment;
  }

  column(origin: TableColumn['origin']): TableColumn {
    const name = `${origin.table}.${origin.slot}`;
    let column = this.columns.get(name);
    if (!column) this.columns.set(name, (column = new TableColumn(this.tables.get(origin.table)!, origin)));
    return column;
  }

  result(stage: StageId): StageResult {
    let result = this.opened.get(stage);
    if (!result) this.opened.set(stage, (result = open(this.shared.get(stage)!, this)));
    return result;
  }

  setResult(stage: StageId, result: StageResult): void {
    this.opened.set(stage, result);
  }

  /** Takes the result of another thread. A stage has only one, so the first copy that arrives is kept. */
  receiveResult(stage: StageId, result: Shared<StageResult>): void {
    if (!this.shared.has(stage)) this.shared.set(stage, result);
  }

  dropResult(stage: StageId): void {
    this.opened.delete(stage);
    this.shared.delete(stage);
  }

  /** All results, for other threads. This one reads the shared copies from now on too, so that it sees their marks. */
  shareResults(): ReadonlyMap<StageId, Shared<StageResult>> {
    for (const [stage, result] of this.opened) {
      if (this.shared.has(stage)) continue;
      this.shared.set(stage, share(result, this.scratch));
      this.opened.delete(stage);
    }
    return this.shared;
  }

  noteIndexUse(index: number, rows: number): void {
    this.indexRows.set(index, (this.indexRows.get(index) ?? 0) + rows);
  }

  /** Counts the time of some work for a line of EXPLAIN ANALYZE. */
  timed<T>(node: NodeId, work: () => T): T {
    return this.profile ? this.profile.time(node, work) : work();
  }

  runStages(plan: Subplan): readonly StoredRows[] {
    return runStages(plan, this);
  }

  runSubplan(plan: Subplan, outer: readonly Value[]): readonly (readonly Value[])[] {
    const key = plan.volatile ? undefined : identityOf(outer);
    const known = this.subplanRows.get(plan) ?? this.subplanRows.set(plan, new Map()).get(plan)!;
    let rows = known.get(key);
    if (rows) return rows;
    plan.outer.forEach(({ id }, index) => this.bindings.set(id, { value: outer[index] }));
    rows = runSubplan(plan, this);
    if (known.size === REMEMBERED_CALLS) known.clear();
    if (key !== undefined && (rows.length <= REMEMBERED_ROWS || known.size === 0)) known.set(key, rows);
    return rows;
  }
}

/** The same for values that no query can tell apart. Undefined where that is not quick to find. */
function identityOf(values: readonly Value[]): string | undefined {
  const isPlain = (value: Value): boolean => value === null || (typeof value !== 'object' && !Object.is(value, -0));
  if (!values.every(isPlain)) return undefined;
  return values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : String(value))).join();
}
