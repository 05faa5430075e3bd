import { POSTGRES_VERSION } from '../functions/session.js';
import { INTERVAL_STYLES } from '../types/styles.js';
import {
  anyText,
  cost,
  dateStyle,
  duration,
  durationOrNever,
  encoding,
  identifierList,
  integer,
  LARGEST_INTEGER,
  memorySize,
  oneOf,
  only,
  onOrOff,
  type SettingForm,
  timeZone,
} from './setting-forms.js';

export interface SettingDefinition {
  /** As SHOW spells it. */
  readonly name: string;
  readonly initial: string;
  /** Absent: it cannot be changed. */
  readonly form?: SettingForm;
  readonly description: string;
  /** Clients are told its value whenever that changes. */
  readonly reported?: boolean;
  /** Only a superuser may set it. */
  readonly privileged?: boolean;
  /** SET takes several items for it; `names` are quoted as identifiers. */
  readonly list?: 'words' | 'names';
}

export const MOST_SESSIONS = 5000;
export const MESSAGE_LEVELS = 'debug5 debug4 debug3 debug2 debug1 log info notice warning error'.split(' ');

const [MAJOR_VERSION, MINOR_VERSION] = POSTGRES_VERSION.split('.').map(Number);
const REPORTED = { reported: true };
const PRIVILEGED = { privileged: true };
const isolation = oneOf('serializable', 'repeatable read', 'read committed', 'read uncommitted');
const locale = only(anyText, 'C', 'POSIX', 'C.UTF-8', 'C.utf8');
const printable: SettingForm = (text) =>
  Buffer.from(text)
    .toString('latin1', 0, 63)
    .replace(/[^ -~]/g, '?');

const STEERS_NO_PLAN = "No effect: it steers PostgreSQL's planner.";
const PLAN_SWITCHES =
  'bitmapscan hashagg hashjoin indexonlyscan indexscan material memoize mergejoin nestloop seqscan sort'.split(' ');
const PLAN_COSTS = { seq_page_cost: 1, random_page_cost: 4, cpu_tuple_cost: 0.01, parallel_setup_cost: 1000 };

type SettingRow = [
  name: string,
  initial: string,
  form: SettingForm | undefined,
  description: string,
  more?: Pick<SettingDefinition, 'reported' | 'list' | 'privileged'>,
];

