// The bounds of partitions: as they are stored, as values, and as SQL.
import { codecOf } from '../types/column-codec.js';
import { normalizeInteger } from '../types/integer.js';
import { definitionOf } from '../types/registry.js';
import { BOOLEAN, INTEGER, NUMERIC, type SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import type { PartitionBound, PartitionKey, RangeEnd } from './link-definitions.js';

export type Bound = PartitionBound<Value>;

function mapBound<From, To>(
  bound: PartitionBound<From>,
  { parts }: PartitionKey,
  map: (datum: From, type: SqlType) => To,
): PartitionBound<To> {
  const mapEnd = (end: readonly RangeEnd<From>[]): RangeEnd<To>[] =>
    end.map((own, part) => (typeof own === 'string' ? own : { value: map(own.value, parts[part].type) }));
  if (bound.kind === 'range') return { kind: 'range', from: mapEnd(bound.from), to: mapEnd(bound.to) };
  if (bound.kind !== 'list') return bound;
  return { kind: 'list', values: bound.values.map((datum) => (datum === null ? null : map(datum, parts[0].type))) };
}

/** Cells, unlike text forms, depend on no setting and survive the renaming of an enum's label. */
export function encodeBound(bound: Bound, key: PartitionKey): PartitionBound {
  return mapBound(bound, key, (value, type) => {
    const cell = codecOf(type).encode(value);
    return cell instanceof Uint8Array ? Buffer.from(cell).toString('hex') : String(cell);
  });
}

export function decodeBound(bound: PartitionBound, key: PartitionKey): Bound {
  return mapBound(bound, key, (text, type) => {
    const codec = codecOf(type);
    if (codec.physical === 'bytes') return codec.decode(Buffer.from(text, 'hex'));
    return codec.decode(codec.physical === 'int' ? normalizeInteger(BigInt(text)) : Number(text));
  });
}

/** `FOR VALUES …` or `DEFAULT`, as `pg_get_expr` writes it. */
export function boundText(bound: Bound, key: PartitionKey, environment: Environment): string {
  switch (bound.kind) {
    case 'default':
      return 'DEFAULT';
    case 'hash':
      return `FOR VALUES WITH (modulus ${bound.modulus}, remainder ${bound.remainder})`;
    case 'list':
      return `FOR VALUES IN (${bound.values.map((value) => literal(value, key.parts[0].type, environment)).join(', ')})`;
    case 'range':
      return `FOR VALUES FROM ${rangeEndText(bound.from, key, environment)} TO ${rangeEndText(bound.to, key, environment)}`;
  }
}

export function rangeEndText(
  end: readonly RangeEnd<Value>[],
  { parts }: PartitionKey,
  environment: Environment,
): string {
  const texts = end.map((own, part) =>
    typeof own === 'string' ? own.toUpperCase() : literal(own.value, parts[part].type, environment),
  );
  return `(${texts.join(', ')})`;
}

function literal(value: Value, type: SqlType, environment: Environment): string {
  if (value === null) return 'NULL';
  if (type.oid === BOOLEAN.oid) return String(value);
  const text = definitionOf(type).format(value, environment);
  const isBare = type.oid === INTEGER.oid ? /^\d/.test(text) : type.oid === NUMERIC.oid && /^\d+\./.test(text);
  return isBare ? text : `'${text.replaceAll("'", "''")}'`;
}
