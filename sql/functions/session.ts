/** Functions that read or change the session, and so run on the coordinator. */
import { setTimeout } from 'node:timers/promises';
import { DatabaseError } from '../../storage/database-error.js';
import { listOf } from '../types/array.js';
import { SECOND } from '../types/calendar.js';
import { spanOf } from '../types/interval.js';
import { arrayOf } from '../types/registry.js';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, INTERVAL, NAME, type SqlType, TEXT, VOID } from '../types/sql-type.js';
import type { Interval, Value } from '../types/value.js';
import { aliased, immutable, nonStrict, withDefaults } from './define.js';
import type { ScalarFunction, SessionAccess } from './definition.js';

/** The PostgreSQL release whose behaviour Alluvium follows. */
export const POSTGRES_VERSION = '15.0';

/** Timers overflow beyond this. */
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

type SessionBody = (session: SessionAccess, ...args: never[]) => Value | Promise<Value>;

type Define = (name: string, parameters: readonly SqlType[], returns: SqlType, body: SessionBody) => ScalarFunction;

function define(volatility: ScalarFunction['volatility'], needs: ScalarFunction['needs']): Define {
  return (name, parameters, returns, body) => ({
    kind: 'scalar',
    name,
    parameters,
    returns,
    volatility,
    needs,
    strict: true,
    run: (args, context) => body(context.session!, ...(args.slice(0, parameters.length) as never[])),
  });
}

export const reading = define('stable', 'session');
export const changing = define('volatile', 'session');
const waiting = define('volatile', 'waiting');

async function sleep({ signal }: SessionAccess, seconds: number): Promise<string> {
  const end = performance.now() + seconds * 1000;
  for (let left; (left = end - performance.now()) > 0;) {
    await setTimeout(Math.min(Math.ceil(left), MAX_TIMER_MILLISECONDS), undefined, { signal }).catch(() =>
      signal.throwIfAborted(),
    );
  }
  return '';
}

function nameOfRole({ objects }: SessionAccess, oid: number): string {
  const role = objects.view.role(oid);
  if (!role) throw new DatabaseError('42704', `invalid role OID: ${oid}`);
  return role.name;
}

function currentSetting(session: SessionAccess, name: string, missingOk: boolean): string | null {
  const value = session.setting(name);
  if (value === undefined && !missingOk)
    throw new DatabaseError('42704', `unrecognized configuration parameter "${name}"`);
  return value ?? null;
}

function setConfig(session: SessionAccess, name: string | null, value: string | null, local: boolean | null): string {
  if (name === null) throw new DatabaseError('22004', 'SET requires parameter name');
  return session.changeSetting(name, value, local ?? false);
}

/** One bigint and two integers are different keys, even where their bits agree. */
function advisoryFunctions(parameters: readonly SqlType[], shared: boolean): ScalarFunction[] {
  const suffix = shared ? '_shared' : '';
  const locks = (['session', 'transaction'] as const).flatMap((scope) => {
    const name = `advisory_${scope === 'session' ? '' : 'xact_'}lock${suffix}`;
    return [
      waiting(`pg_${name}`, parameters, VOID, (session, ...key: number[]) => {
        const granted = session.advisoryLock(key.join(), { shared, wait: true, scope });
        return granted instanceof Promise ? granted.then(() => '') : '';
      }),
      waiting(`pg_try_${name}`, parameters, BOOLEAN, (session, ...key: number[]) =>
        session.advisoryLock(key.join(), { shared, wait: false, scope }),
      ),
    ];
  });
  return [
    ...locks,
    changing(`pg_advisory_unlock${suffix}`, parameters, BOOLEAN, (session, ...key: number[]) =>
      session.advisoryUnlock(key.join(), shared),
    ),
  ];
}

export const SESSION_FUNCTIONS: readonly ScalarFunction[] = [
  immutable(
    'version',
    [],
    TEXT,
    () =>
      `PostgreSQL ${POSTGRES_VERSION} (Alluvium) on ${process.arch}-${process.platform}, Node.js ${process.versions.node}, 64-bit`,
  ),
  ...aliased(
    reading('current_database', [], NAME, (session) => session.database),
    'current_catalog',
  ),
  ...aliased(
    reading('current_user', [], NAME, (session) => nameOfRole(session, session.authority.roleOid)),
    'current_role',
    'user',
  ),
  reading('session_user', [], NAME, (session) => nameOfRole(session, session.identity.sessionRoleOid)),
  reading('current_schema', [], NAME, (session) => session.visibleSchemas()[0] ?? null),
  reading('current_schemas', [BOOLEAN], arrayOf(NAME), (session, implicit: boolean) =>
    listOf([...new Set([...(implicit ? ['pg_catalog'] : []), ...session.visibleSchemas()])]),
  ),
  reading('pg_backend_pid', [], INTEGER, (session) => session.processId),
  ...withDefaults(reading('current_setting', [TEXT, BOOLEAN], TEXT, currentSetting), false),
  nonStrict(changing('set_config', [TEXT, TEXT, BOOLEAN], TEXT, setConfig)),
  nonStrict(
    changing('pg_notify', [TEXT, TEXT], VOID, (session, channel: string | null, payload: string | null) => {
      session.notify(channel ?? '', payload ?? '');
      return '';
    }),
  ),
  waiting('pg_sleep', [DOUBLE], VOID, sleep),
  waiting('pg_sleep_for', [INTERVAL], VOID, (session, interval: Interval) =>
    sleep(session, Number(spanOf(interval)) / SECOND),
  ),
  ...[[BIGINT], [INTEGER, INTEGER]].flatMap((parameters) => [
    ...advisoryFunctions(parameters, false),
    ...advisoryFunctions(parameters, true),
  ]),
  changing('pg_advisory_unlock_all', [], VOID, (session) => {
    session.advisoryUnlockAll();
    return '';
  }),
];
