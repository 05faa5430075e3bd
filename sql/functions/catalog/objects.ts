/** Functions that name, find, describe and print the objects of the catalog. */
import { DatabaseError } from '../../../storage/database-error.js';
import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import { parentOid } from '../../catalog/pg/inventory.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import type { ReferenceKind } from '../../types/object-reference.js';
import { typeNamed } from '../../types/registry.js';
import { BOOLEAN, INTEGER, NAME, NODE_TREE, OID, REGCLASS, TEXT } from '../../types/sql-type.js';
import { nonStrict, withDefaults } from '../define.js';
import type { FunctionDefinition, SetFunction } from '../definition.js';
import { lookup } from './define-lookup.js';

const MISSING_OBJECT_CODES = ['42P01', '42704', '42883', '42725', '3F000'];
const FINDABLE: readonly ReferenceKind[] = [
  'regclass',
  'regtype',
  'regproc',
  'regprocedure',
  'regoper',
  'regoperator',
  'regnamespace',
  'regrole',
  'regcollation',
];

function findOrNull(objects: CatalogReader, kind: ReferenceKind, text: string): number | null {
  try {
    return objects.oidOf(kind, text);
  } catch (error) {
    if (error instanceof DatabaseError && MISSING_OBJECT_CODES.includes(error.code)) return null;
    throw error;
  }
}

function argumentList(objects: CatalogReader, oid: number): string | undefined {
  const { parameters, definition } = objects.procedure(oid) ?? {};
  return parameters
    ?.map(
      (type, place) =>
        `${definition?.variadic && place === parameters.length - 1 ? 'VARIADIC ' : ''}${objects.formatType(type)}`,
    )
    .join(', ');
}

function resultType(objects: CatalogReader, oid: number): string | undefined {
  const routine = objects.procedure(oid);
  return routine && `${routine.definition?.kind === 'set' ? 'SETOF ' : ''}${objects.formatType(routine.returns)}`;
}

function temporarySchemaOid({ context, inventory }: CatalogReader): number {
  return inventory.schemaOid(context.searchPath.find(isTemporarySchema) ?? '');
}

/** The table or index itself and those above it, if it takes part in partitioning. */
function ancestors(objects: CatalogReader, oid: number): number[] {
  const relation = objects.inventory.relation(oid);
  const above = relation && parentOid(relation);
  if (above === undefined && !relation?.table?.partitionKey) return [];
  return above === undefined ? [oid] : [oid, ...ancestors(objects, above)];
}

/** Their results are regclass values, which keeps them on the coordinator. */
const PARTITION_SETS: readonly SetFunction[] = [
  {
    kind: 'set',
    name: 'pg_partition_ancestors',
    parameters: [REGCLASS],
    returns: REGCLASS,
    columnName: 'relid',
    run: ([oid], { session }) => ancestors(session!.objects, oid as number),
  },
  {
    kind: 'set',
    name: 'pg_partition_tree',
    parameters: [REGCLASS],
    returns: typeNamed('record')!,
    columns: [
      { name: 'relid', type: REGCLASS },
      { name: 'parentrelid', type: REGCLASS },
      { name: 'isleaf', type: BOOLEAN },
      { name: 'level', type: INTEGER },
    ],
    *run([oid], { session }) {
      const { inventory } = session!.objects;
      let members = ancestors(session!.objects, oid as number).length > 0 ? [inventory.relation(oid as number)!] : [];
      for (let level = 0; members.length > 0; level++) {
        for (const member of members) yield [member.oid, parentOid(member) ?? null, !member.table?.partitionKey, level];
        const parents = new Set<number | undefined>(members.map((member) => member.oid));
        members = inventory.relations.filter((relation) => parents.has(parentOid(relation)));
      }
    },
  },
];

/** Everything of these kinds is in `pg_catalog`, which is always searched. */
const ALWAYS_VISIBLE: readonly [noun: string, kind: ReferenceKind][] = [
  ['function', 'regproc'],
  ['operator', 'regoper'],
  ['collation', 'regcollation'],
  ['ts_config', 'regconfig'],
  ['ts_dict', 'regdictionary'],
];

/** There are no triggers, rules, extended statistics, conversions or text search, so no oid names one. */
const ABOUT_NOTHING: readonly FunctionDefinition[] = [
  ...['pg_get_triggerdef', 'pg_get_ruledef'].flatMap((name) =>
    withDefaults(
      lookup(name, [OID, BOOLEAN], TEXT, () => null),
      false,
    ),
  ),
  ...['pg_get_statisticsobjdef', 'pg_get_statisticsobjdef_columns', 'pg_get_function_sqlbody'].map((name) =>
    lookup(name, [OID], TEXT, () => null),
  ),
  ...['statistics_obj', 'conversion', 'ts_parser', 'ts_template'].map((noun) =>
    lookup(`pg_${noun}_is_visible`, [OID], BOOLEAN, () => null),
  ),
];

