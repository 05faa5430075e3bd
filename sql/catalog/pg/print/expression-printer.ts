/**
 * Prints a bound expression as PostgreSQL prints its own, which is what migration tools compare their models with:
 * every literal has its type, and every operation its parentheses unless `pretty` drops the needless ones.
 *
 *   price > 0 and state in ('new', 'paid')
 *   ((price > (0)::numeric) AND (state = ANY (ARRAY['new'::text, 'paid'::text])))
 */
import { isDeepStrictEqual } from 'node:util';
import { freeColumns, isVolatile } from '../../../bind/traverse.js';
import { functionById } from '../../../functions/registry.js';
import { quoteIdentifier } from '../../../functions/text/quoting.js';
import type { ColumnId, Expression, ExpressionOf } from '../../../plan/logical.js';
import { definitionOf } from '../../../types/registry.js';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, NUMERIC, REAL, SMALLINT, TEXT, VARCHAR } from '../../../types/sql-type.js';
import type { CatalogReader } from '../catalog-reader.js';

/** How tightly a piece of SQL holds together. */
const [QUANTIFIED, OR, AND, NOT, TEST, OPERATOR, SUM, PRODUCT, ATOM] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

interface Printed {
  readonly text: string;
  readonly level: number;
}

/** The expression has a part that SQL cannot say in this form. */
export class Unprintable extends Error {}

const KEYWORDS = /^(current_(date|timestamp|user)|localtime(stamp)?|session_user)$/;
const ARITHMETIC: Readonly<Record<string, number>> = { '+': SUM, '-': SUM, '*': PRODUCT, '/': PRODUCT, '%': PRODUCT };
/** Within each, PostgreSQL has an operator for every pair of types. */
const FAMILIES = [
  [SMALLINT.oid, INTEGER.oid, BIGINT.oid],
  [REAL.oid, DOUBLE.oid],
];

const atom = (text: string): Printed => ({ text, level: ATOM });

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function isNullConstant(node: Expression): boolean {
  return node.kind === 'constant' && node.value === null;
}

function isWidened(node: Expression): node is ExpressionOf<'cast'> {
  return (
    node.kind === 'cast' &&
    FAMILIES.some(
      (family) =>
        family.indexOf(node.operand.type.oid) >= 0 &&
        family.indexOf(node.operand.type.oid) < family.indexOf(node.type.oid),
    )
  );
}

function withoutWidening(left: Expression, right: Expression): [Expression, Expression] {
  return isWidened(right) ? [left, right.operand] : [isWidened(left) ? left.operand : left, right];
}

export class ExpressionPrinter {
  private readonly names: Map<ColumnId, Printed>;

  constructor(
    private readonly reader: CatalogReader,
    private readonly pretty: boolean,
    columns: readonly { id: ColumnId; name: string }[],
  ) {
    this.names = new Map(columns.map(({ id, name }) => [id, atom(quoteIdentifier(name))]));
  }

  text(node: Expression): string {
    return this.print(node).text;
  }

  private print(node: Expression): Printed {
    switch (node.kind) {
      case 'constant':
        return atom(this.constant(node));
      case 'column':
        return this.names.get(node.id)!;
      case 'cast':
        return atom(this.cast(node));
      case 'call':
        return this.call(node);
      case 'compare':
        return this.comparison(node);
      case 'and':
      case 'or': {
        const level = node.kind === 'and' ? AND : OR;
        return this.operation(
          level,
          node.args.map((arg) => this.operand(arg, level)).join(` ${node.kind.toUpperCase()} `),
        );
      }
      case 'not':
        return this.negation(node.operand);
      case 'isNull':
        return this.operation(TEST, `${this.operand(node.operand, ATOM)} IS NULL`);
      case 'in':
        return this.membership(node, '= ANY');
      case 'anyElement':
        return this.quantified(node, node.test, 'ANY');
      case 'coalesce':
        return atom(`COALESCE(${this.list(node.args)})`);
      case 'case':
        return atom(this.choice(node));
      case 'let':
        if (isVolatile(node.value)) throw new Unprintable();
        this.names.set(node.id, this.print(node.value));
        return this.print(node.body);
      default:
        throw new Unprintable();
    }
  }

  private operation(level: number, text: string): Printed {
    return this.pretty ? { text, level } : atom(`(${text})`);
  }

  private operand(node: Expression, least: number): string {
    const { text, level } = this.print(node);
    return level >= least ? text : `(${text})`;
  }

  private list(nodes: readonly Expression[]): string {
    return nodes.map((node) => this.text(node)).join(', ');
  }

  private constant({ value, type }: ExpressionOf<'constant'>): string {
    if (value === null) return `NULL::${this.reader.typeName(type)}`;
    if (type.oid === BOOLEAN.oid) return `${value}`;
    const text = definitionOf(type).format(value, this.reader.context.environment);
    const isBare =
      type.oid === INTEGER.oid ? text[0] !== '-' : type.oid === NUMERIC.oid && /^\d+\./.test(text) && type.modifier < 0;
    return isBare ? text : `${quoteText(text)}::${this.reader.typeName(type)}`;
  }

  private cast({ operand, type }: ExpressionOf<'cast'>): string {
    const text = this.pretty ? this.operand(operand, ATOM) : `(${this.text(operand)})`;
    const clock = /^\(?(CURRENT_TIMESTAMP|LOCALTIME(?:STAMP)?)\)?$/.exec(text)?.[1];
    if (clock && operand.type.oid === type.oid && type.modifier >= 0) return `${clock}(${type.modifier})`;
    return `${text}::${this.reader.typeName(type)}`;
  }

