/** The state of turning one optimized relation into stages. */
import type { Column, Expression, Relation, Scan } from '../logical.js';
import type {
  Branch,
  JoinFilter,
  NodeId,
  Operator,
  PlannedFileScan,
  Sink,
  Source,
  Stage,
  StageBody,
  StageId,
  Subplan,
  TableScan,
} from '../physical.js';
import type { Demand } from './first-rows.js';

/** One operator as EXPLAIN shows it. */
export interface PlanNode {
  readonly id: NodeId;
  readonly relation: Relation;
  readonly children: PlanNode[];
  /** The subqueries in its expressions. */
  readonly subqueries: { readonly label: string; readonly column?: Column; readonly root: PlanNode }[];
  scan?: TableScan;
  file?: PlannedFileScan;
  /** Of a partitioned table's scan: how many leaves it has. Those that are not pruned are the children. */
  partitions?: number;
}

/** Pipelines that still lack their sink. */
export interface Flow {
  readonly branches: readonly Branch[];
  readonly ordered: boolean;
}

export abstract class Lowering {
  readonly scans: TableScan[] = [];
  readonly files: PlannedFileScan[] = [];
  /** The stages that hold the rows of each `with` and `recursive`, by name. */
  readonly shared = new Map<number, StageId>();
  /** For a sort right below a limit, which then need not keep all rows. */
  readonly limits = new Map<Relation, { count?: Expression; offset?: Expression }>();
  /** For a scan of which only the first rows in some orders matter. */
  readonly demands = new Map<Scan, readonly Demand[]>();
  /** The windows of whose partitions only the first rows matter. */
  readonly firstOnly = new Set<Relation>();
  readonly rootStages: Stage[] = [];
  /** Where new stages go: the root's list, or a subplan's. */
  stages = this.rootStages;
  /** Set from the first function or value that needs the session on, as all later stages may hold it. */
  local = false;
  private stageCount = 0;

  /** `filters` may be used to drop rows early, or ignored. */
  abstract flow(relation: Relation, parent: PlanNode, filters?: readonly JoinFilter[]): Flow;
  /** Plans the subqueries of an expression over rows with these columns. */
  abstract expression(node: Expression, row: readonly Column[], owner: PlanNode): Expression;
  abstract subplan(relation: Relation, parent: PlanNode): Subplan;

  newStageId(): StageId {
    return this.stageCount++;
  }

  emit(body: StageBody): StageId {
    const id = this.newStageId();
    this.stages.push({ ...body, id, local: this.local });
    return id;
  }

  finish({ branches, ordered }: Flow, sink: Sink): StageId {
    const placed = branches.map(({ source, operators }) => ({
      source: source.kind === 'file' ? { ...source, isLocal: this.local } : source,
      operators,
    }));
    return this.emit({ kind: 'pipeline', branches: placed, sink, serial: ordered });
  }

  store(flow: Flow, columns: readonly Column[]): StageId {
    return this.finish(flow, { kind: 'rows', columns: columns.map(({ id, type, name }) => ({ id, type, name })) });
  }
}

export function from(source: Source, ordered = false): Flow {
  return { branches: [{ source, operators: [] }], ordered };
}

export function through(flow: Flow, operator: Operator): Flow {
  const branches = flow.branches.map(({ source, operators }) => ({ source, operators: [...operators, operator] }));
  return { branches, ordered: flow.ordered };
}

/** For work that is not a line of its own in EXPLAIN. */
export const NO_NODE: NodeId = -1;
