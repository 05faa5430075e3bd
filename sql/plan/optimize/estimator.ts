/** Guesses how many rows a relation has, and how many values a column. */
import type { Store } from '../../../txn/store.js';
import type { TableView } from '../../../txn/table.js';
import { fileSupport } from '../../files/file-support.js';
import { idsOf, outputOf } from '../columns.js';
import { allOf, conjunctsOf, equalityBetween, isImmutableStep, TRUE, type Equality } from '../expressions.js';
import type { ColumnId, Expression, FileScan, JoinType, Relation, Scan } from '../logical.js';
import { scanOfLeaf } from '../partitions/partition-tree.js';
import { chooseLeaves } from '../partitions/pruning.js';
import { columnsUsedBy, inputsOf, someExpression } from '../traverse.js';
import { TableProfile } from './table-profile.js';

/** Where a column's values come from, before any filter. */
interface Origin {
  /** Identifies the scan. */
  readonly scan: Scan | FileScan;
  distinct(): number | undefined;
}

const SAMPLED_LEAVES = 3;
const UNKNOWN_ROWS = 100;
const UNKNOWN_SELECTIVITY = 0.3;

export class Estimator {
  private readonly known = new Map<Relation, number>();
  private readonly origins = new Map<ColumnId, Origin>();
  private readonly profiles = new Map<number, TableProfile>();
  private readonly sharedRows = new Map<number, Relation>();
  private readonly views: TableView[] = [];

  constructor(private readonly store: Store) {}

  /** Lets go of the tables that were sampled. */
  close(): void {
    for (const view of this.views.splice(0)) view.release();
  }

  /** Makes the definition of a `with` known before its uses are estimated. */
  define(name: number, definition: Relation): void {
    this.sharedRows.set(name, definition);
  }

  rows(relation: Relation): number {
    let rows = this.known.get(relation);
    if (rows === undefined) this.known.set(relation, (rows = Math.max(1, this.compute(relation))));
    return rows;
  }

  storedRows({ storageId }: Scan['table']): number {
    return this.store.table(storageId).estimatedRows;
  }

  /** Of an expression over a relation whose `rows` have been asked for. `rows` stands in where nothing is known. */
  distinct(node: Expression, rows: number): number {
    if (node.kind === 'column') return this.origins.get(node.id)?.distinct() ?? rows;
    let product = 1;
    for (const column of columnsUsedBy(node).values()) product *= this.distinct(column, rows);
    return Math.min(product, rows);
  }

  selectivity(node: Expression): number {
    switch (node.kind) {
      case 'constant':
        return node.value === true ? 1 : 0;
      case 'and':
        return node.args.reduce((product, arg) => product * this.selectivity(arg), 1);
      case 'or':
        return 1 - node.args.reduce((product, arg) => product * (1 - this.selectivity(arg)), 1);
      case 'not':
        return 1 - this.selectivity(node.operand);
      case 'in':
        return Math.min(1, node.list.length / this.distinct(node.operand, UNKNOWN_ROWS));
      case 'compare':
        if (node.operator === '=') return 1 / this.distinct(node.left, UNKNOWN_ROWS);
        return node.operator === '<>' ? 0.9 : UNKNOWN_SELECTIVITY;
      default:
        return UNKNOWN_SELECTIVITY;
    }
  }

  /** The rows of a join with these equalities, whose other conditions let the share `others` through. */
  joinRows(type: JoinType, left: number, right: number, keys: readonly Equality[], others: number): number {
    let domain = 1;
    for (const key of keys) domain *= Math.max(this.distinct(key.left, left), this.distinct(key.right, right));
    // The columns of a composite key are not independent: a table has no more combinations than rows.
    if (keys.length > 1) {
      for (const side of [keys.map((key) => key.left), keys.map((key) => key.right)]) {
        const scans = side.map((node) => (node.kind === 'column' ? this.origins.get(node.id)?.scan : undefined));
        if (scans[0] && scans.every((scan) => scan === scans[0])) domain = Math.min(domain, this.rows(scans[0]));
      }
    }
    const matches = (right / domain) * others;
    switch (type) {
      case 'inner':
        return left * matches;
      case 'left':
        return left * Math.max(1, matches);
      case 'full':
        return Math.max(left * Math.max(1, matches), right);
      case 'single':
        return left;
      case 'semi':
        return left * Math.min(1, matches);
      case 'anti':
        return left * Math.max(0.2, 1 - matches);
    }
  }

  private profile({ table }: Scan): TableProfile {
    let profile = this.profiles.get(table.storageId);
    if (!profile) {
      const stored = this.store.table(table.storageId);
      const view = stored.view();
      this.views.push(view);
      this.profiles.set(table.storageId, (profile = new TableProfile(view, Math.max(1, stored.estimatedRows))));
    }
    return profile;
  }

