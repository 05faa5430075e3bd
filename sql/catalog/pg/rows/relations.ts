/** Tables, indices, views and sequences, and their columns. */
import { normalizeInteger } from '../../../types/integer.js';
import { definitionOf } from '../../../types/registry.js';
import { INTEGER } from '../../../types/sql-type.js';
import type { SequenceDefinition } from '../../definitions.js';
import { isTemporarySchema } from '../../schemas.js';
import { columnsAt } from '../../stored-indices.js';
import { tableBytes } from '../../stored-sizes.js';
import { TableLinks } from '../../table-links.js';
import { aclOf, ownerName, ownerOid } from '../acl.js';
import { attributesOf, indexColumns } from '../attributes.js';
import type { CatalogReader } from '../catalog-reader.js';
import { type CatalogAttribute, type CatalogRelation, hasDefault, parentOid } from '../inventory.js';
import { ACCESS_METHODS, methodOf, operatorClassOf } from '../operator-classes.js';
import { nodeTree } from '../print/node-tree.js';
import { type Getter, listOrNull, type RowSources, rowsFrom, vectorOf } from '../row-source.js';
import { collationOf, layoutOf } from '../type-entries.js';
import { name, namespace, oid, schema } from './common-columns.js';

const PAGE_BYTES = 8192;
const SHARED_TABLES =
  /^pg_(auth(id|_members)|database|db_role_setting|parameter_acl|replication_origin|sh.*|subscription|tablespace)$/;

const ofKind = (kinds: string) => (reader: CatalogReader) => reader.inventory.relationsOfKind(kinds);
const isUsers = ({ definition }: CatalogRelation): boolean => definition.kind !== 'system';
const hasIndices = ({ table, index }: CatalogRelation): boolean => !index && (table?.indices.length ?? 0) > 0;
const isPopulated = ({ table, index }: CatalogRelation): boolean => !!index || (table?.materialized?.populated ?? true);
const owner: Getter<CatalogRelation> = ({ definition }, reader) => ownerName(definition, reader);
const viewDefinition: Getter<CatalogRelation> = ({ oid }, { print }) => print.view(oid) ?? null;

export function sequences({ view, context }: CatalogReader): SequenceDefinition[] {
  return view.objects(context.databaseOid, 'sequence');
}

function bigint(field: 'start' | 'increment' | 'minimum' | 'maximum' | 'cache'): Getter<SequenceDefinition> {
  return (sequence) => normalizeInteger(BigInt(sequence[field]));
}

/** PostgreSQL enforces foreign keys by triggers, so tools look for the keys only where this is set. */
function hasTriggers({ table, index }: CatalogRelation, { view }: CatalogReader): boolean {
  const links = TableLinks.of(view);
  return !!table && !index && links.keysFrom(table).length + links.keysTo(table).length > 0;
}

function accessMethod({ kind, index }: CatalogRelation): number {
  return index ? ACCESS_METHODS[methodOf(index)] : kind === 'r' || kind === 'm' ? ACCESS_METHODS.heap : 0;
}

/** `page_loadable` is left out, since PostgreSQL would refuse a dump that had it. */
function storageParameters({ definition, index }: CatalogRelation): string[] {
  const options = index || !('options' in definition) ? [] : Object.entries(definition.options ?? {});
  return options.filter(([name]) => !/^(page_loadable$|toast\.)/.test(name)).map((option) => option.join('='));
}

function lastColumnNumber(relation: CatalogRelation): number {
  return relation.table && !relation.index ? relation.table.lastColumnNumber : attributesOf(relation).length;
}

/** A dropped column keeps its row, and tools count on finding every number. */
function withDropped(relation: CatalogRelation): readonly (CatalogAttribute & { dropped?: boolean })[] {
  const attributes = attributesOf(relation);
  if (attributes.length === lastColumnNumber(relation)) return attributes;
  const byNumber = new Map(attributes.map((attribute) => [attribute.number, attribute]));
  return Array.from({ length: lastColumnNumber(relation) }, (_, place) => {
    const number = place + 1;
    const name = `........pg.dropped.${number}........`;
    return byNumber.get(number) ?? { relation, name, type: INTEGER, number, notNull: false, dropped: true };
  });
}

