import { functionById } from '../../functions/registry.js';
import type { ColumnId, Expression } from '../../plan/logical.js';
import type { Operator, TableScan } from '../../plan/physical.js';
import { codecOf } from '../../types/column-codec.js';
import { BIGINT, INTEGER, NUMERIC, SMALLINT } from '../../types/sql-type.js';

const INTEGERS = new Set([SMALLINT.oid, INTEGER.oid, BIGINT.oid]);
const WHOLE_FIELDS = new Set('year isoyear quarter month week day doy dow isodow hour minute'.split(' '));

/** Knows which expressions of a pipeline cannot give equal values that look different, as 1.5 and 1.50 do. */
export class Spellings {
  private readonly stored: ReadonlySet<ColumnId>;
  private readonly computed = new Map<ColumnId, Expression>();

  constructor(scan: TableScan, operators: readonly Operator[]) {
    this.stored = new Set(scan.columns.map((column) => column.id));
    for (const operator of operators) {
      if (operator.kind === 'compute')
        for (const { id, expression } of operator.columns) this.computed.set(id, expression);
    }
  }

  hasOneSpelling(root: Expression): boolean {
    const node = this.definitionOf(root);
    if (node.type.oid === NUMERIC.oid) return this.hasFixedScale(node);
    return codecOf(this.hasModifierApplied(node) ? node.type : { ...node.type, modifier: -1 }).exact;
  }

  /** Whether all rows show the same number of decimals. */
  hasFixedScale(root: Expression): boolean {
    const node = this.definitionOf(root);
    if (INTEGERS.has(node.type.oid)) return true;
    if (node.type.oid !== NUMERIC.oid) return false;
    if (node.kind === 'constant' || node.kind === 'parameter' || this.hasModifierApplied(node)) return true;
    if (node.kind === 'cast') return this.hasFixedScale(node.operand);
    if (node.kind !== 'call') return false;
    const { name } = functionById(node.function);
    const [first] = node.args;
    if (name === 'extract') return first.kind === 'constant' && WHOLE_FIELDS.has(first.value as string);
    return ['+', '-', '*'].includes(name) && node.args.every((arg) => this.hasFixedScale(arg));
  }

  private hasModifierApplied(node: Expression): boolean {
    return node.type.modifier >= 0 && (node.kind === 'cast' || (node.kind === 'column' && this.stored.has(node.id)));
  }

  private definitionOf(node: Expression): Expression {
    const definition = node.kind === 'column' && this.computed.get(node.id);
    return definition ? this.definitionOf(definition) : node;
  }
}
