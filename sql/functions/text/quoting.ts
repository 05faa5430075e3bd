import { DatabaseError } from '../../../storage/database-error.js';
import { invalidParameter } from '../../types/errors.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import { definitionOf } from '../../types/registry.js';
import { ANY, ANY_ELEMENT, INTEGER, TEXT } from '../../types/sql-type.js';
import { replaceEach } from '../../types/text-pieces.js';
import { characterCount } from '../../types/text.js';
import type { Environment, Value } from '../../types/value.js';
import { immutable, nonStrict, stable, variadic } from '../define.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { castToText, checkLength } from './strings.js';

export { quoteIdentifier };

function quoteLiteral(text: string | null): string {
  return text === null ? 'NULL' : `${text.includes('\\') ? 'E' : ''}'${replaceEach(text, /['\\]/g, '$&$&')}'`;
}

function quoteValue(value: Value, environment: Environment, site: CallSite): string {
  return quoteLiteral(value === null ? null : castToText(value, site.argumentTypes[0], environment));
}

/** `%[position$][-][width | * | *position$]type` */
const SPECIFIER = /%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;

function format(args: readonly Value[], environment: Environment, site: CallSite): string | null {
  let last = 0;
  const take = (position?: string): string | null => {
    last = position === undefined ? last + 1 : Number(position);
    if (last === 0) throw invalidParameter('format specifies argument 0, but arguments are numbered from 1');
    if (last >= args.length) throw invalidParameter('too few arguments for format()');
    return args[last] === null ? null : definitionOf(site.argumentTypes[last]).format(args[last], environment);
  };
  const expand = (
    whole: string,
    ...[position, minus, digits, star, starPosition, type]: (string | undefined)[]
  ): string => {
    if (whole === '%%') return '%';
    if (!type || !'sIL'.includes(type)) {
      const message = type ? `unrecognized format() type specifier "${type}"` : 'unterminated format() type specifier';
      throw new DatabaseError('22023', message, { hint: 'For a single "%" use "%%".' });
    }
    const width = star
      ? (definitionOf(INTEGER).parse(take(starPosition) ?? '0', environment) as number)
      : Number(digits ?? 0);
    checkLength(Math.abs(width));
    const value = take(position);
    if (value === null && type === 'I')
      throw new DatabaseError('22004', 'null values cannot be formatted as an SQL identifier');
    const text = type === 'L' ? quoteLiteral(value) : type === 'I' ? quoteIdentifier(value!) : (value ?? '');
    const padding = ' '.repeat(Math.max(Math.abs(width) - characterCount(text), 0));
    return minus || width < 0 ? text + padding : padding + text;
  };
  return (args[0] as string | null)?.replace(SPECIFIER, expand) ?? null;
}

export const QUOTING_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('quote_ident', [TEXT], TEXT, quoteIdentifier),
  immutable('quote_literal', [TEXT], TEXT, quoteLiteral),
  nonStrict(immutable('quote_nullable', [TEXT], TEXT, quoteLiteral)),
  stable('quote_literal', [ANY_ELEMENT], TEXT, quoteValue),
  nonStrict(stable('quote_nullable', [ANY_ELEMENT], TEXT, quoteValue)),
  variadic('stable', 'format', [TEXT, ANY], TEXT, format),
  { ...variadic('stable', 'format', [TEXT], TEXT, format), variadic: false },
];
