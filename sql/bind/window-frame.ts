import type { Node, WindowDef } from 'libpg-query';
import type { Expression, FrameBound, SortKey, WindowCall } from '../plan/logical.js';
import { definitionOf } from '../types/registry.js';
import { BIGINT, DOUBLE, INTEGER, INTERVAL, NUMERIC, REAL, SMALLINT, type SqlType } from '../types/sql-type.js';
import { coerce, coerceArgument, describe, isUnknown, tryCoerce } from './coerce.js';
import { DEFAULT_FRAME } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { freeColumns } from './traverse.js';

// The bits of the grammar's `frameOptions`. Each bit for a frame's end is that for its start, shifted left by one.
const WRITTEN = 0x1;
const ROWS = 0x4;
const GROUPS = 0x8;
const START_CURRENT_ROW = 0x200;
const START_PRECEDING = 0x800;
const START_FOLLOWING = 0x2000;
const EXCLUSIONS = [
  [0x8000, 'current row'],
  [0x10000, 'group'],
  [0x20000, 'ties'],
] as const;

/** The type of a RANGE offset, for each numeric type of sort key. */
const OFFSET_TYPES = new Map<number, SqlType>([
  [SMALLINT.oid, BIGINT],
  [INTEGER.oid, BIGINT],
  [BIGINT.oid, BIGINT],
  [NUMERIC.oid, NUMERIC],
  [REAL.oid, DOUBLE],
  [DOUBLE.oid, DOUBLE],
]);

export function hasFrameClause({ frameOptions = 0 }: WindowDef): boolean {
  return (frameOptions & WRITTEN) !== 0;
}

export function bindFrame(definition: WindowDef, order: readonly SortKey[], scope: Scope): WindowCall['frame'] {
  if (!hasFrameClause(definition)) return DEFAULT_FRAME;
  const { binder } = scope;
  const options = definition.frameOptions!;
  const unit = options & ROWS ? 'rows' : options & GROUPS ? 'groups' : 'range';
  if (unit === 'groups' && order.length === 0)
    throw binder.error('42P20', 'GROUPS mode requires an ORDER BY clause', definition.location);

  const bound = (bits: number, node: Node | undefined): FrameBound => {
    if (bits & START_CURRENT_ROW) return { kind: 'current' };
    if (!(bits & (START_PRECEDING | START_FOLLOWING))) return { kind: 'unbounded' };
    const direction = bits & START_PRECEDING ? 'preceding' : 'following';
    const construct = unit.toUpperCase();
    const offset = bindRowIndependent(node!, `window ${construct}`, construct, scope);
    if (unit !== 'range') return { kind: direction, offset: coerceArgument(binder, offset, BIGINT, construct) };
    if (order.length !== 1) {
      throw binder.error(
        '42P20',
        'RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column',
        definition.location,
      );
    }
    return { kind: direction, offset: rangeOffset(order[0], offset, scope) };
  };
  return {
    unit,
    start: bound(options, definition.startOffset),
    end: bound(options >> 1, definition.endOffset),
    exclude: EXCLUSIONS.find(([bit]) => options & bit)?.[1] ?? 'no others',
  };
}

/** For frame offsets, LIMIT and OFFSET, which may use the columns of outer queries only. */
export function bindRowIndependent(node: Node, clause: string, construct: string, scope: Scope): Expression {
  const value = scope.bindIn(clause, node);
  const column = value.kind !== 'constant' && freeColumns(value).find(({ id }) => scope.sourceOf(id));
  if (column) throw scope.binder.error('42P10', `argument of ${construct} must not contain variables`, column);
  return value;
}

function rangeOffset({ expression }: SortKey, written: Expression, { binder }: Scope): Expression {
  const isTime = ['D', 'T'].includes(definitionOf(expression.type).category);
  const type = isTime ? INTERVAL : OFFSET_TYPES.get(expression.type.oid);
  const refusal = `RANGE with offset PRECEDING/FOLLOWING is not supported for column type ${describe(expression.type)}`;
  if (!type) throw binder.error('0A000', refusal, written);
  // Next to an integer key, a parameter takes the key's own type.
  const typed = isUnknown(written) && type === BIGINT ? coerce(binder, written, expression.type) : written;
  const offset = tryCoerce(binder, typed, type, 'implicit');
  if (!offset) {
    const hint = 'Cast the offset value to an appropriate type.';
    throw binder.error('0A000', `${refusal} and offset type ${describe(written.type)}`, written, { hint });
  }
  return offset;
}