// prettier-ignore
const ROWS: SettingRow[] = [
  // Settings that change what a session does.
  ['aggregate_cache', 'on', onOrOff, 'Whether repeated aggregates reuse their earlier partial results.'],
  ['aggregate_cache_min_rows', '100000', integer(1, 2 ** 31 - 1), 'Aggregates that read fewer rows are not cached.'],
  ['application_name', '', printable, 'The name that the client gives itself.', REPORTED],
  ['client_encoding', 'UTF8', encoding, 'The encoding of the client.', REPORTED],
  ['client_min_messages', 'notice', oneOf(...MESSAGE_LEVELS), 'The least severe messages that the client gets.'],
  ['DateStyle', 'ISO, MDY', dateStyle, 'How dates are written and read.', { reported: true, list: 'words' }],
  ['default_transaction_deferrable', 'off', onOrOff, 'Whether new transactions are deferrable.'],
  ['default_transaction_isolation', 'read committed', isolation, 'The isolation level of new transactions.'],
  ['default_transaction_read_only', 'off', onOrOff, 'Whether new transactions are read-only.', REPORTED],
  ['extra_float_digits', '1', integer(-15, 3), 'Above 0, floats print exactly; otherwise with fewer digits.'],
  ['file_pruning', 'on', onOrOff, 'Whether scans of files skip rows by statistics, Bloom filters and synopses.'],
  ['idle_in_transaction_session_timeout', '0', duration, 'Ends a session that idles this long in a transaction.'],
  ['idle_session_timeout', '0', duration, 'Ends a session that idles this long outside a transaction.'],
  ['IntervalStyle', 'postgres', oneOf(...INTERVAL_STYLES), 'How intervals are written.', REPORTED],
  ['lock_timeout', '0', duration, 'Fails a statement that waits this long for a lock.'],
  ['log_min_duration_statement', '-1', durationOrNever, 'Logs a query that takes this long; -1 logs none.', PRIVILEGED],
  ['query_priority', '1', integer(1, 100), "Weights this session's share of the workers while others want them too."],
  ['role', 'none', anyText, 'The role whose privileges count, if not that of the session.'],
  ['search_path', '"$user", public', identifierList, 'The schemas in which bare names are looked up.', { list: 'names' }],
  ['session_authorization', 'postgres', anyText, 'The role of the session.', REPORTED],
  ['statement_timeout', '0', duration, 'Cancels a statement that takes this long.'],
  ['synchronous_commit', 'on', oneOf('local', 'remote_write', 'remote_apply', 'on', 'off'), 'Whether a commit waits for the disk.'],
  ['TimeZone', 'UTC', timeZone, 'The zone in which times are written and read.', REPORTED],
  ['transaction_deferrable', 'off', onOrOff, 'Whether this transaction is deferrable.'],
  ['transaction_isolation', 'read committed', isolation, 'The isolation level of this transaction.'],
  ['transaction_read_only', 'off', onOrOff, 'Whether this transaction is read-only.'],

  // Settings of which the server has one behaviour, which clients may ask for.
  ['array_nulls', 'on', only(onOrOff, 'on'), 'Whether NULL in array input is a null.'],
  ['bytea_output', 'hex', only(oneOf('escape', 'hex'), 'hex'), 'How bytea is written.'],
  ['default_table_access_method', 'heap', only(anyText, 'heap'), 'The access method of new tables.'],
  ['default_tablespace', '', only(anyText, '', 'pg_default'), 'The tablespace of new tables.'],
  ['default_with_oids', 'off', only(onOrOff, 'off'), 'Whether new tables have oids.'],
  ['lc_messages', 'C', locale, 'The language of messages.'],
  ['lc_monetary', 'C', locale, 'The locale for money.'],
  ['lc_numeric', 'C', locale, 'The locale for numbers.'],
  ['lc_time', 'C', locale, 'The locale for dates and times.'],
  ['password_encryption', 'scram-sha-256', only(oneOf('md5', 'scram-sha-256'), 'scram-sha-256'), 'How passwords are hashed.'],
  ['quote_all_identifiers', 'off', only(onOrOff, 'off'), 'Whether generated SQL quotes every name.'],
  ['session_replication_role', 'origin', only(oneOf('origin', 'replica', 'local'), 'origin', 'local'), 'Which triggers fire.', PRIVILEGED],
  ['standard_conforming_strings', 'on', only(onOrOff, 'on'), 'Whether a backslash in a string is itself.', REPORTED],
  ['transform_null_equals', 'off', only(onOrOff, 'off'), 'Whether = NULL means IS NULL.'],

  // Settings for which every value is honoured, as they govern something that the server lacks or cannot alter a result.
  ['check_function_bodies', 'on', onOrOff, 'No effect: there are no user functions.'],
  ['constraint_exclusion', 'partition', oneOf('partition', 'on', 'off'), STEERS_NO_PLAN],
  ['default_statistics_target', '100', integer(1, 10_000), STEERS_NO_PLAN],
  ['effective_cache_size', '4GB', memorySize, STEERS_NO_PLAN],
  ...PLAN_SWITCHES.map((name): SettingRow => [`enable_${name}`, 'on', onOrOff, STEERS_NO_PLAN]),
  ['from_collapse_limit', '8', integer(1, LARGEST_INTEGER), STEERS_NO_PLAN],
  ['geqo', 'on', onOrOff, STEERS_NO_PLAN],
  ['join_collapse_limit', '8', integer(1, LARGEST_INTEGER), STEERS_NO_PLAN],
  ['max_parallel_maintenance_workers', '2', integer(0, 1024), STEERS_NO_PLAN],
  ['max_parallel_workers_per_gather', '2', integer(0, 1024), STEERS_NO_PLAN],
  ['plan_cache_mode', 'auto', oneOf('auto', 'force_generic_plan', 'force_custom_plan'), STEERS_NO_PLAN],
  ...Object.entries(PLAN_COSTS).map(([name, initial]): SettingRow => [name, `${initial}`, cost, STEERS_NO_PLAN]),
  ['temp_buffers', '8MB', memorySize, 'No effect: temporary tables are in memory.'],
  ['escape_string_warning', 'on', onOrOff, 'No effect: strings conform to the standard.'],
  ['jit', 'off', onOrOff, 'No effect: queries are always compiled.'],
  ['maintenance_work_mem', '64MB', memorySize, 'No effect: nothing spills to disk.'],
  ['row_security', 'on', onOrOff, 'No effect: there are no row policies.'],
  ['synchronize_seqscans', 'on', onOrOff, 'No effect: scans always start at the beginning.'],
  ['work_mem', '4MB', memorySize, 'No effect: nothing spills to disk.'],
  ['xmloption', 'content', oneOf('content', 'document'), 'No effect: there is no xml type.'],

  // Facts.
  ['block_size', '8192', undefined, 'The unit of page counts in the catalog.'],
  ['in_hot_standby', 'off', undefined, 'Whether the server is a standby.', REPORTED],
  ['integer_datetimes', 'on', undefined, 'Whether times are stored as integers.', REPORTED],
  ['is_superuser', 'on', undefined, 'Whether the user is a superuser.', REPORTED],
  ['lc_collate', 'C', undefined, 'The order of text.'],
  ['lc_ctype', 'C', undefined, 'The locale for classes of characters.'],
  ['max_connections', String(MOST_SESSIONS), undefined, 'The most sessions at one time.'],
  ['max_identifier_length', '63', undefined, 'The most bytes in a name.'],
  ['max_index_keys', '32', undefined, 'The most columns in an index.'],
  ['max_prepared_transactions', '0', undefined, 'There is no two-phase commit.'],
  ['server_encoding', 'UTF8', undefined, 'The encoding of stored text.', REPORTED],
  ['server_version', POSTGRES_VERSION, undefined, 'The version of PostgreSQL whose behaviour the server follows.', REPORTED],
  ['server_version_num', String(MAJOR_VERSION * 10_000 + MINOR_VERSION), undefined, 'That version as a number.'],
];

/** By name in lower case. */
export const SETTINGS: ReadonlyMap<string, SettingDefinition> = new Map(
  ROWS.map(([name, initial, form, description, more]) => [
    name.toLowerCase(),
    { name, initial, form, description, ...more },
  ]),
);
