import { BIGINT, INTEGER, NUMERIC, type SqlType } from '../types/sql-type.js';

/**
 * A text with parameters in place of its literals.
 *
 *   update t set n = n + -5 where name = 'it''s'
 *   update t set n = n + $1 where name = $2          literals: -5, it's     kinds: "is"
 */
export interface LiftedText {
  readonly template: string;
  /** A key of `LITERAL_TYPES` for each literal. */
  readonly kinds: string;
  readonly literals: readonly string[];
}

/** The type that each kind of literal has. A string takes its type from where it stands, as a parameter does. */
export const LITERAL_TYPES: Readonly<Record<string, SqlType | undefined>> = {
  i: INTEGER,
  b: BIGINT,
  n: NUMERIC,
  s: undefined,
};

const QUOTE = 0x27;
const DOUBLE_QUOTE = 0x22;
const MINUS = 0x2d;
const DOT = 0x2e;

// Classes of characters. A literal is lifted only after an OPENER or in BETWEEN, which leaves those of LIMIT 1 and DATE '…' alone.
const OTHER = 0;
const WORD = 1;
const DIGIT = 2;
const SPACE = 3;
const OPENER = 4;
const REFUSED = 5;
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[A-Za-z_]/.test(character)) return WORD;
  if (/\d/.test(character)) return DIGIT;
  if (' \t\n\r'.includes(character)) return SPACE;
  if ('=<>+-*(,'.includes(character)) return OPENER;
  // These begin comments, parameters, dollar quotes, Unicode escapes and arrays, or change where an operator ends.
  return '/$&[~@#%^|`?'.includes(character) ? REFUSED : OTHER;
});

function classAt(text: string, at: number): number {
  if (at >= text.length) return OTHER;
  const code = text.charCodeAt(at);
  return code < 128 ? CLASSES[code] : WORD;
}

/** Undefined if there is no literal to lift, or anything that this simple scan might read differently from the parser. */
export function liftLiterals(text: string): LiftedText | undefined {
  const literals: string[] = [];
  let template = '';
  let kinds = '';
  let copied = 0;
  let afterOpener = false;
  let inBetween = false;
  for (let at = 0, end; at < text.length; at = end) {
    const code = text.charCodeAt(at);
    const kind = classAt(text, at);
    end = at + 1;
    if (kind === SPACE) continue;
    if (kind === REFUSED) return undefined;
    let literal: string | undefined;
    let opens = kind === OPENER;
    if (kind === WORD) {
      for (let next; (next = classAt(text, end)) === WORD || next === DIGIT;) end++;
      // E'…' and its kin have escapes of their own.
      if (end < text.length && text.charCodeAt(end) === QUOTE) return undefined;
      opens = isWord(text, at, end, inBetween ? 'and' : 'between');
      if (opens) inBetween = !inBetween;
    } else if (code === QUOTE || code === DOUBLE_QUOTE) {
      end = endOfQuoted(text, at);
      if (end < 0) return undefined;
      if (code === QUOTE && afterOpener) {
        literal = text.slice(at + 1, end - 1).replaceAll("''", "'");
        kinds += 's';
      }
    } else if (kind === DIGIT || (code === MINUS && afterOpener && isSign(text, at))) {
      while (classAt(text, end) === DIGIT) end++;
      const fraction = end < text.length && text.charCodeAt(end) === DOT;
      if (fraction) for (end++; classAt(text, end) === DIGIT;) end++;
      if (afterOpener) {
        literal = text.slice(at, end);
        kinds += fraction ? 'n' : integerKind(literal);
      }
    } else if (code === MINUS && text.charCodeAt(end) === MINUS) {
      return undefined;
    }
    afterOpener = opens && literal === undefined;
    if (literal === undefined) continue;
    // An exponent, or anything else that would run into the parameter's number.
    const next = classAt(text, end);
    if (next === WORD || next === DIGIT) return undefined;
    literals.push(literal);
    template += `${text.slice(copied, at)}$${literals.length}`;
    copied = end;
  }
  return literals.length === 0 ? undefined : { template: template + text.slice(copied), kinds, literals };
}

function isWord(text: string, start: number, end: number, word: string): boolean {
  return end - start === word.length && text.slice(start, end).toLowerCase() === word;
}

/** Whether the minus at `at` belongs to a number, and cannot be the end of an operator. */
function isSign(text: string, at: number): boolean {
  if (classAt(text, at + 1) !== DIGIT) return false;
  return classAt(text, at - 1) === SPACE || text[at - 1] === '(' || text[at - 1] === ',';
}

/** The offset after the closing quote, or -1. A doubled quote stands for itself. */
function endOfQuoted(text: string, start: number): number {
  const quote = text[start];
  for (let at = start + 1; ; at += 2) {
    at = text.indexOf(quote, at);
    if (at < 0) return -1;
    if (text[at + 1] !== quote) return at + 1;
  }
}

function integerKind(digits: string): string {
  if (digits.length < 10) return 'i';
  const value = BigInt(digits);
  if (BigInt.asIntN(32, value) === value) return 'i';
  return BigInt.asIntN(64, value) === value ? 'b' : 'n';
}