export const RELATION_ROWS: RowSources = {
  pg_class: rowsFrom(({ inventory }: CatalogReader) => inventory.relations, {
    oid,
    relname: name,
    relnamespace: namespace,
    reltype: (relation) => (isUsers(relation) && 'rvmp'.includes(relation.kind) ? relation.oid : 0),
    relowner: ({ definition }, reader) => ownerOid(definition, reader),
    relacl: ({ definition, index }, reader) => (index ? null : aclOf(definition, reader)),
    relam: accessMethod,
    relfilenode: (relation) => (isUsers(relation) && 'rimS'.includes(relation.kind) ? relation.oid : 0),
    relpages: ({ table, index }, { context }) =>
      table ? Math.ceil(tableBytes(context.store, table, index) / PAGE_BYTES) : 0,
    reltuples: ({ table }, { context }) =>
      table ? Math.fround(context.store.table(table.storageId).estimatedRows) : -1,
    relhasindex: hasIndices,
    relisshared: (relation) => !isUsers(relation) && relation.kind === 'r' && SHARED_TABLES.test(relation.name),
    relpersistence: ({ schema }) => (isTemporarySchema(schema) ? 't' : 'p'),
    relkind: ({ kind }) => kind,
    relnatts: lastColumnNumber,
    relchecks: ({ table, index }) => (table && !index ? table.checks.length : 0),
    relhasrules: ({ kind }) => kind === 'v' || kind === 'm',
    relhastriggers: hasTriggers,
    relhassubclass: ({ table }, { view }) => table !== undefined && TableLinks.of(view).partitionsOf(table).length > 0,
    relispopulated: isPopulated,
    relispartition: (relation) => parentOid(relation) !== undefined,
    relpartbound: ({ oid, table, index }) => (table?.partitionOf && !index ? nodeTree('BOUND', oid) : null),
    relreplident: (relation) => (isUsers(relation) && 'rmp'.includes(relation.kind) ? 'd' : 'n'),
    reloptions: (relation) => listOrNull(storageParameters(relation)),
  }),
  pg_attribute: rowsFrom(
    ({ inventory }: CatalogReader) => inventory.once('attributes', () => inventory.relations.flatMap(withDropped)),
    {
      attrelid: ({ relation }) => relation.oid,
      attname: name,
      atttypid: ({ type, dropped }) => (dropped ? 0 : type.oid),
      attstattarget: ({ dropped }) => (dropped ? 0 : -1),
      attlen: ({ type }) => definitionOf(type).length,
      attnum: ({ number }) => number,
      attndims: ({ type, column }) => (column && definitionOf(type).element ? 1 : 0),
      attcacheoff: -1,
      atttypmod: ({ type }) => type.modifier,
      attbyval: ({ type }) => layoutOf(definitionOf(type)).byValue,
      attalign: ({ type }) => layoutOf(definitionOf(type)).alignment,
      attstorage: ({ type }) => layoutOf(definitionOf(type)).storage,
      attnotnull: ({ notNull }) => notNull,
      atthasdef: ({ column }) => column !== undefined && hasDefault(column),
      attidentity: ({ column }) => (column?.identity === 'always' ? 'a' : column?.identity ? 'd' : ''),
      attgenerated: ({ column }) => (column?.generated ? 's' : ''),
      attisdropped: ({ dropped = false }) => dropped,
      attislocal: ({ relation, column }) => !column || !relation.table?.partitionOf,
      attinhcount: ({ relation, column }) => (column && relation.table?.partitionOf ? 1 : 0),
      attcollation: ({ type }) => collationOf(type),
    },
  ),
  pg_attrdef: rowsFrom(({ inventory }: CatalogReader) => [...inventory.defaults.values()], {
    oid,
    adrelid: ({ table }) => table.oid,
    adnum: ({ column }) => column.number,
    adbin: ({ oid }) => nodeTree('DEFAULT', oid),
  }),
  pg_index: rowsFrom(
    (reader: CatalogReader) => ofKind('iI')(reader).map(({ table, index }) => ({ table: table!, index: index! })),
    {
      indexrelid: ({ index }) => index.oid,
      indrelid: ({ table }) => table.oid,
      indnatts: ({ table, index }) => indexColumns(table, index).length,
      indnkeyatts: ({ index }) => index.keys.length,
      indnullsnotdistinct: ({ index }) => index.nullsNotDistinct ?? false,
      indisunique: ({ index }) => index.unique,
      indisprimary: ({ index }) => index.constraint === 'primary key',
      indimmediate: true,
      indisvalid: ({ index }) => !index.incomplete,
      indisready: true,
      indislive: true,
      indkey: ({ table, index }) =>
        vectorOf(
          indexColumns(table, index).map(({ column }) =>
            column === undefined ? 0 : columnsAt(table, [column])[0].number,
          ),
        ),
      indcollation: ({ index }) => vectorOf(index.keys.map(({ type }) => collationOf(type))),
      indclass: ({ index }) => vectorOf(index.keys.map(operatorClassOf)),
      indoption: ({ index }) =>
        vectorOf(
          index.keys.map(({ descending = false, nullsFirst = false }) => Number(descending) + 2 * Number(nullsFirst)),
        ),
      indexprs: ({ index }) => (index.keys.some((key) => key.expression) ? nodeTree('KEYS', index.oid) : null),
      indpred: ({ index }) => (index.predicate ? nodeTree('PREDICATE', index.oid) : null),
    },
  ),
  pg_rewrite: rowsFrom((reader: CatalogReader) => ofKind('vm')(reader).filter(isUsers), {
    oid,
    rulename: '_RETURN',
    ev_class: oid,
    ev_type: '1',
    ev_enabled: 'O',
    is_instead: true,
    ev_qual: '<>',
    ev_action: ({ oid }) => nodeTree('QUERY', oid),
  }),
  pg_sequence: rowsFrom(sequences, {
    seqrelid: oid,
    seqtypid: ({ type }) => type.oid,
    seqstart: bigint('start'),
    seqincrement: bigint('increment'),
    seqmax: bigint('maximum'),
    seqmin: bigint('minimum'),
    seqcache: bigint('cache'),
    seqcycle: ({ cycle }) => cycle,
  }),
  pg_sequences: rowsFrom(sequences, {
    schemaname: schema,
    sequencename: name,
    sequenceowner: ownerName,
    data_type: ({ type }) => type.oid,
    start_value: bigint('start'),
    min_value: bigint('minimum'),
    max_value: bigint('maximum'),
    increment_by: bigint('increment'),
    cycle: ({ cycle }) => cycle,
    cache_size: bigint('cache'),
    last_value(sequence, { context }) {
      const { last, called } = context.catalog.sequences.position(sequence);
      const isReadable = context.authority.may('SELECT', sequence) || context.authority.may('USAGE', sequence);
      return called && isReadable ? last : null;
    },
  }),
  pg_tables: rowsFrom(ofKind('rp'), {
    schemaname: schema,
    tablename: name,
    tableowner: owner,
    hasindexes: hasIndices,
    hasrules: false,
    hastriggers: hasTriggers,
    rowsecurity: false,
  }),
  pg_views: rowsFrom(ofKind('v'), {
    schemaname: schema,
    viewname: name,
    viewowner: owner,
    definition: viewDefinition,
  }),
  pg_matviews: rowsFrom(ofKind('m'), {
    schemaname: schema,
    matviewname: name,
    matviewowner: owner,
    hasindexes: hasIndices,
    ispopulated: isPopulated,
    definition: viewDefinition,
  }),
  pg_indexes: rowsFrom(ofKind('iI'), {
    schemaname: schema,
    tablename: ({ definition }) => definition.name,
    indexname: name,
    indexdef: ({ oid }, { print }) => print.index(oid, 0, false)!,
  }),
};
