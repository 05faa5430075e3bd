/**
 * How a view, default, check or index expression keeps its meaning. Its text is stored as written, and beside it what
 * each name meant then:
 *
 *   create view v as select * from t where mood = 'sad'
 *
 *   t      relation 16400, with the columns 1 id, 2 mood
 *   'sad'  a literal of type 16390, whose labels were sad, ok
 *
 * The first binding runs with a `NameRecorder`, and every later one with `StoredNames`, which answers from that record
 * and not from the search path. So a rename rewrites nothing, and `*` never takes in a column that came later. The
 * record also says what the SQL depends on.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { NameResolver, RelationDefinition, RelationUse, StoredSql, TypeUse } from '../catalog/definitions.js';
import type { FileColumn } from '../files/file-format.js';
import type { FileCall } from '../files/file-table.js';
import type { Column, ColumnId } from '../plan/logical.js';
import { definitionOf } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';

const NEUTRAL: Environment = {
  timeZone: 'UTC',
  dateStyle: 'ISO, MDY',
  intervalStyle: 'postgres',
  extraFloatDigits: 1,
  transactionStart: 0,
  statementStart: 0,
};

/** Names as they are today. */
export class Names {
  constructor(readonly resolver: NameResolver) {}

  relation(qualifier: string | undefined, name: string): RelationDefinition | undefined {
    return this.resolver.findRelation(qualifier, name);
  }

  /** For a `regclass` literal. */
  relationOid(qualifier: string | undefined, name: string): number | undefined {
    return this.resolver.findRelation(qualifier, name)?.oid;
  }

  /** A user's type. */
  type(qualifier: string | undefined, name: string): SqlType | undefined {
    return this.resolver.findType(qualifier, name);
  }

  hasExtension(qualifier: string | undefined, name: string): boolean {
    return this.resolver.findExtension(qualifier, name) !== undefined;
  }

  /** The type with the labels in which its literals are written. */
  spelling(type: SqlType): SqlType {
    return type;
  }

  /** The lasting value of a literal, such as `'now'`, which reads as `value` just now. Only stored SQL has one. */
  fixed(_text: string, _type: SqlType, _value: Value): Value | undefined {
    return undefined;
  }

  /** How the SQL knows a relation whose columns are now `columns`. A gap is a column that has been dropped. */
  shape(
    _qualifier: string | undefined,
    _name: string,
    _relation: RelationDefinition,
    _columns: readonly Column[],
  ): { schema: string; columns: readonly (Column | undefined)[] } | undefined {
    return undefined;
  }

  noteColumn(_id: ColumnId): void {}

  /** The columns that the files of this call had when the SQL was stored. */
  fileColumns(_call: FileCall): readonly FileColumn[] | undefined {
    return undefined;
  }

  noteFileColumns(_call: FileCall, _columns: readonly FileColumn[]): void {}
}

function numbersOf(relation: RelationDefinition): number[] {
  if (relation.kind === 'table') return relation.columns.map((column) => column.number);
  return relation.kind === 'sequence' ? [1, 2, 3] : relation.columns.map((_, place) => place + 1);
}

function written<Use extends RelationUse | TypeUse>(
  uses: readonly Use[] | undefined,
  qualifier: string | undefined,
  name: string,
): Use | undefined {
  return uses?.find((use) => use.name === name && use.qualifier === qualifier);
}

export class NameRecorder extends Names {
  private readonly relations: (Omit<RelationUse, 'columns'> & {
    columns?: { name: string; number: number; used: boolean }[];
  })[] = [];
  private readonly types: TypeUse[] = [];
  private readonly extensions: number[] = [];
  private literals: Record<string, string> | undefined;
  private files: Record<string, readonly FileColumn[]> | undefined;
  private readonly columns = new Map<ColumnId, { used: boolean }>();

  override relation(qualifier: string | undefined, name: string): RelationDefinition | undefined {
    const found = super.relation(qualifier, name);
    if (found && !written(this.relations, qualifier, name)) {
      this.relations.push({ qualifier, name, oid: found.oid, schema: found.schema });
    }
    return found;
  }

  override relationOid(qualifier: string | undefined, name: string): number | undefined {
    return this.relation(qualifier, name)?.oid;
  }

