/** Names what a pipeline computes from a row, so that two with the same name may share their partial groups. */
import { compileScalar, type Frame, type Scalar } from '../../evaluate/compile-scalar.js';
import { functionById } from '../../functions/registry.js';
import { hasSubquery, isImmutableStep, isVolatile, scalarFunctionOf } from '../../plan/expressions.js';
import type { ColumnId, Computed, Expression } from '../../plan/logical.js';
import type { Grouping, Operator, TableScan } from '../../plan/physical.js';
import { mapOperands, someExpression, usesAny } from '../../plan/traverse.js';
import { DATE, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types/sql-type.js';

/** Stable functions and casts that read the session's zone and styles, but not the clock or the catalog. */
const ZONED_FUNCTIONS = new Set(['date_trunc', 'date_part', 'extract', 'to_char', 'timezone', 'date', '+', '-']);
const ZONED_TYPES = new Set([DATE.oid, TIME.oid, TIMESTAMP.oid, TIMESTAMPTZ.oid]);

function isRepeatableStep(node: Expression): boolean {
  if (isImmutableStep(node)) return true;
  if (node.kind === 'cast') return ZONED_TYPES.has(node.type.oid) && ZONED_TYPES.has(node.operand.type.oid);
  return node.kind === 'call' && ZONED_FUNCTIONS.has(functionById(node.function).name);
}

/** JSON that also tells apart the numbers that JSON has no form for. */
function textOf(data: unknown): string {
  return JSON.stringify(data, (_name, value: unknown) => {
    if (Object.is(value, -0)) return { number: '-0' };
    const isSpecial = typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value));
    return isSpecial ? { number: String(value) } : value;
  });
}

/**
 * Columns are numbered as they appear, and each part that reads no row (a literal, a parameter, `current_date`, the
 * value of a subquery) counts by the value that it has in one execution.
 */
export class Fingerprint {
  /** False if the same row could give something else another time. */
  isRepeatable = true;
  private readonly numbers = new Map<ColumnId, number>();
  private readonly inputs: Scalar[] = [];
  private readonly structure: string;

  constructor(scan: TableScan, operators: readonly Operator[], { keys, aggregates }: Grouping) {
    const computed = ({ id, type, expression }: Computed): unknown => [this.normal(expression), this.number(id), type];
    this.structure = textOf([
      scan.table.storageId,
      scan.columns.map(({ id, slot, type }) => [this.number(id), slot, type]),
      scan.conditions.map(({ expression }) => this.normal(expression)),
      operators.map((operator) => {
        if (operator.kind === 'filter') return this.normal(operator.condition);
        if (operator.kind === 'compute') return operator.columns.map(computed);
        return (this.isRepeatable = false);
      }),
      keys.map(({ type, expression }) => [type, this.normal(expression)]),
      aggregates.map((call) => [
        call.function,
        call.type,
        call.args.map((arg) => this.normal(arg)),
        call.filter && this.normal(call.filter),
      ]),
    ]);
  }

  /** Throws if an input fails, although the query might never have come to evaluate it. */
  in(frame: Frame): string {
    const { timeZone, dateStyle, intervalStyle, extraFloatDigits } = frame.environment;
    const values = this.inputs.map((input) => input([], frame));
    return textOf([values, timeZone, dateStyle, intervalStyle, extraFloatDigits]) + this.structure;
  }

  private number(id: ColumnId): number {
    return this.numbers.get(id) ?? this.numbers.set(id, this.numbers.size).get(id)!;
  }

  private normal(root: Expression): Expression {
    const needsSession = someExpression(root, (node) => scalarFunctionOf(node)?.needs !== undefined);
    if (needsSession || isVolatile(root) || hasSubquery(root)) {
      this.isRepeatable = false;
      return { kind: 'constant', type: root.type, value: null };
    }
    const visit = (node: Expression): Expression => {
      if (!usesAny(node, this.numbers)) {
        return { kind: 'parameter', type: node.type, index: this.inputs.push(compileScalar(node, [])) - 1 };
      }
      if (!isRepeatableStep(node)) this.isRepeatable = false;
      if (node.kind === 'column' || node.kind === 'let') {
        return mapOperands({ ...node, id: this.number(node.id) }, visit);
      }
      if (node.kind !== 'anyElement') return mapOperands(node, visit);
      return mapOperands({ ...node, element: { ...node.element, id: this.number(node.element.id), name: '' } }, visit);
    };
    return visit(root);
  }
}
