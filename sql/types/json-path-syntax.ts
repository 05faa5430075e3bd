/** The SQL/JSON path language as a tree, and its parser. */
import { DatabaseError, unsupported } from '../../storage/database-error.js';
import { negateDecimal } from './decimal.js';
import { parseDecimal } from './numeric.js';
import { claimPieces } from './text-pieces.js';
import type { Decimal } from './value.js';

const METHODS = ['type', 'size', 'double', 'abs', 'floor', 'ceiling'] as const;
export type PathMethod = (typeof METHODS)[number];

export type PathStep =
  | { kind: 'member'; name: string }
  | { kind: 'members' | 'elements' }
  | { kind: 'subscripts'; ranges: PathNode[][] }
  /** Infinity stands for `last`. */
  | { kind: 'descendants'; first: number; last: number }
  | { kind: 'filter'; test: PathNode }
  | { kind: 'method'; name: PathMethod };

export type PathNode =
  | { kind: '$' | '@' | 'last' }
  | { kind: 'literal'; value: null | boolean | string | Decimal }
  | { kind: 'variable'; name: string }
  | { kind: 'step'; input: PathNode; step: PathStep }
  | { kind: 'sign'; operator: string; input: PathNode }
  | { kind: 'arithmetic' | 'comparison' | 'logic'; operator: string; left: PathNode; right: PathNode }
  | { kind: 'not' | 'exists' | 'unknown'; input: PathNode }
  | { kind: 'regex'; input: PathNode; pattern: string; flags: string };

export interface JsonPath {
  readonly strict: boolean;
  readonly root: PathNode;
}

function isPredicate({ kind }: PathNode): boolean {
  return ['comparison', 'logic', 'not', 'exists', 'unknown', 'regex'].includes(kind);
}

const WORD = String.raw`[^\s?%$.[\]{}()|&!=<>@#,*:\-+/\\"]`;
const NUMBER = String.raw`(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?!${WORD})`;
const TOKEN = new RegExp(String.raw`\$?"(?:[^"\\]|\\.)*"|${NUMBER}|\$?${WORD}+|[=!<>]=|<>|&&|\|\||\*\*|\S`, 'gs');
const IS_NUMBER = new RegExp(`^${NUMBER}$`);
const IS_NAME = new RegExp(String.raw`^(?!\d)${WORD}+$`);
const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
/** A path that could be stored must be usable on any thread's stack. */
const MAX_TOKENS = 2000;

function unquote(token: string): string {
  const escape = /\\(?:u\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|(.))/gs;
  const text = token.slice(1, -1).replace(escape, (_, braced, wide, narrow, letter?: string) => {
    if (letter !== undefined && !'ux'.includes(letter)) return ESCAPES[letter] ?? letter;
    const code = parseInt(braced ?? wide ?? narrow, 16);
    if (code === 0) throw new DatabaseError('22P05', 'unsupported Unicode escape sequence');
    if (!(code <= 0x10ffff)) throw new DatabaseError('42601', 'invalid escape sequence in jsonpath input');
    return String.fromCodePoint(code);
  });
  if (/\p{Surrogate}/u.test(text)) throw new DatabaseError('22P02', 'invalid input syntax for type jsonpath');
  return text;
}

class Parser {
  private position = 0;
  private filters = 0;
  private subscripts = 0;

  constructor(private readonly tokens: readonly string[]) {}

  path(): JsonPath {
    const strict = this.take('strict', 'lax') === 'strict';
    const root = this.or();
    if (this.position < this.tokens.length) throw this.unexpected();
    return { strict, root };
  }

  private get next(): string {
    return this.tokens[this.position] ?? '';
  }

  private unexpected(): DatabaseError {
    const place = this.next ? `at or near "${this.next}"` : 'at end';
    return new DatabaseError('42601', `syntax error ${place} of jsonpath input`);
  }

  private take(...words: string[]): string | undefined {
    const word = words.find((each) => each === this.next.toLowerCase());
    if (word) this.position++;
    return word;
  }

  private expect(word: string): void {
    if (!this.take(word)) throw this.unexpected();
  }

  private string(): string {
    if (!/^".*"$/s.test(this.next)) throw this.unexpected();
    return unquote(this.tokens[this.position++]);
  }

  private predicate(node: PathNode): PathNode {
    if (!isPredicate(node)) throw this.unexpected();
    return node;
  }

  private value(node: PathNode): PathNode {
    if (isPredicate(node)) throw this.unexpected();
    return node;
  }

  private enclosed(): PathNode {
    this.expect('(');
    const node = this.or();
    this.expect(')');
    return node;
  }

  private chain(kind: 'logic' | 'arithmetic', operators: string[], operand: () => PathNode): PathNode {
    const checked = (node: PathNode): PathNode => (kind === 'logic' ? this.predicate(node) : this.value(node));
    let left = operand();
    for (let operator; (operator = this.take(...operators));) {
      left = { kind, operator, left: checked(left), right: checked(operand()) };
    }
    return left;
  }

  private or(): PathNode {
    return this.chain('logic', ['||'], () => this.chain('logic', ['&&'], () => this.comparison()));
  }

