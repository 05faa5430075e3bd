import { DatabaseError } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import { spend } from '../../evaluate/effort.js';
import { invalidParameter } from '../../types/errors.js';
import { checkInteger, type Int64 } from '../../types/integer.js';
import { definitionOf } from '../../types/registry.js';
import { ANY, ANY_NONARRAY, BIGINT, BOOLEAN, CHAR, INTEGER, type SqlType, TEXT } from '../../types/sql-type.js';
import { charactersOf, claimPieces, splitText } from '../../types/text-pieces.js';
import { characterCount, sliceCharacters, trimPadding } from '../../types/text.js';
import type { Environment, Value } from '../../types/value.js';
import { aliased, immutable, stable, variadic, withDefaults } from '../define.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { capitalizeWords, lowerCase, upperCase } from './letter-case.js';

/** Well below the longest string that V8 can hold. */
const MAX_TEXT_LENGTH = 2 ** 28;

/** Due before a text is made that may be much longer than the arguments. */
export function checkLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) throw new DatabaseError('54000', 'requested length too large');
  if (length <= 0) return;
  spend(length);
  claimMemory(length);
}

export function joinTexts(parts: readonly string[], separator: string): string {
  let length = separator.length * (parts.length - 1);
  for (const part of parts) length += part.length;
  checkLength(length);
  return parts.join(separator);
}

/** The zero-based range of SQL's SUBSTRING, which may start before the first character. */
export function substringRange(start: number, count: number): [number, number] {
  if (count < 0) throw new DatabaseError('22011', 'negative substring length not allowed');
  return [Math.max(start - 1, 0), Math.max(start - 1 + count, 0)];
}

function substring(text: string, start: number, count: number): string {
  return sliceCharacters(text, ...substringRange(start, count));
}

function overlay(text: string, replacement: string, start: number, count: number): string {
  return substring(text, 1, start - 1) + replacement + substring(text, checkInteger(start + count), Infinity);
}

function position(text: string, part: string): number {
  const index = text.indexOf(part);
  return index < 0 ? 0 : characterCount(text.slice(0, index)) + 1;
}

function trim(text: string, removed: string, fromStart: boolean, fromEnd: boolean): string {
  const characters = characterCount(text) === text.length ? text : charactersOf(text);
  let start = 0;
  let end = characters.length;
  while (fromStart && start < end && removed.includes(characters[start])) start++;
  while (fromEnd && start < end && removed.includes(characters[end - 1])) end--;
  return sliceCharacters(text, start, end);
}

function pad(text: string, length: number, fill: string, before: boolean): string {
  checkLength(length);
  const missing = length - characterCount(text);
  if (missing <= 0 || fill === '') return sliceCharacters(text, 0, Math.max(length, 0));
  const width = characterCount(fill);
  const padding = fill.repeat(Math.floor(missing / width)) + sliceCharacters(fill, 0, missing % width);
  return before ? padding + text : text + padding;
}

function splitPart(text: string, delimiter: string, field: number): string {
  if (field === 0) throw invalidParameter('field position must not be zero');
  if (delimiter === '') return Math.abs(field) === 1 ? text : '';
  if (field < 0) return splitText(text, delimiter).at(field) ?? '';
  let start = 0;
  for (let skipped = 1; skipped < field; skipped++) {
    const found = text.indexOf(delimiter, start);
    if (found < 0) return '';
    start = found + delimiter.length;
  }
  const end = text.indexOf(delimiter, start);
  return text.slice(start, end < 0 ? undefined : end);
}

function translate(text: string, from: string, to: string): string {
  const sources = charactersOf(from);
  const targets = charactersOf(to);
  claimPieces(text.length);
  let result = '';
  for (const character of text) {
    const index = sources.indexOf(character);
    result += index < 0 ? character : (targets[index] ?? '');
  }
  return result;
}

function characterOf(code: number): string {
  if (code < 0) throw invalidParameter('character number must be positive');
  if (code === 0) throw new DatabaseError('54000', 'null character not permitted');
  if (code > 0x10ffff) throw new DatabaseError('54000', `requested character too large for encoding: ${code}`);
  if (code >= 0xd800 && code < 0xe000)
    throw new DatabaseError('54000', `requested character not valid for encoding: ${code}`);
  return String.fromCodePoint(code);
}

/** As a cast to text gives it, which for a boolean is not its output form. */
export function castToText(value: Value, type: SqlType, environment: Environment): string {
  if (type.oid === BOOLEAN.oid) return `${value as boolean}`;
  return type.oid === CHAR.oid ? trimPadding(value as string) : definitionOf(type).format(value, environment);
}

/** The output forms of the arguments that are not NULL. */
function outputForms(args: readonly Value[], environment: Environment, site: CallSite): string[] {
  return args.flatMap((value, i) =>
    value === null ? [] : definitionOf(site.argumentTypes[i]).format(value, environment),
  );
}

