/**
 * LIKE without backtracking. The `%` signs cut a pattern into pieces of fixed length. The first is anchored at the
 * start and the last at the end; each of the others takes its leftmost match, which never has to be revised.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import { BOOLEAN, CHAR, TEXT } from '../../types/sql-type.js';
import { immutable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { memoize } from '../memoize.js';
import { lowerCase } from './letter-case.js';

/** Stands for `_` in a piece. Text never holds it. */
const WILDCARD = '\0';

/** Gives the end of the piece's first match at or after `from`, or -1. */
type Finder = (text: string, from: number) => number;

function splitPattern(pattern: string): string[] {
  const pieces = [''];
  for (let i = 0; i < pattern.length; i++) {
    const character = pattern[i];
    if (character === '\\' && ++i === pattern.length)
      throw new DatabaseError('22025', 'LIKE pattern must not end with escape character');
    if (character === '%') pieces.push('');
    else pieces[pieces.length - 1] += character === '_' ? WILDCARD : pattern[i];
  }
  return pieces;
}

function matchAt(piece: string, text: string, position: number): number {
  for (let i = 0; i < piece.length; i++) {
    if (position >= text.length) return -1;
    const unit = text.charCodeAt(position++);
    if (piece[i] !== WILDCARD) {
      if (piece.charCodeAt(i) !== unit) return -1;
    } else if ((unit & 0xfc00) === 0xd800) position++;
    else if ((unit & 0xfc00) === 0xdc00) return -1;
  }
  return position;
}

function wildcardFinder(piece: string, atStart: boolean, atEnd: boolean): Finder {
  return (text, from) => {
    const last = atStart ? 0 : text.length - piece.length;
    const first = atEnd && !atStart ? Math.max(from, text.length - 2 * piece.length) : from;
    for (let start = first; start <= last; start++) {
      const end = matchAt(piece, text, start);
      if (atEnd ? end === text.length : end >= 0) return end;
    }
    return -1;
  };
}

function finder(piece: string, atStart: boolean, atEnd: boolean): Finder {
  if (piece.includes(WILDCARD)) return wildcardFinder(piece, atStart, atEnd);
  if (atStart && atEnd) return (text) => (text === piece ? text.length : -1);
  if (atStart) return (text) => (text.startsWith(piece) ? piece.length : -1);
  if (atEnd) return (text, from) => (text.length - piece.length >= from && text.endsWith(piece) ? text.length : -1);
  return (text, from) => {
    const start = text.indexOf(piece, from);
    return start < 0 ? -1 : start + piece.length;
  };
}

function compileLike(pattern: string): (text: string) => boolean {
  const finders = splitPattern(pattern).map((piece, i, all) => finder(piece, i === 0, i === all.length - 1));
  return (text) => {
    let position = 0;
    for (let i = 0; i < finders.length && position >= 0; i++) position = finders[i](text, position);
    return position >= 0;
  };
}

const like = memoize(compileLike);
const foldedLike = memoize((pattern) => compileLike(lowerCase(pattern)));

export function checkEscape(escape: string): void {
  if ([...escape].length <= 1) return;
  throw new DatabaseError('22025', 'invalid escape string', { hint: 'Escape string must be empty or one character.' });
}

/** Rewrites a pattern to have the backslash as its escape character. */
function likeEscape(pattern: string, escape: string): string {
  checkEscape(escape);
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    const escapes: boolean = !escaped && character === escape;
    result += escapes ? '\\' : character === '\\' && !escaped ? '\\\\' : character;
    escaped = escapes;
  }
  return result;
}

export const LIKE_FUNCTIONS: readonly ScalarFunction[] = [
  // A char(n) is matched with its padding.
  ...[TEXT, CHAR].flatMap((type) => [
    immutable('~~', [type, TEXT], BOOLEAN, (text: string, pattern: string) => like(pattern)(text)),
    immutable('!~~', [type, TEXT], BOOLEAN, (text: string, pattern: string) => !like(pattern)(text)),
    immutable('~~*', [type, TEXT], BOOLEAN, (text: string, pattern: string) => foldedLike(pattern)(lowerCase(text))),
    immutable('!~~*', [type, TEXT], BOOLEAN, (text: string, pattern: string) => !foldedLike(pattern)(lowerCase(text))),
  ]),
  immutable('like_escape', [TEXT, TEXT], TEXT, likeEscape),
];
