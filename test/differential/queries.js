/**
 * Generates queries with exactly one right answer. A relation carries an upper estimate of its `rows`, which keeps
 * joins and correlated subqueries small enough for the reference to answer.
 *
 * Where a query picks one of several equal numerics (a group's key, a minimum, the last row under a LIMIT), the digits
 * that it prints are open. A nested query therefore rounds them, and the outermost is marked `loose`.
 */
import { quote } from './column-types.js';
import { aggregate, anyKind, commonTraits, expression, traitsOf } from './expressions.js';
import { either, optional, render, sql } from './fragment.js';
import { windowFunction } from './windows.js';

const JOIN_ROWS = 60_000;
const LATERAL_ROWS = 500;
const SUBQUERY_STEPS = 400_000;
const JOINS = ['join', 'join', 'join', 'left join', 'left join', 'right join', 'full join'];

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const settled = (value) => (value.mixed ? { ...sql`round(${value}, 4)`, kind: 'numeric' } : value);

export class QueryGenerator {
  #aliases = 0;

  constructor(random, tables) {
    this.random = random;
    this.tables = tables;
  }

  /** Gives `{ fragment, ordered, loose }`. */
  query() {
    this.#aliases = 0;
    const { random, tables } = this;
    let prefix = '';
    if (random.int(6) === 0) {
      const body = this.#select({ depth: 1, nested: true });
      prefix = sql`with w as ${random.pick(['', '', 'materialized '])}(${body}) `;
      const table = { name: 'w', rows: body.rows, columns: body.columns };
      this.tables = [...tables, table, table, table];
    }
    const body = random.int(8) === 0 ? this.#setOperation(2, false) : this.#select({ depth: 2, nested: false });
    this.tables = tables;
    return {
      fragment: { ...sql`${prefix}${body}`, simpler: prefix ? [body] : [] },
      ordered: body.ordered,
      loose: body.loose,
    };
  }

  /** Arithmetic on every row of a table, with no care for overflow or zero: both sides must fail, or neither. */
  riskyQuery() {
    const { random } = this;
    const from = this.#table(this.tables);
    const numbers = from.columns.filter(({ kind }) => ['integer', 'numeric', 'float'].includes(kind));
    const value = random.pick([
      () => sql`${random.pick(numbers)} ${random.pick(['+', '-', '*', '/'])} ${random.pick(numbers)}`,
      () => sql`${random.pick(numbers)}::${random.pick(['smallint', 'int', 'bigint', 'real', 'numeric(8, 1)'])}`,
      () => sql`${random.pick(['- ', 'abs'])}(${random.pick(numbers)})`,
    ])();
    return { fragment: sql`select ${value} from ${from}`, mayFail: true };
  }

  /** An UPDATE or DELETE of part of a table. */
  write() {
    const { random } = this;
    const table = random.pick(this.tables);
    const target = this.#table([table]);
    const scope = this.#scope(target, [], 1);
    const share = random.pick([2, 7, 50]);
    const where = sql`${target.key} % ${share} = ${random.int(share)} and ${expression(scope, 'boolean', 2)}`;
    if (random.int(3) === 0) return sql`delete from ${target} where ${where}`;
    const column = random.pick(table.columns.slice(1));
    const value = quote(column.notNull || random.int(5) > 0 ? column.value(random) : null);
    return sql`update ${target} set ${column.name} = ${value} where ${where}`;
  }