  override type(qualifier: string | undefined, name: string): SqlType | undefined {
    const found = super.type(qualifier, name);
    if (found && !written(this.types, qualifier, name)) {
      this.types.push({ qualifier, name, oid: found.oid, labels: found.enumeration!.labels });
      this.spelling(found);
    }
    return found;
  }

  override hasExtension(qualifier: string | undefined, name: string): boolean {
    const found = this.resolver.findExtension(qualifier, name);
    if (found) this.extensions.push(found.oid);
    return found !== undefined;
  }

  override spelling(type: SqlType): SqlType {
    const { oid, labels } = type.enumeration!;
    if (!this.types.some((use) => use.oid === oid)) this.types.push({ oid, labels });
    return type;
  }

  override shape(
    qualifier: string | undefined,
    name: string,
    relation: RelationDefinition,
    columns: readonly Column[],
  ): undefined {
    const use = written(this.relations, qualifier, name)!;
    const recorded = (use.columns ??= numbersOf(relation).map((number, place) => ({
      name: columns[place].name,
      number,
      used: false,
    })));
    recorded.forEach((column, place) => this.columns.set(columns[place].id, column));
  }

  override fixed(text: string, type: SqlType, value: Value): Value {
    (this.literals ??= {})[`${type.oid} ${text}`] = definitionOf(type).format(value, NEUTRAL);
    return value;
  }

  override noteColumn(id: ColumnId): void {
    const column = this.columns.get(id);
    if (column) column.used = true;
  }

  override noteFileColumns(call: FileCall, columns: readonly FileColumn[]): void {
    (this.files ??= {})[JSON.stringify(call)] = columns;
  }

  stored(text: string): StoredSql {
    const some = <Use>(uses: Use[]): Use[] | undefined => (uses.length > 0 ? uses : undefined);
    return {
      text,
      relations: some(this.relations),
      types: some(this.types),
      extensions: some(this.extensions),
      literals: this.literals,
      files: this.files,
    };
  }
}

export class StoredNames extends Names {
  constructor(
    resolver: NameResolver,
    private readonly sql: StoredSql,
  ) {
    super(resolver);
  }

  override relation(qualifier: string | undefined, name: string): RelationDefinition | undefined {
    const use = written(this.sql.relations, qualifier, name);
    return use && (this.resolver.relationWithOid(use.oid) ?? this.resolver.findRelation(use.schema, name));
  }

  override relationOid(qualifier: string | undefined, name: string): number | undefined {
    return written(this.sql.relations, qualifier, name)?.oid;
  }

  override type(qualifier: string | undefined, name: string): SqlType | undefined {
    const use = written(this.sql.types, qualifier, name);
    return use && this.resolver.typeWithOid(use.oid);
  }

  override fixed(text: string, type: SqlType): Value | undefined {
    const lasting = this.sql.literals?.[`${type.oid} ${text}`];
    return lasting === undefined ? undefined : definitionOf(type).parse(lasting, NEUTRAL);
  }

  override fileColumns(call: FileCall): readonly FileColumn[] | undefined {
    return this.sql.files?.[JSON.stringify(call)];
  }

  override hasExtension(): boolean {
    return true;
  }

  override spelling(type: SqlType): SqlType {
    const use = this.sql.types?.find(({ oid }) => oid === type.enumeration!.oid);
    return use ? { ...type, enumeration: { ...type.enumeration!, labels: use.labels } } : type;
  }

  override shape(
    qualifier: string | undefined,
    name: string,
    relation: RelationDefinition,
    columns: readonly Column[],
  ): ReturnType<Names['shape']> {
    const use = written(this.sql.relations, qualifier, name);
    if (!use?.columns) throw new DatabaseError('XX000', `the columns of "${name}" were not recorded`);
    // System tables have no lasting column numbers: a release may add a column anywhere.
    const numbers = numbersOf(relation);
    const placeOf = (then: { name: string; number: number }): number =>
      relation.kind === 'system'
        ? columns.findIndex((column) => column.name === then.name)
        : numbers.indexOf(then.number);
    return {
      schema: use.schema,
      columns: use.columns.map((then) =>
        placeOf(then) < 0 ? undefined : { ...columns[placeOf(then)], name: then.name },
      ),
    };
  }
}
