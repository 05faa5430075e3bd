/** For each `reg*` type, how a name finds its object and how an object is named. */
import { DatabaseError } from '../../../storage/database-error.js';
import { bindTypeName } from '../../bind/bind-statement.js';
import { namesOf } from '../../bind/parse-tree.js';
import { parseTypeName } from '../../bind/parse.js';
import { quoteIdentifier } from '../../functions/text/quoting.js';
import { bindContext } from '../../statements/contexts.js';
import { splitQualifiedName } from '../../types/identifiers.js';
import type { ReferenceKind } from '../../types/object-reference.js';
import type { CatalogReader } from './catalog-reader.js';
import { OPERATORS, operatorsNamed, PROCEDURES, proceduresNamed, type Routine } from './routines.js';
import { COLLATIONS } from './type-entries.js';

interface Reference {
  /** Throws if there is no such object. */
  find(text: string, reader: CatalogReader): number;
  name(oid: number, reader: CatalogReader): string | undefined;
}

function qualified(text: string, { context, view }: CatalogReader): { schema?: string; name: string } {
  const parts = splitQualifiedName(text);
  if (parts.length > 3) {
    throw new DatabaseError('42601', `improper relation name (too many dotted names): ${parts.join('.')}`);
  }
  if (parts.length === 3 && parts[0] !== context.database) {
    throw new DatabaseError('0A000', `cross-database references are not implemented: "${parts.join('.')}"`);
  }
  const schema = parts.at(-2);
  if (schema !== undefined && schema !== 'pg_temp' && !view.schema(context.databaseOid, schema)) {
    throw new DatabaseError('3F000', `schema "${schema}" does not exist`);
  }
  context.authority.requireOnSchema('USAGE', schema);
  return { schema, name: parts[parts.length - 1] };
}

/** Undefined for a name in another schema than `pg_catalog`. */
function builtInName(text: string, reader: CatalogReader): string | undefined {
  const { schema = 'pg_catalog', name } = qualified(text, reader);
  return schema === 'pg_catalog' ? name : undefined;
}

function oneOf(
  noun: string,
  objects: (reader: CatalogReader) => readonly { oid: number; name: string }[],
  code = '42704',
): Reference {
  return {
    find(text, reader) {
      const name = splitQualifiedName(text).join('.');
      const found = objects(reader).find((object) => object.name === name.replace(/^pg_catalog\./, ''));
      if (!found) throw new DatabaseError(code, `${noun} "${name}" does not exist`);
      return found.oid;
    },
    name(oid, reader) {
      const found = objects(reader).find((object) => object.oid === oid);
      return found && quoteIdentifier(found.name);
    },
  };
}

function findType(text: string, reader: CatalogReader): number {
  const syntax = parseTypeName(text);
  const names = namesOf(syntax.names);
  // Row types and pseudo-types have no values here, so the binder does not know them.
  const listed = syntax.arrayBounds ? undefined : reader.findType(names.at(-2), names[names.length - 1]);
  return listed && !listed.type ? listed.oid : bindTypeName(syntax, bindContext(reader.context, text)).oid;
}

function routines(
  noun: 'function' | 'operator',
  all: ReadonlyMap<number, Routine>,
  named: (name: string) => readonly Routine[],
): { byName: Reference; bySignature: Reference } {
  const quote = noun === 'function' ? quoteIdentifier : (symbol: string) => symbol;
  const missing = (text: string): DatabaseError =>
    new DatabaseError(
      '42883',
      noun === 'function' ? `function "${text}" does not exist` : `operator does not exist: ${text}`,
    );
  const byName: Reference = {
    find(text, reader) {
      const found = named(builtInName(text, reader) ?? '');
      if (found.length > 1) throw new DatabaseError('42725', `more than one ${noun} named "${text}"`);
      if (found.length === 0) throw missing(text);
      return found[0].oid;
    },
    name(oid) {
      const name = all.get(oid)?.name;
      return name && (named(name).length > 1 ? 'pg_catalog.' : '') + quote(name);
    },
  };
  const bySignature: Reference = {
    find(text, reader) {
      const [, name, list] = /^([^(]*)\((.*)\)\s*$/s.exec(text) ?? [];
      if (name === undefined) throw new DatabaseError('22P02', 'expected a left parenthesis');
      const written = list.match(/(?:\([^)]*\)|[^,])+/g)?.filter((type) => !/^\s*(none)?\s*$/i.test(type)) ?? [];
      const types = written.map((type) => findType(type, reader)).join();
      const found = named(builtInName(name, reader) ?? '').find(({ parameters }) => parameters.join() === types);
      if (!found) throw missing(text);
      return found.oid;
    },
    name(oid, reader) {
      const routine = all.get(oid);
      if (!routine) return undefined;
      const types = routine.parameters.map((type) => reader.formatType(type));
      return `${quote(routine.name)}(${noun === 'operator' && types.length === 1 ? 'NONE,' : ''}${types.join()})`;
    },
  };
  return { byName, bySignature };
}

const functions = routines('function', PROCEDURES, proceduresNamed);
const operators = routines('operator', OPERATORS, operatorsNamed);

export const REFERENCES: Readonly<Record<ReferenceKind, Reference>> = {
  regclass: {
    find(text, reader) {
      const { schema, name } = qualified(text, reader);
      const found = reader.findRelation(schema, name);
      if (!found) throw new DatabaseError('42P01', `relation "${schema ? `${schema}.` : ''}${name}" does not exist`);
      return found.oid;
    },
    name(oid, reader) {
      const relation = reader.inventory.relation(oid);
      return relation && reader.relationName(relation);
    },
  },
  regtype: { find: findType, name: (oid, reader) => reader.formatType(oid) },
  regproc: functions.byName,
  regprocedure: functions.bySignature,
  regoper: operators.byName,
  regoperator: operators.bySignature,
  regnamespace: oneOf('schema', ({ inventory }) => inventory.schemas, '3F000'),
  regrole: oneOf('role', ({ view }) => view.roles()),
  regcollation: oneOf('collation', () => COLLATIONS),
  regconfig: oneOf('text search configuration', () => []),
  regdictionary: oneOf('text search dictionary', () => []),
};
