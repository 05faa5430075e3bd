// Runs one seed's tables, writes and queries on two servers, and describes where they differ.
import { Connection, withDatabase } from '../support/connection.js';
import { random as seeded } from '../support/random.js';
import { render, shrink } from './fragment.js';
import { QueryGenerator } from './queries.js';
import { generateTables } from './tables.js';

const [FLOAT4, FLOAT8, NUMERIC] = [700, 701, 1700];
/** With `cache`, so many of the latest aggregates are asked again after each write. */
const REPEATED_QUERIES = 8;
const QUERIES_PER_WRITE = 8;

function normalize(value, type, loose) {
  if (value === null) return null;
  // Zero equals minus zero, so either may stand for a group.
  if (type === FLOAT4 || type === FLOAT8) return value === '-0' ? '0' : value;
  return loose && type === NUMERIC && value.includes('.') ? value.replace(/\.?0*$/, '') : value;
}

async function answer(connection, text, { ordered, loose }) {
  const messages = await connection.send(text);
  const named = (wanted) => messages.filter(({ name }) => name === wanted);
  if (named('closed').length > 0) throw new Error(`The connection was closed during: ${text}`);
  const [error] = named('error');
  if (error) return { error };
  const types = named('rowDescription')[0]?.fields.map((field) => field.dataTypeID) ?? [];
  const line = ({ fields }) => JSON.stringify(fields.map((value, column) => normalize(value, types[column], loose)));
  const rows = named('dataRow').map(line);
  return { types: types.join(), rows: ordered ? rows : rows.sort(), tag: named('commandComplete')[0].text };
}

/** Gives `{ kind, text }`; the shrinker keeps to one kind. */
function difference(ours, theirs) {
  const failure = ({ error }) => (error ? `${error.code} ${error.message}` : 'no error');
  if (ours.error || theirs.error) {
    // Which bad row is met first depends on the plan, so only the class of the error must agree.
    if (ours.error?.code.slice(0, 2) === theirs.error?.code.slice(0, 2)) return undefined;
    return { kind: failure(ours), text: `${failure(ours)}; PostgreSQL: ${failure(theirs)}` };
  }
  if (ours.types !== theirs.types) return { kind: 'types', text: `types ${ours.types}; PostgreSQL: ${theirs.types}` };
  const longer = ours.rows.length > theirs.rows.length ? ours.rows : theirs.rows;
  const at = longer.findIndex((_, index) => ours.rows[index] !== theirs.rows[index]);
  if (at < 0 && ours.tag === theirs.tag) return undefined;
  const show = ({ tag, rows }) => (at < 0 ? tag : `${tag}, row ${at + 1} is ${rows[at] ?? 'missing'}`);
  return { kind: 'rows', text: `${show(ours)}; PostgreSQL: ${show(theirs)}` };
}

class Comparison {
  /** Every statement that changed data, as a script for psql. */
  history = [];
  faults = [];
  compared = 0;
  skipped = 0;

  constructor(ours, theirs) {
    this.ours = ours;
    this.theirs = theirs;
  }

  async change({ sql, input, referenceOnly, oursOnly }) {
    if (!oursOnly) await this.theirs.rows(sql, input);
    if (referenceOnly) return;
    this.history.push(input === undefined ? `${sql};` : `${sql};\n${input}\\.`);
    await this.ours.rows(sql, input);
  }

  /** A write is first tried and rolled back, so that the two databases stay equal even if it goes wrong. */
  async write(fragment) {
    const faults = this.faults.length;
    const answered = await this.check({ fragment, rolledBack: true });
    if (answered && this.faults.length === faults) await this.change({ sql: render(fragment) });
  }

  /** False if the reference has no answer: it ran out of time, or refuses the query. */
  async check(query) {
    for (const variant of [false, true]) {
      if (variant && render(query.fragment, true) === render(query.fragment)) break;
      const found = await this.#differs(query, variant);
      if (found === 'unanswered') {
        this.skipped++;
        return false;
      }
      this.compared++;
      if (!found) continue;
      const differs = (fragment) => this.#differs({ ...query, fragment }, variant);
      const smallest = await shrink(query.fragment, async (fragment) => (await differs(fragment))?.kind === found.kind);
      const { text } = (await differs(smallest)) ?? found;
      this.faults.push({ sql: render(smallest, variant), text, setUp: this.history.join('\n') });
      break;
    }
    return true;
  }

  async isCacheable({ fragment }) {
    const plan = await this.ours.send(`explain ${render(fragment)}`);
    return plan.some(({ name, fields }) => name === 'dataRow' && fields[0].includes('Aggregate Cache'));
  }

  async #differs(query, variant) {
    const ask = async (connection) => {
      const text = render(query.fragment, variant);
      if (!query.rolledBack) return answer(connection, text, query);
      await connection.rows('begin');
      return answer(connection, `${text} returning *`, query).finally(() => connection.rows('rollback'));
    };
    const theirs = await ask(this.theirs);
    if (theirs.error && !query.mayFail) return 'unanswered';
    return difference(await ask(this.ours), theirs);
  }
}

async function play(comparison, { seed, queries, rows, cache }) {
  const random = seeded(seed);
  const { tables, statements } = generateTables(random, rows);
  for (const statement of statements) await comparison.change(statement);
  const generator = new QueryGenerator(random, tables);
  const cached = [];
  for (let count = 1; count <= queries; count++) {
    const query = random.int(15) === 0 ? generator.riskyQuery() : generator.query();
    const isRepeated = (await comparison.check(query)) && cache && (await comparison.isCacheable(query));
    if (isRepeated) await comparison.check(cached[cached.push(query) - 1]);
    if (count % QUERIES_PER_WRITE > 0) continue;
    await comparison.write(generator.write());
    for (const earlier of cached.slice(-REPEATED_QUERIES)) await comparison.check(earlier);
    if (random.int(4) === 0) await comparison.change({ sql: `vacuum ${random.pick(tables).name}` });
  }
}

/**
 * `theirs` is a connection to an empty database. Gives the counts `compared` and `skipped`, and `faults`, each with a
 * shrunken `sql`, a `text` and its `setUp`.
 */
export function compareWith(ourUrl, theirs, plan) {
  return withDatabase(ourUrl, async (database) => {
    const ours = await Connection.open(database, {
      statement_timeout: '60s',
      ...(plan.cache && { aggregate_cache_min_rows: '1' }),
    });
    const comparison = new Comparison(ours, theirs);
    await play(comparison, plan).finally(() => ours.close());
    return comparison;
  });
}

/** As `compareWith`, for a server. */
export function compareSeed(ourUrl, theirUrl, plan) {
  return withDatabase(theirUrl, async (database) => {
    const theirs = await Connection.open(database, { statement_timeout: '10s', jit: 'off' });
    return compareWith(ourUrl, theirs, plan).finally(() => theirs.close());
  });
}
