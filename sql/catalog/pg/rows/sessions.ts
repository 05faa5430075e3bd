/** The live state of sessions: what they do, hold and have set. */
import { withoutPasswords } from '../../../access/without-passwords.js';
import type { SessionContext } from '../../../session/session-context.js';
import { describeSetting } from '../../../session/setting-forms.js';
import { SETTINGS } from '../../../session/setting-registry.js';
import { listOf } from '../../../types/array.js';
import { SECOND } from '../../../types/calendar.js';
import { secondsOf, type TimeZone, zoneAbbreviations, zoneNamed } from '../../../types/time-zone.js';
import type { Interval } from '../../../types/value.js';
import type { CatalogReader } from '../catalog-reader.js';
import { type Columns, type Getter, properties, type RowSources, rowsFrom } from '../row-source.js';
import { name } from './common-columns.js';

const HALF_YEAR_SECONDS = 183 * 86_400;
function sessions({ context }: CatalogReader): SessionContext[] {
  return [...context.engine.sessions.values()];
}

/** Whether the reader may see what that session does. */
function isOpen({ identity }: SessionContext, { context: { authority } }: CatalogReader): boolean {
  return authority.actsAs(identity.login.oid) || authority.actsAs('pg_read_all_stats');
}

function ifOpen(columns: Record<string, Getter<SessionContext>>): Columns<SessionContext> {
  const guarded =
    (getter: Getter<SessionContext>): Getter<SessionContext> =>
    (session, reader) =>
      isOpen(session, reader) ? getter(session, reader) : null;
  return Object.fromEntries(Object.entries(columns).map(([name, getter]) => [name, guarded(getter)]));
}

function waitOf({ client, activity }: SessionContext): [type: string, event: string] | undefined {
  if (!activity.isActive) return ['Client', 'ClientRead'];
  if (!client.isWaiting) return undefined;
  const wanted = client.claims.list().find(({ granted }) => !granted)?.name;
  return ['Lock', wanted === undefined ? 'transactionid' : advisoryKey(wanted) ? 'advisory' : 'relation'];
}

/** One bigint is shown as its two halves. */
function advisoryKey(name: number | string): { classid: number; objid: number; objsubid: number } | undefined {
  const key = typeof name === 'string' && /^advisory \d+ (.*)$/.exec(name)?.[1].split(',').map(BigInt);
  if (!key) return undefined;
  const halves = key.length === 1 ? [key[0] >> 32n, key[0]] : key;
  const [classid, objid] = halves.map((half) => Number(BigInt.asUintN(32, half)));
  return { classid, objid, objsubid: key.length };
}

interface Lock {
  readonly locktype: string;
  readonly database: number;
  readonly relation?: number;
  readonly classid?: number;
  readonly objid?: number;
  readonly objsubid?: number;
  readonly pid: number;
  readonly mode: string;
  readonly granted: boolean;
}

/** The locks on names, which DDL takes, are left out. */
function locksOf({ client, databaseOid: database, processId: pid }: SessionContext): Lock[] {
  return client.claims.list().flatMap(({ name, mode: words, granted }): Lock[] => {
    const mode = `${words.replace(/(?:^| )(.)/g, (_, first: string) => first.toUpperCase())}Lock`;
    if (typeof name === 'number') return [{ locktype: 'relation', database, relation: name, pid, mode, granted }];
    const key = advisoryKey(name);
    return key ? [{ locktype: 'advisory', database, ...key, pid, mode, granted }] : [];
  });
}

function settings({
  context,
}: CatalogReader): Record<
  'name' | 'description' | 'setting' | 'boot' | 'reset' | 'type' | 'context' | 'source' | 'unit',
  string | null
>[] {
  return [...SETTINGS]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, { name, description, initial, form, privileged }]) => {
      const [value, start] = [context.setting(key)!, context.settings.state.initial.get(key)!];
      const [current, boot, reset] = [value, initial, start].map((text) => describeSetting(form, text));
      const source = value !== start ? 'session' : start !== initial ? 'client' : 'default';
      return {
        name,
        description,
        ...current,
        boot: boot.setting,
        reset: reset.setting,
        context: privileged ? 'superuser' : form ? 'user' : 'internal',
        source,
      };
    });
}

function intervalOf(seconds: number): Interval {
  return { months: 0, days: 0, microseconds: seconds * SECOND };
}

function zones({ context }: CatalogReader): { name: string; zone: () => TimeZone; now: number }[] {
  const now = secondsOf(context.statementStart);
  return ['UTC', ...Intl.supportedValuesOf('timeZone')].map((name) => ({ name, zone: () => zoneNamed(name), now }));
}

