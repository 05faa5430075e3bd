import { functionById } from '../../functions/registry.js';
import type { ColumnId, Expression } from '../../plan/logical.js';
import type { Operator, TableScan } from '../../plan/physical.js';
import { codecOf } from '../../types/column-codec.js';
import { BIGINT, INTEGER, NUMERIC, SMALLINT, type SqlType } from '../../types/sql-type.js';

const INTEGERS = new Set([SMALLINT.oid, INTEGER.oid, BIGINT.oid]);
const WHOLE_FIELDS = new Set('year isoyear quarter month week day doy dow isodow hour minute'.split(' '));

/** Knows which expressions of a pipeline cannot give equal values that look different, as 1.5 and 1.50 do. */
export class Spellings {
  /** For each column, whether it has one spelling. For a numeric, that means a fixed scale. */
  private readonly columns = new Map<ColumnId, boolean>();

  constructor(scan: TableScan, operators: readonly Operator[]) {
    for (const { id, type } of scan.columns) this.columns.set(id, isSpelledOneWay(type));
    for (const operator of operators) {
      // A column may be computed from an earlier one with the same id.
      for (const { id, expression } of operator.kind === 'compute' ? operator.columns : []) {
        this.columns.set(id, this.hasOneSpelling(expression) && this.columns.get(id) !== false);
      }
    }
  }

  hasOneSpelling(node: Expression): boolean {
    if (node.kind === 'constant' || node.kind === 'parameter') return true;
    if (node.kind === 'column') return this.columns.get(node.id) ?? false;
    // Only a cast is sure to have applied its type's modifier.
    if (isSpelledOneWay(node.kind === 'cast' ? node.type : { ...node.type, modifier: -1 })) return true;
    if (node.type.oid !== NUMERIC.oid) return false;
    if (node.kind === 'cast') return this.hasFixedScale(node.operand);
    if (node.kind !== 'call') return false;
    const { name } = functionById(node.function);
    const [first] = node.args;
    if (name === 'extract') return first.kind === 'constant' && WHOLE_FIELDS.has(first.value as string);
    return ['+', '-', '*'].includes(name) && node.args.every((arg) => this.hasFixedScale(arg));
  }

  /** Whether all rows show the same number of decimals. */
  hasFixedScale(node: Expression): boolean {
    return INTEGERS.has(node.type.oid) || (node.type.oid === NUMERIC.oid && this.hasOneSpelling(node));
  }
}

function isSpelledOneWay(type: SqlType): boolean {
  return type.oid === NUMERIC.oid ? type.modifier >= 0 : codecOf(type).exact;
}
