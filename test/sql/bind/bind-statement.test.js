// What SQL scripts cannot see: parameter types, type modifiers, error positions and locks. PostgreSQL 15 agrees.
import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { bindStatement } from '#dist/sql/bind/bind-statement.js';
import { loadParser, parse } from '#dist/sql/bind/parse.js';
import { typeName, typeNamed } from '#dist/sql/types/registry.js';

before(loadParser);

const COLUMNS = [
  ['id', typeNamed('int4')],
  ['v', typeNamed('varchar', [5])],
  ['n', typeNamed('numeric', [6, 2])],
  ['d', typeNamed('date')],
].map(([name, type], slot) => ({ name, type, slot, number: slot + 1, notNull: false }));

const RELATIONS = [
  { kind: 'table', oid: 1, schema: 'public', name: 't', columns: COLUMNS, indices: [], checks: [] },
  {
    kind: 'view',
    oid: 2,
    schema: 'public',
    name: 'w',
    columns: COLUMNS.slice(0, 1),
    query: { text: 'select id from t', relations: [{ name: 't', oid: 1, schema: 'public', columns: COLUMNS }] },
  },
];

function bind(text, parameterTypes = []) {
  const names = {
    findRelation: (_, name) => RELATIONS.find((relation) => relation.name === name),
    relationWithOid: (oid) => RELATIONS[oid - 1],
    findType: () => undefined,
  };
  const environment = { timeZone: 'UTC', dateStyle: 'ISO, MDY', intervalStyle: 'postgres', transactionStart: 0 };
  return bindStatement(parse(text)[0].node, { text, names, environment, parameterTypes });
}

const repeat = (count, item, separator) => Array.from({ length: count }, (_, index) => item(index)).join(separator);

test('a parameter takes its type from its first use', () => {
  for (const [text, expected] of [
    ['select $1, $2 + 1, $3::varchar(3)', 'text, integer, character varying'],
    ['select from t where v = $1 and d between $2 and $3 limit $4', 'text, date, date, bigint'],
    ['select from t where v in ($1, $2) and id = any ($3)', 'character varying, character varying, integer[]'],
    ['select from t where id = $1 or $1 is null', 'integer'],
    ['select from t where (id, n) > ($1, $2) and $3', 'integer, numeric, boolean'],
    ['insert into t (n, id) values ($1, $2)', 'numeric, integer'],
    ['insert into t select $1, $2', 'integer, character varying'],
    ['update t set (id, d) = ($1, $2)', 'integer, date'],
    ['select $1 union select 1.5', 'numeric'],
    [
      'select sum(id) over (order by id range $1 preceding), sum(id) over (rows $2 preceding) from t',
      'integer, bigint',
    ],
  ]) {
    assert.equal(bind(text).parameterTypes.map(typeName).join(', '), expected, text);
  }
  assert.deepEqual(bind('select $1 + $2', [typeNamed('int8')]).parameterTypes.map(typeName), ['bigint', 'bigint']);
});

test('a parameter without one type is an error', () => {
  assert.throws(() => bind('select $2'), { code: '42P18' });
  assert.throws(() => bind('select $1 is null'), { code: '42P18' });
  assert.throws(() => bind('select from t where $1 is null or id = $1'), { code: '42P08' });
  assert.throws(() => bind('select $1 from t where id = $1'), { code: '42P08' });
});

test('a result keeps a modifier only if every branch has it', () => {
  const text = 'select v, n::numeric, coalesce(n, n), coalesce(n, 0), case when true then v end, (select n) from t';
  assert.deepEqual(
    bind(text).body.columns.map(({ type }) => typeName(type)),
    ['character varying(5)', 'numeric', 'numeric(6,2)', 'numeric', 'character varying', 'numeric(6,2)'],
  );
});

test('a column tells its table through subqueries', () => {
  const origins = bind('select n, id + 1 from (select * from t) s').body.columns.map(({ origin }) => origin);
  assert.deepEqual(origins, [{ tableOid: 1, columnNumber: 3 }, undefined]);
});

test('an error points at its cause, in characters', () => {
  for (const marked of [
    "select 'é😀', ^nope",
    'select * from ^nope',
    "select from t where id = ^'x'",
    'select from t where id ^= v',
    'select from t where ^id + 1',
    'select id, lower(^v) from t group by id',
    'select ^* from t group by id',
    'select coalesce(id, ^d) from t',
    'select d^::int from t',
    'insert into t (id, ^nope) values (1, 2)',
    'update t set id = ^d',
  ]) {
    const position = [...marked].indexOf('^') + 1;
    assert.throws(
      () => bind(marked.replace('^', '')),
      (error) => error.fields.position === position,
      marked,
    );
  }
});

test('a literal that depends on the clock or the time zone is not read early', () => {
  const { query } = bind("select date 'today', timestamptz '2020-01-01', date '01/02/2020', date '2020-01-01'").body;
  assert.deepEqual(
    query.columns.map(({ expression }) => expression.kind),
    ['cast', 'cast', 'cast', 'constant'],
  );
});

test('every table and view is locked for its use', () => {
  const locks = (text) => bind(text).locks.map(({ oid, mode }) => `${oid} ${mode}`);
  assert.deepEqual(locks('select * from w'), ['2 access share', '1 access share']);
  assert.deepEqual(locks('delete from t'), ['1 row exclusive']);
  assert.ok(locks('select * from t for update').includes('1 row share'));
});

test('long lists bind, and deep nesting is refused', () => {
  for (const text of [
    `select id from t where ${repeat(3000, (index) => `id = ${index}`, ' or ')}`,
    `select id from t where id in (${repeat(20_000, (index) => index, ',')})`,
    `values ${repeat(5000, (index) => `(${index})`, ',')}`,
    repeat(3000, (index) => `select ${index}`, ' union '),
    `select ${'nullif('.repeat(100)}id${', 1)'.repeat(100)} from t`,
  ]) {
    assert.equal(bind(text).body.columns.length, 1);
  }
  assert.throws(() => bind(`select 1${' + 1'.repeat(1500)}`), { code: '54001' });
});