export const STRING_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('||', [TEXT, TEXT], TEXT, (a: string, b: string) => a + b),
  stable(
    '||',
    [ANY_NONARRAY, TEXT],
    TEXT,
    (a: Value, b: string, environment: Environment, site: CallSite) =>
      castToText(a, site.argumentTypes[0], environment) + b,
  ),
  stable(
    '||',
    [TEXT, ANY_NONARRAY],
    TEXT,
    (a: string, b: Value, environment: Environment, site: CallSite) =>
      a + castToText(b, site.argumentTypes[1], environment),
  ),
  variadic('stable', 'concat', [ANY], TEXT, (args, environment, site) => outputForms(args, environment, site).join('')),
  variadic('stable', 'concat_ws', [TEXT, ANY], TEXT, (args, environment, site) =>
    args[0] === null ? null : joinTexts(outputForms(args, environment, site).slice(1), args[0] as string),
  ),
  ...aliased(immutable('length', [TEXT], INTEGER, characterCount), 'char_length', 'character_length'),
  ...[TEXT, CHAR].map((type) => immutable('octet_length', [type], INTEGER, (text: string) => Buffer.byteLength(text))),
  immutable('bit_length', [TEXT], INTEGER, (text: string) => Buffer.byteLength(text) * 8),
  immutable('lower', [TEXT], TEXT, lowerCase),
  immutable('upper', [TEXT], TEXT, upperCase),
  immutable('initcap', [TEXT], TEXT, capitalizeWords),
  ...aliased(immutable('substring', [TEXT, INTEGER, INTEGER], TEXT, substring), 'substr'),
  ...aliased(
    immutable('substring', [TEXT, INTEGER], TEXT, (text: string, start: number) => substring(text, start, Infinity)),
    'substr',
  ),
  immutable('overlay', [TEXT, TEXT, INTEGER, INTEGER], TEXT, overlay),
  immutable('overlay', [TEXT, TEXT, INTEGER], TEXT, (text: string, part: string, start: number) =>
    overlay(text, part, start, characterCount(part)),
  ),
  ...aliased(immutable('position', [TEXT, TEXT], INTEGER, position), 'strpos'),
  immutable('left', [TEXT, INTEGER], TEXT, (text: string, count: number) =>
    sliceCharacters(text, 0, count >= 0 ? count : Math.max(characterCount(text) + count, 0)),
  ),
  immutable('right', [TEXT, INTEGER], TEXT, (text: string, count: number) =>
    sliceCharacters(text, count < 0 ? -count : Math.max(characterCount(text) - count, 0)),
  ),
  ...withDefaults(
    immutable('btrim', [TEXT, TEXT], TEXT, (text: string, removed: string) => trim(text, removed, true, true)),
    ' ',
  ),
  ...withDefaults(
    immutable('ltrim', [TEXT, TEXT], TEXT, (text: string, removed: string) => trim(text, removed, true, false)),
    ' ',
  ),
  ...withDefaults(
    immutable('rtrim', [TEXT, TEXT], TEXT, (text: string, removed: string) => trim(text, removed, false, true)),
    ' ',
  ),
  ...withDefaults(
    immutable('lpad', [TEXT, INTEGER, TEXT], TEXT, (text: string, length: number, fill: string) =>
      pad(text, length, fill, true),
    ),
    ' ',
  ),
  ...withDefaults(
    immutable('rpad', [TEXT, INTEGER, TEXT], TEXT, (text: string, length: number, fill: string) =>
      pad(text, length, fill, false),
    ),
    ' ',
  ),
  immutable('repeat', [TEXT, INTEGER], TEXT, (text: string, count: number) => {
    checkLength(text.length * count);
    return text.repeat(Math.max(count, 0));
  }),
  immutable('replace', [TEXT, TEXT, TEXT], TEXT, (text: string, from: string, to: string) =>
    from === '' ? text : joinTexts(splitText(text, from), to),
  ),
  immutable('reverse', [TEXT], TEXT, (text: string) => charactersOf(text).reverse().join('')),
  immutable('split_part', [TEXT, TEXT, INTEGER], TEXT, splitPart),
  immutable('translate', [TEXT, TEXT, TEXT], TEXT, translate),
  ...aliased(
    immutable('starts_with', [TEXT, TEXT], BOOLEAN, (text: string, prefix: string) => text.startsWith(prefix)),
    '^@',
  ),
  immutable('ascii', [TEXT], INTEGER, (text: string) => text.codePointAt(0) ?? 0),
  immutable('chr', [INTEGER], TEXT, characterOf),
  immutable('to_hex', [INTEGER], TEXT, (value: number) => (value >>> 0).toString(16)),
  immutable('to_hex', [BIGINT], TEXT, (value: Int64) => BigInt.asUintN(64, BigInt(value)).toString(16)),
];