const timeZones = rowsFrom(zones, {
  name,
  abbrev: ({ zone, now }) => zone().abbreviationAt(now),
  utc_offset: ({ zone, now }) => intervalOf(zone().offsetAt(now)),
  is_dst: ({ zone, now }) =>
    [-1, 1].some((side) => zone().offsetAt(now + side * HALF_YEAR_SECONDS) < zone().offsetAt(now)),
});

export const SESSION_ROWS: RowSources = {
  pg_stat_ssl: rowsFrom((reader: CatalogReader) => sessions(reader).filter((session) => isOpen(session, reader)), {
    pid: ({ processId }) => processId,
    ssl: ({ frontEnd }) => frontEnd.peer?.tls !== undefined,
    version: ({ frontEnd }) => frontEnd.peer?.tls?.version ?? null,
    cipher: ({ frontEnd }) => frontEnd.peer?.tls?.cipher ?? null,
  }),
  pg_stat_gssapi: rowsFrom(sessions, { pid: ({ processId }) => processId, gss_authenticated: false, encrypted: false }),
  pg_stat_activity: rowsFrom(sessions, {
    datid: ({ databaseOid }) => databaseOid,
    datname: ({ database }) => database,
    pid: ({ processId }) => processId,
    usesysid: ({ identity }) => identity.login.oid,
    usename: ({ identity }, { view }) => view.role(identity.login.oid)?.name ?? null,
    application_name: (session) => session.setting('application_name')!,
    query: (session, reader) => (isOpen(session, reader) ? session.activity.shownQuery : '<insufficient privilege>'),
    ...ifOpen({
      client_addr: ({ frontEnd }) => frontEnd.peer?.address ?? null,
      client_port: ({ frontEnd }) => frontEnd.peer?.port ?? -1,
      backend_start: ({ activity }) => activity.connectedAt,
      xact_start: ({ block }) => (block.state === 'idle' ? null : block.startedAt),
      query_start: ({ statementStart }) => statementStart || null,
      state_change: ({ activity, statementStart }) => (activity.isActive ? statementStart : activity.idleSince),
      wait_event_type: (session) => waitOf(session)?.[0] ?? null,
      wait_event: (session) => waitOf(session)?.[1] ?? null,
      state: ({ activity, block }) => activity.state(block.state),
      backend_type: () => 'client backend',
    }),
  }),
  pg_locks: rowsFrom((reader: CatalogReader) => sessions(reader).flatMap(locksOf), {
    ...properties<Lock>('locktype', 'database', 'relation', 'classid', 'objid', 'objsubid', 'pid', 'mode', 'granted'),
    fastpath: false,
  }),
  pg_prepared_statements: rowsFrom(({ context }: CatalogReader) => context.activity.statements(), {
    name,
    statement: ({ prepared }) => withoutPasswords(prepared.parsed?.text ?? ''),
    prepare_time: ({ createdAt }) => createdAt,
    parameter_types: ({ prepared }) => listOf(prepared.parameterTypes.map(({ oid }) => oid)),
    from_sql: ({ fromSql }) => fromSql,
  }),
  pg_cursors: rowsFrom(({ context }: CatalogReader) => [...context.portals.named], {
    name: ([name]) => name,
    statement: ([, { prepared }]) => prepared.parsed?.text ?? '',
    is_holdable: ([, { hold }]) => hold !== 'no',
    is_binary: ([, { binary }]) => binary.includes(true),
    is_scrollable: false,
  }),
  pg_settings: rowsFrom(settings, {
    name: ({ name }) => name,
    setting: ({ setting }) => setting,
    unit: ({ unit }) => unit,
    category: ({ context }) => (context !== 'internal' ? 'Client Connection Defaults' : 'Preset Options'),
    short_desc: ({ description }) => description,
    context: ({ context }) => context,
    vartype: ({ type }) => type,
    source: ({ source }) => source,
    boot_val: ({ boot }) => boot,
    reset_val: ({ reset }) => reset,
    pending_restart: false,
  }),
  pg_timezone_names: { ...timeZones, isSliced: true },
  pg_timezone_abbrevs: rowsFrom(zoneAbbreviations, {
    abbrev: ([name]) => name,
    utc_offset: ([, hours]) => intervalOf(hours * 3600),
    is_dst: ([name]) => /(DT|^BST|^[CEM]EST|^MESZ)$/.test(name),
  }),
};