  #aliased(source, { rows, columns }) {
    const alias = `r${this.#aliases++}`;
    const references = columns.map((column) => ({ ...column, ...sql`${alias}.${column.name}` }));
    return { ...sql`${source} ${alias}`, rows, columns: references, key: references.find(({ name }) => name === 'id') };
  }

  #table(candidates) {
    // The smallest table is often empty, and an empty answer proves little.
    const drawn = this.random.pick(candidates);
    const table = drawn.rows < 4 ? this.random.pick(candidates) : drawn;
    return this.#aliased(table.name, table);
  }

  #source(depth) {
    if (depth <= 0 || this.random.int(5) > 0) return this.#table(this.tables);
    const union = this.random.int(4) === 0;
    const body = union ? this.#setOperation(depth - 1, true) : this.#select({ depth: depth - 1, nested: true });
    return this.#aliased(sql`(${body})`, body);
  }

  /** A condition between two sets of columns. A comparison with a unique key matches one row at most. */
  #link(left, right, byKey) {
    const { random } = this;
    const inner = byKey ? right.key : random.pick(right.columns);
    const partners = left.filter(({ kind }) => kind === inner.kind);
    const similar = partners.filter(({ name }) => (byKey ? ['id', 'few', 'many'].includes(name) : name === inner.name));
    const candidates = similar.length > 0 && random.int(4) > 0 ? similar : partners;
    const outer =
      candidates.length > 0 ? random.pick(candidates) : expression({ random, columns: left }, inner.kind, 1);
    return { outer, inner };
  }

  #join(left, depth) {
    const { random } = this;
    if (left.rows < LATERAL_ROWS && random.int(8) === 0) return this.#lateral(left);
    let right = this.#source(depth);
    const large = left.rows * right.rows > JOIN_ROWS;
    if (large && !right.key) right = this.#table(this.tables.filter(({ name }) => name !== 'w'));
    const byKey = large || (right.key !== undefined && random.int(3) === 0);
    const columns = [...left.columns, ...right.columns];
    const rows = byKey ? left.rows + right.rows : (left.rows + 1) * (right.rows + 1);
    const join = random.pick(JOINS);
    const { outer, inner } = this.#link(left.columns, right, byKey);
    const operator =
      byKey || join === 'full join' ? '=' : random.pick(['=', '=', '=', '=', '<', '<>', 'is not distinct from']);
    const second = this.#link(left.columns, right, false);
    const more = random.pick([
      () => '',
      () => '',
      () => optional(sql` and ${expression(this.#scope({ columns, rows }, [], byKey ? 0 : depth), 'boolean', 2)}`),
      () => optional(sql` and ${second.outer} ${random.pick(['=', '<>', '<='])} ${second.inner}`),
    ])();
    const cross = !byKey && random.int(12) === 0;
    const fragment = cross
      ? sql`${left} cross join ${right}`
      : sql`${left} ${join} ${right} on ${outer} ${operator} ${inner}${more}`;
    return { ...fragment, simpler: [left, right], rows, columns };
  }

  /** For each row, the first few related rows of another table. */
  #lateral(left) {
    const { random } = this;
    const from = this.#table(this.tables.filter(({ name }) => name !== 'w'));
    const { outer, inner } = this.#link(left.columns, from, left.rows * from.rows > SUBQUERY_STEPS);
    const scope = { random, columns: [...from.columns, ...left.columns] };
    const value = settled(expression(scope, anyKind(scope), 1));
    const body = sql`select ${from.key}, ${value} as c from ${from} where ${inner} = ${outer}`;
    const columns = [
      { ...traitsOf(from.key), name: 'id' },
      { ...traitsOf(value), name: 'c' },
    ];
    const right = this.#aliased(sql`lateral (${body} order by 1 desc limit ${either('1', '3')})`, { rows: 3, columns });
    const fragment = sql`${left} ${random.pick(['join', 'left join'])} ${right} on true`;
    return { ...fragment, simpler: [left], rows: left.rows * 3, columns: [...left.columns, ...right.columns] };
  }

  #scope(from, outer, depth) {
    const scope = { random: this.random, columns: [...from.columns, ...outer] };
    return depth <= 0 ? scope : { ...scope, subquery: (kind) => this.#subquery(scope, from.rows, kind, depth - 1) };
  }

  #subquery(outerScope, outerRows, kind, depth) {
    const { random } = this;
    const plain = this.#source(depth);
    const from = plain.rows < LATERAL_ROWS && random.int(5) === 0 ? this.#join(plain, 0) : plain;
    const large = outerRows * from.rows > SUBQUERY_STEPS;
    if (large && !from.key) return undefined;
    const correlated = large || random.int(3) > 0;
    const own = { random, columns: from.columns };
    const reach = correlated && random.int(3) === 0 ? outerScope.columns : [];
    const inner = this.#scope({ ...from, rows: large ? outerRows : outerRows * from.rows }, reach, depth);
    const link = this.#link(outerScope.columns, from, large);
    const operator = large ? '=' : random.pick(['=', '=', '=', '<', '<>']);
    const correlation = correlated ? sql`${link.inner} ${operator} ${link.outer}` : 'true';
    const filter = random.int(2) === 0 ? optional(sql` and ${expression(inner, 'boolean', 2)}`) : '';
    const body = sql`from ${from} where ${correlation}${filter}`;
    if (kind !== 'boolean') {
      const value = settled(aggregate(own, kind));
      return { ...sql`(select ${value} ${body})`, ...traitsOf(value) };
    }
    const pair = this.#link(outerScope.columns, from, false);
    const test = random.pick(['exists', 'not exists', 'in', 'not in', '< any', '>= all']);
    if (test.endsWith('exists')) return sql`(${test} (select 1 ${body}))`;
    return sql`(${pair.outer} ${test} (select ${pair.inner} ${body}))`;
  }

  #grouping(scope, kinds) {
    const { random } = this;
    const plain = { random, columns: scope.columns };
    // Keys are named by position, so that a second spelling of a literal changes both places or neither.
    const keyCount = random.int(kinds.length + 1);
    const outputs = kinds.map((kind, index) =>
      index < keyCount ? expression(plain, kind, random.pick([0, 0, 1])) : aggregate(plain, kind),
    );
    const keys = times(keyCount, (index) => index + 1);
    // Under ROLLUP, PostgreSQL's answer for a constant or repeated key is an accident of its implementation.
    const stored = new Set(
      outputs
        .slice(0, keyCount)
        .filter((key) => key.value && !key.mixed)
        .map((key) => render(key)),
    );
    const rollup = stored.size === keyCount && random.int(5) === 0;
    const groupBy = keyCount > 0 ? sql` group by ${rollup ? sql`rollup (${keys})` : keys}` : '';
    const test = sql`${aggregate(plain, 'integer')} ${random.pick(['>', '<=', '<>'])} ${either('1', '3')}`;
    const having = random.int(4) === 0 ? optional(sql` having ${test}`) : '';
    const ambiguous = outputs.some((output, index) => (index < keyCount ? output.mixed : output.ambiguous));
    return { outputs, tail: sql`${groupBy}${having}`, ambiguous };
  }

  #ordering(width) {
    const { random } = this;
    const first = random.int(width);
    const direction = () => random.pick(['', '', ' desc', ' desc', ' nulls first', ' desc nulls last']);
    const keys = times(width, (index) => `${((first + index) % width) + 1}${direction()}`);
    const count = () => String(random.pick([0, 1, 1, 3, 7, 10, 10, 100, 100, 2500]));
    const limit = random.int(3) > 0 ? optional(sql` limit ${either(count(), count())}`) : '';
    return sql` order by ${keys}${limit}${random.int(5) === 0 ? optional(sql` offset ${random.int(20)}`) : ''}`;
  }

  #select({ depth, nested, kinds }) {
    const { random } = this;
    let from = this.#source(depth);
    for (let joins = random.pick([0, 0, 0, 1, 1, 2, 3]); joins > 0; joins--) from = this.#join(from, depth - 1);
    const scope = this.#scope(from, [], depth);
    const wanted = kinds ?? times(1 + random.int(4), () => anyKind(scope));
    const grouping = random.int(5) < 2 ? this.#grouping(scope, wanted) : undefined;
    const plain = (kind) =>
      random.int(8) === 0
        ? windowFunction({ random, columns: from.columns }, kind, from)
        : expression(scope, kind, random.int(4));
    const values = grouping?.outputs ?? wanted.map(plain);
    const outputs = values.map((value) => (nested ? settled(value) : value));
    const condition = (word) => optional(sql` ${word} ${expression(scope, 'boolean', 1 + random.int(3))}`);
    const where =
      random.int(3) > 0 ? optional(sql`${condition('where')}${random.int(4) === 0 ? condition('and') : ''}`) : '';
    const distinct = random.int(8) === 0;
    const ordered = random.int(nested ? 6 : 3) === 0;
    const list = outputs.map((output, index) => sql`${output} as c${index}`);
    const head = sql`select ${distinct ? 'distinct ' : ''}${list} from ${from}${where}${grouping?.tail ?? ''}`;
    return {
      ...sql`${head}${ordered ? this.#ordering(outputs.length) : ''}`,
      rows: from.rows,
      columns: outputs.map((output, index) => ({ ...traitsOf(output), name: `c${index}` })),
      ordered,
      loose:
        grouping?.ambiguous || outputs.some(({ mixed, ambiguous }) => ambiguous || (mixed && (distinct || ordered))),
    };
  }

  #setOperation(depth, nested) {
    const { random } = this;
    const left = this.#select({ depth: depth - 1, nested: true });
    const right = this.#select({ depth: depth - 1, nested: true, kinds: left.columns.map(({ kind }) => kind) });
    const operator = random.pick([
      'union',
      'union all',
      'union all',
      'intersect',
      'intersect all',
      'except',
      'except all',
    ]);
    const ordered = !nested && random.int(3) === 0;
    const columns = left.columns.map((column, index) => ({
      ...column,
      ...commonTraits([column, right.columns[index]]),
    }));
    const both = { ...sql`(${left}) ${operator} (${right})`, simpler: [sql`(${left})`, sql`(${right})`] };
    const loose = columns.some(({ mixed }) => mixed);
    const outputs = columns.map((column) => sql`${settled({ ...column, ...sql`${column.name}` })} as ${column.name}`);
    const body = nested && loose ? sql`select ${outputs} from (${both}) combined` : both;
    const fragment = sql`${body}${ordered ? this.#ordering(columns.length) : ''}`;
    return { ...fragment, rows: left.rows + right.rows, columns, ordered, loose };
  }
}