  private compute(relation: Relation): number {
    if (relation.kind === 'with') this.define(relation.name, relation.definition);
    const inputs = inputsOf(relation).map((input) => this.rows(input));
    const [rows] = inputs;
    switch (relation.kind) {
      case 'scan':
        if (relation.partitions) return this.partitionedRows(relation, TRUE);
        for (const column of relation.columns) {
          let distinct: number | undefined;
          const origin = { scan: relation, distinct: () => (distinct ??= this.profile(relation).distinct(column)) };
          this.origins.set(column.id, origin);
        }
        return this.storedRows(relation.table);
      case 'file':
        for (const column of relation.columns) {
          let distinct: number | undefined;
          const origin = {
            scan: relation,
            distinct: () => (distinct ??= fileSupport().distinctInFiles(relation.table, column)),
          };
          this.origins.set(column.id, origin);
        }
        return relation.table.rows;
      case 'values':
        return relation.rows.length;
      case 'input':
        return UNKNOWN_ROWS;
      case 'shared': {
        const definition = this.sharedRows.get(relation.name);
        return definition ? this.rows(definition) : UNKNOWN_ROWS;
      }
      case 'filter': {
        const { input, condition } = relation;
        if (input.kind === 'scan' && input.partitions) return this.partitionedRows(input, condition);
        const isScan = input.kind === 'scan' || input.kind === 'file';
        return rows * (isScan ? this.scanSelectivity(input, condition) : this.selectivity(condition));
      }
      case 'project':
      case 'aggregate': {
        const columns =
          relation.kind === 'project' ? relation.columns : [...relation.keys, ...(relation.carried ?? [])];
        for (const { id, expression } of columns) {
          const origin = expression.kind === 'column' && this.origins.get(expression.id);
          if (origin) this.origins.set(id, origin);
        }
        if (relation.kind === 'project') return rows;
        const groups = relation.keys.reduce((product, key) => product * this.distinct(key.expression, rows), 1);
        return Math.min(rows, groups);
      }
      case 'expand': {
        const bounds = relation.calls[0].args.map((arg) => (arg.kind === 'constant' ? arg.value : undefined));
        const [from, to] = bounds;
        const isRange = bounds.length === 2 && typeof from === 'number' && typeof to === 'number';
        return rows * (isRange ? to - from + 1 : UNKNOWN_ROWS);
      }
      case 'join': {
        const [leftIds, rightIds] = [idsOf(outputOf(relation.left)), idsOf(outputOf(relation.right))];
        const keys: Equality[] = [];
        let others = 1;
        for (const conjunct of conjunctsOf(relation.condition)) {
          const key = equalityBetween(conjunct, leftIds, rightIds);
          if (key) keys.push(key);
          else others *= this.selectivity(conjunct);
        }
        return this.joinRows(relation.type, rows, inputs[1], keys, others);
      }
      case 'limit': {
        const count = relation.count?.kind === 'constant' ? relation.count.value : null;
        return count === null ? rows : Math.min(rows, Number(count));
      }
      case 'union':
        return inputs.reduce((sum, input) => sum + input, 0);
      case 'recursive':
        return rows + 10 * inputs[1];
      case 'with':
        return inputs[1];
      case 'window':
      case 'sort':
        return rows;
    }
  }

  /** Only the largest leaves that pruning leaves are sampled, and resident ones before those in pages. */
  private partitionedRows(scan: Scan, condition: Expression): number {
    const leaves = chooseLeaves(scan, condition)
      .map(({ leaf }) => ({ leaf, table: this.store.table(leaf.table.storageId) }))
      .filter(({ table }) => table.estimatedRows > 0)
      .sort(
        ({ table: a }, { table: b }) => Number(a.hasPages) - Number(b.hasPages) || b.estimatedRows - a.estimatedRows,
      );
    if (leaves.length === 0) return 0;
    const total = leaves.reduce((sum, { table }) => sum + table.estimatedRows, 0);
    const sample = leaves.slice(0, SAMPLED_LEAVES).filter(({ table }, place) => place === 0 || !table.hasPages);
    const scans = sample.map(({ leaf }) => scanOfLeaf(scan, leaf));
    const passing = scans.reduce((sum, own) => sum + this.rows(own) * this.scanSelectivity(own, condition), 0);
    const [first] = scans;
    for (const column of first.columns) {
      const distinct = (): number => {
        const values = this.profile(first).distinct(column);
        // Values that seldom repeat within a leaf are taken not to repeat across leaves.
        return values > 0.1 * this.rows(first) ? (values * total) / this.rows(first) : values;
      };
      let known: number | undefined;
      this.origins.set(column.id, { scan, distinct: () => (known ??= distinct()) });
    }
    return (passing * total) / scans.reduce((sum, own) => sum + this.rows(own), 0);
  }

  /** Conditions on the same columns are sampled together, and those on different ones count as independent. */
  private scanSelectivity(scan: Scan | FileScan, condition: Expression): number {
    const own = idsOf(scan.columns);
    const groups = new Map<string, Expression[]>();
    let product = 1;
    for (const conjunct of conjunctsOf(condition)) {
      const used = [...columnsUsedBy(conjunct).keys()];
      if (used.every((id) => own.has(id)) && !someExpression(conjunct, (node) => !isImmutableStep(node))) {
        const name = used.sort().join();
        groups.set(name, [...(groups.get(name) ?? []), conjunct]);
      } else product *= this.selectivity(conjunct);
    }
    for (const conjuncts of groups.values()) {
      const group = allOf(conjuncts);
      const used = columnsUsedBy(group);
      const columns = scan.columns.filter((column) => used.has(column.id));
      const sampled =
        scan.kind === 'scan'
          ? this.profile(scan).selectivity(group, columns)
          : (fileSupport().selectivityInFiles(scan.table, group, columns) ?? this.selectivity(group));
      // A sample cannot tell a rare value from a unique one.
      product *= sampled < 0.005 ? Math.min(0.005, this.selectivity(group)) : sampled;
    }
    return product;
  }
}
