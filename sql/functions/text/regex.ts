/** Regular expressions run on RE2, whose time is linear in the text, so that no pattern can stall a thread. */
import type { Matcher, RE2JS } from 're2js';
import { loadLibrary } from '../../evaluate/watched-call.js';
import { listOf } from '../../types/array.js';
import { invalidParameter } from '../../types/errors.js';
import { arrayOf } from '../../types/registry.js';
import { BOOLEAN, CHAR, INTEGER, TEXT } from '../../types/sql-type.js';
import { characterCount, sliceCharacters } from '../../types/text.js';
import type { SqlArray } from '../../types/value.js';
import { immutable, setReturning, withDefaults } from '../define.js';
import type { FunctionDefinition } from '../definition.js';
import { memoize } from '../memoize.js';
import { invalidRegex, similarToRegex, translateRegex } from './regex-syntax.js';

const TEXT_ARRAY = arrayOf(TEXT);

/** The library is loaded at first use, since every worker loads this module. */
function compile(pattern: string, flags: string): RE2JS {
  const library = loadLibrary('re2js') as typeof import('re2js');
  const { source, longest } = translateRegex(pattern, flags);
  try {
    return library.RE2JS.compile(
      source,
      (longest ? library.RE2JS.LONGEST_MATCH : 0) | (source.includes('(?<') ? library.RE2JS.LOOKBEHINDS : 0),
    );
  } catch (error) {
    if (!(error instanceof library.RE2JSSyntaxException)) throw error;
    const reason = error.getDescription();
    throw invalidRegex(reason.includes('repetition operator') ? 'quantifier operand invalid' : reason);
  }
}

export const compilerFor = memoize((flags) => memoize((pattern) => compile(pattern, flags.replaceAll('g', ''))));

function refuseGlobal(name: string, flags: string): string {
  if (flags.includes('g')) throw invalidParameter(`${name}() does not support the "global" option`);
  return flags;
}

function checkAtLeast(minimum: number, name: string, value: number): void {
  if (value < minimum) throw invalidParameter(`invalid value for parameter "${name}": ${value}`);
}

/** Yields the same matcher at each match, from the `start`th character on. */
function* matches(text: string, pattern: string, flags: string, start = 1): Generator<Matcher> {
  checkAtLeast(1, 'start', start);
  const matcher = compilerFor(flags)(pattern).matcher(text);
  if (start > 1 && start > characterCount(text) + 1) return;
  for (
    let from = start === 1 ? 0 : sliceCharacters(text, 0, start - 1).length;
    from <= text.length && matcher.find(from);
  ) {
    yield matcher;
    from = matcher.end();
    if (matcher.start() === from) from += (text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1;
  }
}

function nthMatch(text: string, pattern: string, flags: string, start = 1, n = 1): Matcher | undefined {
  checkAtLeast(1, 'n', n);
  for (const matcher of matches(text, pattern, flags, start)) if (--n === 0) return matcher;
  return undefined;
}

/** The groups, or the whole match if there are none. */
function captures(matcher: Matcher): SqlArray {
  const count = matcher.groupCount();
  return listOf(count === 0 ? [matcher.group()] : Array.from({ length: count }, (_, i) => matcher.group(i + 1)));
}

function* allCaptures(text: string, pattern: string, flags: string): Iterable<SqlArray> {
  for (const matcher of matches(text, pattern, flags)) {
    yield captures(matcher);
    if (!flags.includes('g')) return;
  }
}

function firstCapture(text: string, pattern: string): string | null {
  const matcher = nthMatch(text, pattern, '');
  return matcher ? matcher.group(Math.min(matcher.groupCount(), 1)) : null;
}

/** Replaces the `n`th match, or all if that is 0. */
function replace(text: string, pattern: string, replacement: string, start: number, n: number, flags: string): string {
  checkAtLeast(0, 'n', n);
  let result = '';
  let copied = 0;
  let count = 0;
  for (const matcher of matches(text, pattern, flags, start)) {
    if (++count < n) continue;
    result += text.slice(copied, matcher.start());
    result += replacement.replace(/\\([1-9&\\])/g, (_, symbol: string) => {
      const group = symbol === '&' ? 0 : Number(symbol);
      return symbol === '\\' ? symbol : group <= matcher.groupCount() ? (matcher.group(group) ?? '') : '';
    });
    copied = matcher.end();
    if (n > 0) break;
  }
  return result + text.slice(copied);
}

/** An empty match splits only between two characters that no other match borders. */
function split(text: string, pattern: string, flags: string): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const matcher of matches(text, pattern, flags)) {
    if (matcher.start() >= text.length || matcher.end() <= from) continue;
    parts.push(text.slice(from, matcher.start()));
    from = matcher.end();
  }
  return [...parts, text.slice(from)];
}

