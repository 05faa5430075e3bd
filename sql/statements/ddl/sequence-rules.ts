import type { Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { bindTypeName } from '../../bind/bind-statement.js';
import type { SequenceDefinition } from '../../catalog/definitions.js';
import { definitionOf, typeName } from '../../types/registry.js';
import { BIGINT, INTEGER, SMALLINT, type SqlType } from '../../types/sql-type.js';
import { bindContext } from '../contexts.js';
import { Options } from '../options.js';
import type { StatementContext } from '../statement.js';

type Rules = Pick<
  SequenceDefinition,
  'type' | 'start' | 'increment' | 'minimum' | 'maximum' | 'cache' | 'cycle' | 'initial'
>;

const BITS = new Map([
  [SMALLINT.oid, 15n],
  [INTEGER.oid, 31n],
  [BIGINT.oid, 63n],
]);

function isSequenceType({ oid }: SqlType): boolean {
  return BITS.has(oid);
}

function limitsOf({ oid }: SqlType): [least: bigint, most: bigint] {
  const size = 1n << BITS.get(oid)!;
  return [-size, size - 1n];
}

function invalid(message: string): DatabaseError {
  return new DatabaseError('22023', message);
}

/**
 * Applies the options of CREATE or ALTER SEQUENCE to `old`, whose `initial` is the present position. `columnType` is
 * that of a serial or identity column.
 */
export function sequenceRules(
  nodes: readonly Node[] | undefined,
  old: Rules | undefined,
  columnType: SqlType | undefined,
  context: StatementContext,
  text: string,
): Rules {
  const options = new Options(nodes);
  if (options.repeated || (columnType && options.has('as')))
    throw new DatabaseError('42601', 'conflicting or redundant options');
  const given = (name: string): bigint | undefined => {
    const written = options.text(name, '');
    return written ? BigInt(definitionOf(BIGINT).parse(written, context.environment) as number | bigint) : undefined;
  };
  const as = options.node('as');
  const type =
    as && 'TypeName' in as
      ? bindTypeName(as.TypeName, bindContext(context, text))
      : (columnType ?? old?.type ?? BIGINT);
  if (!isSequenceType(type))
    throw invalid(`${columnType ? 'identity column' : 'sequence'} type must be smallint, integer, or bigint`);
  const increment = given('increment') ?? BigInt(old?.increment ?? 1);
  if (increment === 0n) throw invalid('INCREMENT must not be zero');

  const [least, most] = limitsOf(type);
  /** A bound that was the old type's own becomes the new type's. */
  const bound = (option: string, kept: string | undefined, end: 0 | 1, otherwise: bigint): bigint => {
    const isKept = old && !options.has(option);
    const value = isKept
      ? BigInt(kept!) === limitsOf(old.type)[end]
        ? limitsOf(type)[end]
        : BigInt(kept!)
      : (given(option) ?? otherwise);
    if (value >= least && value <= most) return value;
    throw invalid(`${option.toUpperCase()} (${value}) is out of range for sequence data type ${typeName(type)}`);
  };
  const maximum = bound('maxvalue', old?.maximum, 1, increment > 0n ? most : -1n);
  const minimum = bound('minvalue', old?.minimum, 0, increment > 0n ? 1n : least);
  if (minimum >= maximum) throw invalid(`MINVALUE (${minimum}) must be less than MAXVALUE (${maximum})`);
  const within = (value: bigint, name: string): string => {
    if (value < minimum) throw invalid(`${name} value (${value}) cannot be less than MINVALUE (${minimum})`);
    if (value > maximum) throw invalid(`${name} value (${value}) cannot be greater than MAXVALUE (${maximum})`);
    return `${value}`;
  };
  const start = within(given('start') ?? (old ? BigInt(old.start) : increment > 0n ? minimum : maximum), 'START');
  const position =
    old && !options.has('restart') ? old.initial : { last: `${given('restart') ?? start}`, called: false };
  within(BigInt(position.last), 'RESTART');
  const cache = given('cache') ?? BigInt(old?.cache ?? 1);
  if (cache <= 0n) throw invalid(`CACHE (${cache}) must be greater than zero`);
  const cycle = options.boolean('cycle') ?? old?.cycle ?? false;
  return {
    type,
    start,
    increment: `${increment}`,
    minimum: `${minimum}`,
    maximum: `${maximum}`,
    cache: `${cache}`,
    cycle,
    initial: position,
  };
}
