/** How the partial groups of one grouping take in more rows, and give rows up. */
import { isDeepStrictEqual } from 'node:util';
import { functionById, resolveCall } from '../../functions/registry.js';
import { newColumn } from '../../plan/columns.js';
import type { AggregateCall, Expression } from '../../plan/logical.js';
import type { Grouping } from '../../plan/physical.js';
import { addDecimals, subtractDecimals } from '../../types/decimal.js';
import { addIntegers, subtractIntegers, type Int64 } from '../../types/integer.js';
import { definitionOf } from '../../types/registry.js';
import { BIGINT, DOUBLE, NUMERIC } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { EXACT_LIMITS } from '../expressions/arithmetic.js';
import type { Spellings } from './spellings.js';

/** Gives undefined where the two values do not settle the result, so that the rows must be read again. */
type Step = (kept: Value, other: Value) => Value | undefined;

/** For one column of the partial groups. Neither step is given NULL. */
export interface Rule {
  readonly add: Step;
  readonly subtract: Step;
  /** The column that counts the rows behind this one, which is NULL when there are none. */
  readonly counter?: number;
}

export interface GroupRules {
  /** The query's, with the counts that the rules need as further aggregates. */
  readonly grouping: Grouping;
  /** By column: keys, then aggregates. */
  readonly columns: readonly Rule[];
  /** The column that counts a group's rows. */
  readonly rows: number;
}

const INTEGER_SUM: Rule = {
  add: (kept, other) => addIntegers(kept as Int64, other as Int64),
  subtract: (kept, other) => subtractIntegers(kept as Int64, other as Int64),
};

const FLOAT_SUM: Rule = {
  add(kept, other) {
    const sum = (kept as number) + (other as number);
    return Number.isFinite(sum) ? sum : undefined;
  },
  // Rounding has lost digits that subtracting would not bring back.
  subtract: () => undefined,
};

/** A sum shows as many decimals as the row with the most, which may be the one that goes. */
function decimalSum(hasFixedScale: boolean): Rule {
  return {
    add: (kept, other) => addDecimals(kept as Decimal, other as Decimal),
    subtract(kept, other) {
      const [sum, gone] = [kept as Decimal, other as Decimal];
      if (gone.special) return undefined;
      if (sum.special) return sum;
      return hasFixedScale || sum.scale === 0 || gone.scale < sum.scale ? subtractDecimals(sum, gone) : undefined;
    },
  };
}

const ifSpelledAlike: Step = (kept, other) => (isDeepStrictEqual(kept, other) ? kept : undefined);

function extremum(sign: 1 | -1, compare: (a: Value, b: Value) => number): Rule {
  return {
    add(kept, other) {
      const order = sign * compare(kept, other);
      return order > 0 ? kept : order < 0 ? other : ifSpelledAlike(kept, other);
    },
    subtract: (kept, other) => (sign * compare(kept, other) > 0 ? kept : undefined),
  };
}

/** Only aggregates whose partial state is their result so far have one. */
function ruleOf(
  { function: id, args: [arg], type, distinct, order }: AggregateCall,
  spellings: Spellings,
): Rule | undefined {
  const { name } = functionById(id);
  if (distinct || order.length > 0) return undefined;
  if (name === 'count') return INTEGER_SUM;
  if (name === 'sum' && arg.type.oid === DOUBLE.oid) return FLOAT_SUM;
  if (name === 'sum' && EXACT_LIMITS.has(arg.type.oid)) {
    return type.oid === NUMERIC.oid ? decimalSum(spellings.hasFixedScale(arg)) : INTEGER_SUM;
  }
  const compare = (name === 'min' || name === 'max') && definitionOf(arg.type).compare;
  return compare ? extremum(name === 'max' ? 1 : -1, compare) : undefined;
}

/** A group shows its key as its first row spells it, and that row may be the one that goes. */
function keyRule(key: Expression, spellings: Spellings): Rule {
  if (spellings.hasOneSpelling(key)) return { add: (kept) => kept, subtract: (kept) => kept };
  const isFloat = definitionOf(key.type).numberForm === 'float';
  return { add: ifSpelledAlike, subtract: (kept) => (isFloat && kept !== 0 ? kept : undefined) };
}

/** Undefined if the cache cannot keep such groups. */
export function groupRulesOf(grouping: Grouping, spellings: Spellings): GroupRules | undefined {
  const { keys, carried } = grouping;
  if (carried.length > 0 || !keys.every((key) => definitionOf(key.type).key)) return undefined;
  const aggregates = [...grouping.aggregates];
  const counterOf = (args: readonly Expression[], filter?: Expression): number => {
    const types = args.map((arg) => arg.type);
    const { id } = resolveCall('function', 'count', types);
    const known = aggregates.findIndex((call) =>
      isDeepStrictEqual([call.function, call.args, call.filter], [id, args, filter]),
    );
    if (known >= 0) return keys.length + known;
    const count = { ...newColumn('count', BIGINT), function: id, args, filter, distinct: false, order: [] };
    return keys.length + aggregates.push(count) - 1;
  };
  const columns = keys.map((key) => keyRule(key.expression, spellings));
  for (const call of grouping.aggregates) {
    const rule = ruleOf(call, spellings);
    if (!rule) return undefined;
    const isCount = functionById(call.function).name === 'count';
    columns.push(isCount ? rule : { ...rule, counter: counterOf(call.args, call.filter) });
  }
  const rows = counterOf([]);
  while (columns.length < keys.length + aggregates.length) columns.push(INTEGER_SUM);
  return { grouping: { keys, carried, aggregates }, columns, rows };
}
