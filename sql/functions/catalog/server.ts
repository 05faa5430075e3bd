/** Functions about the server and its sessions, and those that tools use to take catalog values apart. */
import { requireSignallable } from '../../access/require-signallable.js';
import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import { terminatedByAdministrator } from '../../session/interrupts.js';
import type { SessionContext } from '../../session/session-context.js';
import { listOf } from '../../types/array.js';
import { KEYWORDS } from '../../types/keywords.js';
import { arrayOf } from '../../types/registry.js';
import {
  ANY_ARRAY,
  ANY_ELEMENT,
  BIGINT,
  BOOLEAN,
  BYTE_CHAR,
  INET,
  INTEGER,
  NAME,
  OID,
  RECORD,
  TEXT,
  TIMESTAMPTZ,
  XID,
} from '../../types/sql-type.js';
import { typeFacts } from '../../types/type-facts.js';
import type { SqlArray } from '../../types/value.js';
import { immutable, setReturning, withDefaults } from '../define.js';
import type { FunctionDefinition, ScalarFunction } from '../definition.js';
import { lookup } from './define-lookup.js';

/** By their numbers in PostgreSQL. */
const ENCODINGS = new Map([
  [0, 'SQL_ASCII'],
  [6, 'UTF8'],
  [8, 'LATIN1'],
  [24, 'WIN1252'],
]);

function signalling(
  action: 'cancel' | 'terminate',
  more: readonly (typeof BIGINT)[],
  act: (session: SessionContext) => void,
): ScalarFunction {
  const send = ({ context }: CatalogReader, processId: number): boolean => {
    const session = context.engine.sessions.get(processId);
    if (session) requireSignallable(context.authority, session.identity.login.oid, action);
    if (session) act(session);
    else context.notice('WARNING', '01000', `PID ${processId} is not a PostgreSQL backend process`);
    if (session === context) context.interrupts.check();
    return session !== undefined;
  };
  return { ...lookup(`pg_${action}_backend`, [INTEGER, ...more], BOOLEAN, send), volatility: 'volatile' };
}

function blockingProcesses({ context }: CatalogReader, processId: number): SqlArray {
  const { sessions } = context.engine;
  const blockers = sessions.get(processId)?.client.blockers() ?? [];
  return listOf(
    [...sessions.values()].flatMap(({ client, processId }) => (blockers.includes(client) ? processId : [])),
  );
}

export const SERVER_FUNCTIONS: readonly FunctionDefinition[] = [
  signalling('cancel', [], ({ activity, interrupts }) => activity.isActive && interrupts.cancel('user request')),
  ...withDefaults(
    signalling('terminate', [BIGINT], ({ frontEnd }) => frontEnd.terminate(terminatedByAdministrator())),
    0,
  ),
  { ...lookup('pg_blocking_pids', [INTEGER], arrayOf(INTEGER), blockingProcesses), volatility: 'volatile' },
  immutable('pg_is_in_recovery', [], BOOLEAN, () => false),
  lookup('pg_postmaster_start_time', [], TIMESTAMPTZ, ({ context }) => context.engine.startedAt),
  lookup('inet_client_addr', [], INET, ({ context }) => context.frontEnd.peer?.address),
  lookup('inet_client_port', [], INTEGER, ({ context }) => context.frontEnd.peer?.port),
  lookup('inet_server_addr', [], INET, ({ context }) => context.frontEnd.peer?.localAddress),
  lookup('inet_server_port', [], INTEGER, ({ context }) => context.frontEnd.peer?.localPort),
  lookup('pg_tablespace_location', [OID], TEXT, () => ''),
  immutable('pg_encoding_to_char', [INTEGER], NAME, (code: number) => ENCODINGS.get(code) ?? ''),
  immutable(
    'pg_char_to_encoding',
    [NAME],
    INTEGER,
    (name: string) => [...ENCODINGS].find(([, known]) => known === name.toUpperCase())?.[0] ?? -1,
  ),
  immutable('getdatabaseencoding', [], NAME, () => 'UTF8'),
  lookup('pg_client_encoding', [], NAME, ({ context }) => context.setting('client_encoding')),
  // Catalog rows have no versions: their `xmin` only tells whether the catalog has changed.
  lookup('age', [XID], INTEGER, ({ context }, xid: number) => (context.store.entriesVersion - xid) | 0),
  {
    ...setReturning('pg_options_to_table', [arrayOf(TEXT)], RECORD, ({ elements }: SqlArray) =>
      elements
        .map((option) => /^([^=]*)(?:=(.*))?$/s.exec((option ?? '') as string)!)
        .map(([, name, value]) => [name, value ?? null]),
    ),
    columns: [
      { name: 'option_name', type: TEXT },
      { name: 'option_value', type: TEXT },
    ],
  },
  {
    ...setReturning('pg_get_keywords', [], RECORD, () =>
      KEYWORDS.toSorted((a, b) => (a.word < b.word ? -1 : 1)).map(({ word, code, description }) => [
        word,
        code,
        description,
      ]),
    ),
    columns: [
      { name: 'word', type: TEXT },
      { name: 'catcode', type: BYTE_CHAR },
      { name: 'catdesc', type: TEXT },
    ],
  },
  {
    ...setReturning('_pg_expandarray', [ANY_ARRAY], RECORD, ({ elements }: SqlArray) =>
      elements.map((element, place) => [element, place + 1]),
    ),
    columns: [
      { name: 'x', type: ANY_ELEMENT },
      { name: 'n', type: INTEGER },
    ],
  },
  ...Object.entries(typeFacts).map(([name, fact]) =>
    immutable(`_pg_${name}`, [OID, INTEGER], INTEGER, (oid: number, modifier: number) => fact({ oid, modifier })),
  ),
];