  private call({ function: id, args, type }: ExpressionOf<'call'>): Printed {
    const { name } = functionById(id);
    if (!/^\w/.test(name)) {
      return args.length === 2
        ? this.binary(name, args[0], args[1])
        : this.operation(OPERATOR, `${name} ${this.operand(args[0], ATOM)}`);
    }
    if (KEYWORDS.test(name)) return atom(name.toUpperCase());
    const [first, ...rest] = args;
    switch (name) {
      case 'greatest':
      case 'least':
        return atom(`${name.toUpperCase()}(${this.list(args)})`);
      case 'array_construct':
        return atom(`ARRAY[${this.list(args)}]${type.modifier < 0 ? '' : `::${this.reader.typeName(type)}`}`);
      case 'row_construct':
        return atom(`ROW(${this.list(args)})`);
      case 'name_subscript':
      case 'array_subscript':
        return atom(this.subscripted(first) + rest.map((index) => `[${this.text(index)}]`).join(''));
      case 'array_slice': {
        const bounds = rest.map((bound) => (isNullConstant(bound) ? '' : this.text(bound)));
        return atom(
          `${this.subscripted(first)}${bounds.map((bound, place) => (place % 2 ? `${bound}]` : `[${bound}:`)).join('')}`,
        );
      }
      case 'record_field':
        throw new Unprintable();
    }
    if (name === 'extract' && first.kind === 'constant' && /^[a-z]+$/.test(`${first.value}`)) {
      return atom(`EXTRACT(${first.value} FROM ${this.list(rest)})`);
    }
    return atom(`${this.reader.functionName(name)}(${this.list(args)})`);
  }

  private subscripted(array: Expression): string {
    return array.kind === 'column' ? this.text(array) : `(${this.text(array)})`;
  }

  private binary(symbol: string, ...operands: [Expression, Expression]): Printed {
    const [left, right] = withoutWidening(...operands);
    const level = ARITHMETIC[symbol];
    const [before, after] = level ? [level, level + 1] : [ATOM, ATOM];
    return this.operation(level ?? OPERATOR, `${this.operand(left, before)} ${symbol} ${this.operand(right, after)}`);
  }

  private comparison({ operator, left, right }: ExpressionOf<'compare'>): Printed {
    if (!operator.startsWith('is')) return this.binary(operator, left, right);
    if (right.kind === 'constant' && typeof right.value === 'boolean') {
      const test = `${operator === 'is distinct from' ? 'NOT ' : ''}${right.value ? 'TRUE' : 'FALSE'}`;
      return this.operation(TEST, `${this.operand(left, ATOM)} IS ${test}`);
    }
    const distinct = this.binary('IS DISTINCT FROM', left, right);
    return operator === 'is distinct from' ? distinct : this.operation(NOT, `NOT ${distinct.text}`);
  }

  private negation(node: Expression): Printed {
    if (node.kind === 'isNull') return this.operation(TEST, `${this.operand(node.operand, ATOM)} IS NOT NULL`);
    if (node.kind === 'in') return this.membership(node, '<> ALL');
    if (node.kind === 'anyElement' && node.test.kind === 'not') return this.quantified(node, node.test.operand, 'ALL');
    return this.operation(NOT, `NOT ${this.operand(node, NOT)}`);
  }

  private membership({ operand, list }: ExpressionOf<'in'>, test: string): Printed {
    const varying = list.flatMap((item) =>
      item.kind === 'cast' && item.operand.type.oid === VARCHAR.oid ? item.operand : [],
    );
    let array = `ARRAY[${this.list(list)}]`;
    if (varying.length === list.length && operand.type.oid === TEXT.oid) {
      array = this.pretty ? `ARRAY[${this.list(varying)}]::text[]` : `(ARRAY[${this.list(varying)}])::text[]`;
    }
    return this.operation(
      QUANTIFIED,
      `${this.operand(isWidened(operand) ? operand.operand : operand, ATOM)} ${test} (${array})`,
    );
  }

  private quantified({ array, element }: ExpressionOf<'anyElement'>, test: Expression, word: string): Printed {
    const [symbol, left] =
      test.kind === 'compare'
        ? [test.operator, test.left]
        : test.kind === 'call'
          ? [functionById(test.function).name, test.args[0]]
          : [];
    if (!left || freeColumns(left).some(({ id }) => id === element.id)) throw new Unprintable();
    return this.operation(
      QUANTIFIED,
      `${this.operand(isWidened(left) ? left.operand : left, ATOM)} ${symbol} ${word} (${this.text(array)})`,
    );
  }

  private choice({ branches, otherwise }: ExpressionOf<'case'>): string {
    const [{ when, then }] = branches;
    // The binder guards a slice against NULL bounds, which the slice's own syntax implies.
    const tests = when.kind === 'or' ? when.args : [when];
    const bounds =
      otherwise.kind === 'call' && otherwise.function.startsWith('array_slice(') ? otherwise.args.slice(1) : [];
    if (tests.every((test) => test.kind === 'isNull' && bounds.includes(test.operand) && !isNullConstant(test.operand)))
      return this.text(otherwise);
    const givesNull = branches.length === 1 && isNullConstant(then);
    if (givesNull && when.kind === 'compare' && when.operator === '=' && isDeepStrictEqual(when.left, otherwise)) {
      return `NULLIF(${this.list([otherwise, when.right])})`;
    }
    const lines = branches.map(({ when, then }) => `    WHEN ${this.text(when)} THEN ${this.text(then)}`);
    return ['', 'CASE', ...lines, `    ELSE ${this.text(otherwise)}`, 'END'].join('\n');
  }
}
