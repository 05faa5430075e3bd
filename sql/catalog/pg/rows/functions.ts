import { POSTGRES } from '../../roles.js';
import { OPERATORS, PROCEDURES, type Routine } from '../routines.js';
import { type RowSources, rowsFrom, vectorOf } from '../row-source.js';
import { INTERNAL_LANGUAGE } from './cluster.js';
import { name, oid, PG_CATALOG } from './common-columns.js';

const KINDS = { scalar: 'f', set: 'f', aggregate: 'a', window: 'w' };

const aggregates = [...PROCEDURES.values()].flatMap(({ oid, definition }) =>
  definition?.kind === 'aggregate' ? { oid, direct: definition.directArguments } : [],
);

const isEquality = ({ name }: Routine): boolean => name === '=';

export const FUNCTION_ROWS: RowSources = {
  pg_proc: rowsFrom(() => [...PROCEDURES.values()], {
    oid,
    proname: name,
    pronamespace: PG_CATALOG,
    proowner: POSTGRES.oid,
    prolang: INTERNAL_LANGUAGE,
    procost: 1,
    prorows: ({ definition }) => (definition?.kind === 'set' ? 1000 : 0),
    provariadic: ({ definition, parameters }) => (definition?.variadic ? parameters[parameters.length - 1] : 0),
    prokind: ({ definition }) => KINDS[definition?.kind ?? 'scalar'],
    proisstrict: ({ definition }) =>
      definition?.kind === 'scalar' ? definition.strict : definition?.kind !== 'aggregate',
    proretset: ({ definition }) => definition?.kind === 'set',
    provolatile: ({ definition }) => (definition?.kind === 'scalar' ? definition.volatility[0] : 'i'),
    proparallel: ({ definition }) => (definition?.kind === 'scalar' && definition.needs ? 'r' : 's'),
    pronargs: ({ parameters }) => parameters.length,
    prorettype: ({ returns }) => returns,
    proargtypes: ({ parameters }) => vectorOf(parameters),
    prosrc: name,
  }),
  pg_aggregate: rowsFrom(() => aggregates, {
    aggfnoid: oid,
    aggkind: ({ direct }) => (direct === undefined ? 'n' : 'o'),
    aggnumdirectargs: ({ direct = 0 }) => direct,
    aggfinalmodify: 'r',
    aggmfinalmodify: 'r',
  }),
  pg_operator: rowsFrom(() => [...OPERATORS.values()], {
    oid,
    oprname: name,
    oprnamespace: PG_CATALOG,
    oprowner: POSTGRES.oid,
    oprkind: ({ parameters }) => (parameters.length === 1 ? 'l' : 'b'),
    oprcanmerge: isEquality,
    oprcanhash: isEquality,
    oprleft: ({ parameters }) => parameters.at(-2) ?? 0,
    oprright: ({ parameters }) => parameters[parameters.length - 1],
    oprresult: ({ returns }) => returns,
  }),
};