  private comparison(): PathNode {
    if (this.take('!')) {
      return { kind: 'not', input: this.predicate(this.next === '(' ? this.enclosed() : this.primary()) };
    }
    const left = this.sum();
    if (this.take('like_regex')) {
      const pattern = this.string();
      const flags = this.take('flag') ? this.string() : '';
      if (/[^ismxq]/.test(flags)) throw new DatabaseError('42601', 'invalid input syntax for type jsonpath');
      if (flags.includes('x') && !flags.includes('q')) throw unsupported('the XQuery "x" flag');
      return { kind: 'regex', input: this.value(left), pattern, flags };
    }
    if (this.take('starts')) {
      this.expect('with');
      if (!/^("|\$.)/s.test(this.next)) throw this.unexpected();
      return { kind: 'comparison', operator: 'starts with', left: this.value(left), right: this.primary() };
    }
    const operator = this.take('==', '!=', '<>', '<', '<=', '>', '>=')?.replace('<>', '!=');
    return operator ? { kind: 'comparison', operator, left: this.value(left), right: this.value(this.sum()) } : left;
  }

  private sum(): PathNode {
    return this.chain('arithmetic', ['+', '-'], () => this.chain('arithmetic', ['*', '/', '%'], () => this.signed()));
  }

  private signed(): PathNode {
    const operator = this.take('+', '-');
    if (!operator) {
      let input = this.primary();
      for (let step; (step = this.step());) input = { kind: 'step', input, step };
      return input;
    }
    const input = this.value(this.signed());
    if (input.kind !== 'literal' || input.value === null || typeof input.value !== 'object') {
      return { kind: 'sign', operator, input };
    }
    return operator === '-' ? { kind: 'literal', value: negateDecimal(input.value) } : input;
  }

  private primary(): PathNode {
    const token = this.next;
    if (token === '(') {
      const input = this.enclosed();
      if (!this.take('is')) return input;
      this.expect('unknown');
      return { kind: 'unknown', input: this.predicate(input) };
    }
    if (token[0] === '"') return { kind: 'literal', value: this.string() };
    if (this.take('exists')) return { kind: 'exists', input: this.value(this.enclosed()) };
    if (this.take('last')) {
      if (this.subscripts === 0) throw new DatabaseError('42601', 'LAST is allowed only in array subscripts');
      return { kind: 'last' };
    }
    if (token === '@' && this.filters === 0) throw new DatabaseError('42601', '@ is not allowed in root expressions');
    if (!/^([$@]|(true|false|null)$)/.test(token) && !IS_NUMBER.test(token)) throw this.unexpected();
    this.position++;
    if (token === '$' || token === '@') return { kind: token };
    if (token[0] === '$')
      return { kind: 'variable', name: token[1] === '"' ? unquote(token.slice(1)) : token.slice(1) };
    if (IS_NUMBER.test(token)) return { kind: 'literal', value: parseDecimal(token) };
    return { kind: 'literal', value: token === 'null' ? null : token === 'true' };
  }

  private step(): PathStep | undefined {
    if (this.take('[')) return this.subscriptStep();
    if (this.take('.')) return this.dotStep();
    if (!this.take('?')) return undefined;
    this.filters++;
    const test = this.predicate(this.enclosed());
    this.filters--;
    return { kind: 'filter', test };
  }

  private subscriptStep(): PathStep {
    const ranges: PathNode[][] = [];
    if (!this.take('*')) {
      this.subscripts++;
      do {
        const from = this.value(this.sum());
        ranges.push(this.take('to') ? [from, this.value(this.sum())] : [from]);
      } while (this.take(','));
      this.subscripts--;
    }
    this.expect(']');
    return ranges.length > 0 ? { kind: 'subscripts', ranges } : { kind: 'elements' };
  }

  private dotStep(): PathStep {
    if (this.take('*')) return { kind: 'members' };
    if (this.take('**')) {
      if (!this.take('{')) return { kind: 'descendants', first: 0, last: Infinity };
      const first = this.level();
      const last = this.take('to') ? this.level() : first;
      this.expect('}');
      return { kind: 'descendants', first, last };
    }
    if (!IS_NAME.test(this.next)) return { kind: 'member', name: this.string() };
    const word = this.tokens[this.position++];
    if (this.next !== '(') return { kind: 'member', name: word };
    if (/^(datetime|keyvalue)$/i.test(word)) throw unsupported(`jsonpath item method .${word}()`);
    const name = METHODS.find((method) => method === word.toLowerCase());
    if (!name) throw this.unexpected();
    this.expect('(');
    this.expect(')');
    return { kind: 'method', name };
  }

  private level(): number {
    if (this.take('last')) return Infinity;
    if (!/^\d{1,9}$/.test(this.next)) throw this.unexpected();
    return Number(this.tokens[this.position++]);
  }
}

export function parseJsonPath(text: string): JsonPath {
  claimPieces(text.length);
  const tokens = text.match(TOKEN);
  if (!tokens) throw new DatabaseError('22P02', `invalid input syntax for type jsonpath: "${text}"`);
  if (tokens.length > MAX_TOKENS) throw new DatabaseError('54001', 'stack depth limit exceeded');
  return new Parser(tokens).path();
}