function groupOfMatch(matcher: Matcher | undefined, group: number): { start: number; end: number } | undefined {
  checkAtLeast(0, 'subexpr', group);
  const index = matcher?.groupCount() === 0 && group === 1 ? 0 : group;
  return matcher && index <= matcher.groupCount() && matcher.start(index) >= 0
    ? { start: matcher.start(index), end: matcher.end(index) }
    : undefined;
}

function substring(
  text: string,
  pattern: string,
  start: number,
  n: number,
  flags: string,
  group: number,
): string | null {
  const range = groupOfMatch(nthMatch(text, pattern, refuseGlobal('regexp_substr', flags), start, n), group);
  return range ? text.slice(range.start, range.end) : null;
}

function position(
  text: string,
  pattern: string,
  start: number,
  n: number,
  atEnd: number,
  flags: string,
  group: number,
): number {
  if (atEnd !== 0 && atEnd !== 1) throw invalidParameter(`invalid value for parameter "endoption": ${atEnd}`);
  const range = groupOfMatch(nthMatch(text, pattern, refuseGlobal('regexp_instr', flags), start, n), group);
  return range ? characterCount(text.slice(0, atEnd ? range.end : range.start)) + 1 : 0;
}

const PAIR = [TEXT, TEXT];
const TRIPLE = [TEXT, TEXT, TEXT];

export const REGEX_FUNCTIONS: readonly FunctionDefinition[] = [
  ...['~', '~*', '!~', '!~*'].flatMap((symbol) => {
    const regex = compilerFor(symbol.endsWith('*') ? 'i' : '');
    const negated = symbol.startsWith('!');
    return [TEXT, CHAR].map((type) =>
      immutable(
        symbol,
        [type, TEXT],
        BOOLEAN,
        (text: string, pattern: string) => regex(pattern).test(text) !== negated,
      ),
    );
  }),
  ...withDefaults(immutable('similar_to_escape', PAIR, TEXT, similarToRegex), '\\'),
  immutable('substring', PAIR, TEXT, firstCapture),
  immutable('substring', TRIPLE, TEXT, (text: string, pattern: string, escape: string) =>
    firstCapture(text, similarToRegex(pattern, escape)),
  ),
  ...withDefaults(
    immutable('regexp_like', TRIPLE, BOOLEAN, (text: string, pattern: string, flags: string) =>
      compilerFor(refuseGlobal('regexp_like', flags))(pattern).test(text),
    ),
    '',
  ),
  ...withDefaults(
    immutable('regexp_match', TRIPLE, TEXT_ARRAY, (text: string, pattern: string, flags: string) => {
      const [first = null] = allCaptures(text, pattern, refuseGlobal('regexp_match', flags));
      return first;
    }),
    '',
  ),
  ...withDefaults(setReturning('regexp_matches', TRIPLE, TEXT_ARRAY, allCaptures), ''),
  ...withDefaults(
    immutable(
      'regexp_replace',
      [...TRIPLE, TEXT],
      TEXT,
      (text: string, pattern: string, replacement: string, flags: string) =>
        replace(text, pattern, replacement, 1, flags.includes('g') ? 0 : 1, flags),
    ),
    '',
  ),
  ...withDefaults(immutable('regexp_replace', [...TRIPLE, INTEGER, INTEGER, TEXT], TEXT, replace), 1, ''),
  ...withDefaults(
    immutable(
      'regexp_count',
      [...PAIR, INTEGER, TEXT],
      INTEGER,
      (text: string, pattern: string, start: number, flags: string) =>
        [...matches(text, pattern, refuseGlobal('regexp_count', flags), start)].length,
    ),
    1,
    '',
  ),
  ...withDefaults(immutable('regexp_substr', [...PAIR, INTEGER, INTEGER, TEXT, INTEGER], TEXT, substring), 1, 1, '', 0),
  ...withDefaults(
    immutable('regexp_instr', [...PAIR, INTEGER, INTEGER, INTEGER, TEXT, INTEGER], INTEGER, position),
    1,
    1,
    0,
    '',
    0,
  ),
  ...withDefaults(
    immutable('regexp_split_to_array', TRIPLE, TEXT_ARRAY, (text: string, pattern: string, flags: string) =>
      listOf(split(text, pattern, refuseGlobal('regexp_split_to_array', flags))),
    ),
    '',
  ),
  ...withDefaults(
    setReturning('regexp_split_to_table', TRIPLE, TEXT, (text: string, pattern: string, flags: string) =>
      split(text, pattern, refuseGlobal('regexp_split_to_table', flags)),
    ),
    '',
  ),
];
