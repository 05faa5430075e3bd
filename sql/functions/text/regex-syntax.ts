/** Rewrites PostgreSQL's regular expressions in RE2's syntax, and SQL's SIMILAR TO patterns in PostgreSQL's. */
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { invalidParameter } from '../../types/errors.js';
import { checkEscape } from './like.js';

export interface Translation {
  readonly source: string;
  /** POSIX prefers the longest match, unless a quantifier asks otherwise. */
  readonly longest: boolean;
}

export function invalidRegex(reason: string): DatabaseError {
  return new DatabaseError('2201B', `invalid regular expression: ${reason}`);
}

const MAX_REPETITIONS = 255;
const MAX_DEPTH = 1000;
const CONTROLS: Record<string, string> = {
  a: '\x07',
  b: '\b',
  B: '\\',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const CLASSES: Record<string, string> = {
  d: '[:digit:]',
  s: '[:space:]',
  w: '[:word:]',
  D: '[:^digit:]',
  S: '[:^space:]',
  W: '[:^word:]',
};
const ASSERTIONS: Record<string, string> = {
  A: '\\A',
  Z: '\\z',
  y: '\\b',
  Y: '\\B',
  m: '(?<!\\w)\\b',
  M: '(?<=\\w)\\b',
};
const UNREPEATABLE = ['^', '$', ...Object.values(ASSERTIONS)];

function literal(character: string): string {
  return `\\x{${character.codePointAt(0)!.toString(16)}}`;
}

class Translator {
  private position = 0;
  private longest = true;
  private ignoreCase = false;
  private expanded = false;
  private quoted = false;
  /** `n`: newlines end lines and stop `.`; `p`: only stop; `w`: only end; `s`: neither. */
  private newlines = 's';

  constructor(private readonly pattern: string) {}

  translate(flags: string): Translation {
    for (const flag of flags)
      if (!this.setOption(flag)) throw invalidParameter(`invalid regular expression option: "${flag}"`);
    if (!this.quoted) this.readPrefix();
    let source = `(?${'nw'.includes(this.newlines) ? 'm' : ''}${'sw'.includes(this.newlines) ? 's' : ''}:`;
    let depth = 0;
    let previous = '';
    while (this.position < this.pattern.length) {
      const piece = this.quoted ? this.character(this.next()) : this.readPiece();
      depth += piece === ')' ? -1 : /^\((\?(:|<=|<!))?$/.test(piece) ? 1 : 0;
      if (depth < 0) break;
      if (depth > MAX_DEPTH) throw new DatabaseError('54001', 'regular expression is nested too deeply');
      if (/^[*+?{]/.test(piece) && UNREPEATABLE.includes(previous)) throw invalidRegex('quantifier operand invalid');
      previous = piece;
      source += piece;
    }
    if (depth !== 0) throw invalidRegex('parentheses () not balanced');
    return { source: `${source})`, longest: this.longest };
  }

  private setOption(flag: string): boolean {
    if (flag === 'b' || flag === 'e') throw unsupported(`regular expression option "${flag}"`);
    if (flag === 'i' || flag === 'c') this.ignoreCase = flag === 'i';
    else if (flag === 'x' || flag === 't') this.expanded = flag === 'x';
    else if (flag === 'q') this.quoted = true;
    else if ('mnpws'.includes(flag)) this.newlines = flag === 'm' ? 'n' : flag;
    else return false;
    return true;
  }

  private readPrefix(): void {
    if (this.take(/\*\*\*[=:]/y)?.[0] === '***=') this.quoted = true;
    else
      for (const flag of this.take(/\(\?([a-z]+)\)/y)?.[1] ?? '')
        if (!this.setOption(flag)) throw invalidRegex('invalid embedded option');
  }

  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.position;
    const match = token.exec(this.pattern);
    if (match) this.position = token.lastIndex;
    return match;
  }

  private next(): string {
    return this.take(/./suy)?.[0] ?? '';
  }

  private character(character: string): string {
    return this.ignoreCase && /[a-zA-Z]/.test(character)
      ? `[${character.toLowerCase()}${character.toUpperCase()}]`
      : literal(character);
  }

  private readPiece(): string {
    if ((this.expanded && this.take(/\s+|#.*/y)) || this.take(/\(\?#[^)]*\)/y)) return '';
    const quantifier = this.take(/(?:[*+?]|\{(\d+)(?:,(\d*))?\})(\?)?/y);
    if (quantifier) {
      const [text, min = 0, max, lazy] = quantifier;
      if (Number(max || min) > MAX_REPETITIONS || Number(max || min) < Number(min))
        throw invalidRegex('invalid repetition count(s)');
      if (lazy) this.longest = false;
      return text;
    }
    if (this.take(/\{\d/y)) throw invalidRegex('braces {} not balanced');
    if (this.take(/\(\?[=!]/y)) throw unsupported('lookahead in a regular expression');
    const boundary = this.take(/\[\[:([<>]):\]\]/y);
    if (boundary) return ASSERTIONS[boundary[1] === '<' ? 'm' : 'M'];
    const operator = this.take(/\((?:\?(?::|<=|<!))?|[)|.^$]/y)?.[0];
    if (operator === '(' && this.pattern[this.position] === '?') throw invalidRegex('quantifier operand invalid');
    if (operator) return operator;
    const character = this.next();
    if (character === '[') return this.readBrackets();
    if (character !== '\\') return this.character(character);
    if (this.take(/[1-9](?![0-7]{2})/y)) throw unsupported('a back reference in a regular expression');
    const letter = this.take(/[dswDSWAZyYmM]/y)?.[0];
    return letter ? (ASSERTIONS[letter] ?? `[${CLASSES[letter]}]`) : this.character(this.readEscapedCharacter());
  }

  private readEscapedCharacter(): string {
    const code = this.take(/x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([0-7]{1,3})|c(.)/y);
    if (code) {
      const value = code[5]
        ? code[5].charCodeAt(0) & 31
        : code[4]
          ? parseInt(code[4], 8)
          : parseInt(code[1] ?? code[2] ?? code[3], 16);
      if (value <= 0x10ffff) return String.fromCodePoint(value);
    }
    const character = code ? '' : this.next();
    if (/^[a-zA-Z\d]?$/.test(character) && !CONTROLS[character]) throw invalidRegex('invalid escape \\ sequence');
    return CONTROLS[character] ?? character;
  }

  private readBrackets(): string {
    const negated = this.take(/\^/y) !== null;
    let members = '';
    while (members === '' || !this.take(/\]/y)) {
      const named = this.take(/\[:[a-z]+:\]|\\([dswDSW])/y);
      if (named) members += named[1] ? CLASSES[named[1]] : named[0];
      else members += this.readMember() + (this.take(/-(?!\])/y) ? `-${this.readMember()}` : '');
    }
    const brackets = negated ? `[^${members}${'np'.includes(this.newlines) ? '\\n' : ''}]` : `[${members}]`;
    return this.ignoreCase ? `(?i:${brackets})` : brackets;
  }

  private readMember(): string {
    const collating = this.take(/\[([.=])(.)\1\]/suy);
    const character = collating ? collating[2] : this.next();
    if (character === '') throw invalidRegex('brackets [] not balanced');
    return literal(character === '\\' && !collating ? this.readEscapedCharacter() : character);
  }
}

export function translateRegex(pattern: string, flags: string): Translation {
  return new Translator(pattern).translate(flags);
}

const SIMILAR_SYMBOLS: Record<string, string> = {
  '%': '.*',
  _: '.',
  '(': '(?:',
  '\\': '\\\\',
  '.': '\\.',
  '^': '\\^',
  $: '\\$',
};
/** What the first and second escaped double quote become: the part between them is SUBSTRING's result. */
const SIMILAR_SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

export function similarToRegex(pattern: string, escape: string): string {
  checkEscape(escape);
  let result = '';
  let escaped = false;
  let separators = 0;
  let brackets = 0;
  for (const character of pattern) {
    if (escaped && character === '"' && brackets === 0) {
      if (separators === 2)
        throw new DatabaseError(
          '2200C',
          'SQL regular expression may not contain more than two escape-double-quote separators',
        );
      result += SIMILAR_SEPARATORS[separators++];
    } else if (escaped) result += `\\${character}`;
    else if (character !== escape) {
      result += brackets > 0 && character !== '\\' ? character : (SIMILAR_SYMBOLS[character] ?? character);
      brackets = Math.max(brackets + Number(character === '[') - Number(character === ']'), 0);
    }
    escaped = !escaped && character === escape;
  }
  return `^(?:${result})$`;
}