export const OBJECT_FUNCTIONS: readonly FunctionDefinition[] = [
  ...FINDABLE.map((kind) =>
    lookup(`to_${kind}`, [TEXT], typeNamed(kind)!, (objects, text: string) => findOrNull(objects, kind, text)),
  ),
  nonStrict(
    lookup('format_type', [OID, INTEGER], TEXT, (objects, oid: number | null, modifier: number | null) =>
      oid === null ? null : oid === 0 ? '-' : (objects.formatType(oid, modifier ?? undefined) ?? '???'),
    ),
  ),
  lookup('oidvectortypes', [typeNamed('oidvector')!], TEXT, (objects, { elements }: { elements: number[] }) =>
    elements.map((oid) => objects.formatType(oid) ?? '???').join(', '),
  ),

  ...withDefaults(
    lookup('pg_get_expr', [NODE_TREE, OID, BOOLEAN], TEXT, ({ print }, tree: string, _: number, pretty: boolean) =>
      print.nodeTree(tree, pretty),
    ),
    false,
  ),
  lookup('pg_get_indexdef', [OID], TEXT, ({ print }, oid: number) => print.index(oid, 0, false)),
  lookup('pg_get_indexdef', [OID, INTEGER, BOOLEAN], TEXT, ({ print }, oid: number, column: number, pretty: boolean) =>
    print.index(oid, column, pretty),
  ),
  ...withDefaults(
    lookup('pg_get_constraintdef', [OID, BOOLEAN], TEXT, ({ print }, oid: number, pretty: boolean) =>
      print.constraint(oid, pretty),
    ),
    false,
  ),
  ...[[], [BOOLEAN], [INTEGER]].map((layout) =>
    lookup('pg_get_viewdef', [OID, ...layout], TEXT, ({ print }, oid: number) => print.view(oid)),
  ),
  ...[[], [BOOLEAN]].map((layout) =>
    lookup('pg_get_viewdef', [TEXT, ...layout], TEXT, (objects, name: string) =>
      objects.print.view(objects.oidOf('regclass', name)),
    ),
  ),
  lookup('pg_get_partkeydef', [OID], TEXT, ({ print }, oid: number) => print.partitionKey(oid)),
  lookup('pg_get_partition_constraintdef', [OID], TEXT, ({ print }, oid: number) => print.partitionConstraint(oid)),
  lookup(
    'pg_get_userbyid',
    [OID],
    NAME,
    (objects, oid: number) => objects.nameOf('regrole', oid) ?? `unknown (OID=${oid})`,
  ),
  lookup('pg_get_function_arguments', [OID], TEXT, argumentList),
  lookup('pg_get_function_identity_arguments', [OID], TEXT, argumentList),
  lookup('pg_get_function_result', [OID], TEXT, resultType),
  lookup('pg_get_functiondef', [OID], TEXT, (objects, oid: number) => {
    const name = objects.procedure(oid)?.name;
    const header = `CREATE OR REPLACE FUNCTION pg_catalog.${name}(${argumentList(objects, oid)})`;
    return (
      name && `${header}\n RETURNS ${resultType(objects, oid)}\n LANGUAGE internal\nAS $function$${name}$function$\n`
    );
  }),

  lookup('pg_table_is_visible', [OID], BOOLEAN, (objects, oid: number) => {
    const relation = objects.inventory.relation(oid);
    return relation && objects.isRelationVisible(relation);
  }),
  lookup('pg_type_is_visible', [OID], BOOLEAN, (objects, oid: number) => {
    const entry = objects.typeEntry(oid);
    return entry && objects.findType(undefined, entry.name) === entry;
  }),
  ...ALWAYS_VISIBLE.map(([noun, kind]) =>
    lookup(
      `pg_${noun}_is_visible`,
      [OID],
      BOOLEAN,
      (objects, oid: number) => objects.nameOf(kind, oid) !== undefined || null,
    ),
  ),
  ...['opclass', 'opfamily'].map((noun) =>
    lookup(
      `pg_${noun}_is_visible`,
      [OID],
      BOOLEAN,
      (objects, oid: number) => objects.listing(`pg_${noun}`).some(([listed]) => listed === oid) || null,
    ),
  ),
  lookup('pg_my_temp_schema', [], OID, temporarySchemaOid),
  lookup(
    'pg_is_other_temp_schema',
    [OID],
    BOOLEAN,
    (objects, oid: number) =>
      isTemporarySchema(objects.nameOf('regnamespace', oid) ?? '') && oid !== temporarySchemaOid(objects),
  ),

  lookup('obj_description', [OID], TEXT, (objects, oid: number) => objects.description(oid, undefined)),
  lookup('obj_description', [OID, NAME], TEXT, (objects, oid: number, catalog: string) =>
    objects.description(oid, catalog),
  ),
  lookup('col_description', [OID, INTEGER], TEXT, (objects, oid: number, column: number) =>
    objects.description(oid, 'pg_class', column),
  ),
  lookup('shobj_description', [OID, NAME], TEXT, ({ view }, oid: number, catalog: string) =>
    catalog === 'pg_database'
      ? view.databaseWithOid(oid)?.comment
      : catalog === 'pg_authid'
        ? view.role(oid)?.comment
        : null,
  ),

  lookup('pg_relation_is_publishable', [REGCLASS], BOOLEAN, ({ inventory }, oid: number) => {
    const relation = inventory.relation(oid);
    return (
      relation && relation.table !== undefined && 'rp'.includes(relation.kind) && !isTemporarySchema(relation.schema)
    );
  }),
  lookup('pg_partition_root', [REGCLASS], REGCLASS, (objects, oid: number) => ancestors(objects, oid).at(-1)),
  ...PARTITION_SETS,
  ...ABOUT_NOTHING,
];
