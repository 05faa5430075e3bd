/**
 * A view's query as its author wrote it, with only those names replaced that would now mean something else.
 *
 *   as written    select * from orders where state = 'new'::state
 *   in a dump     select * from public.orders where state = 'new'::public.state
 *   after DDL     select * from (SELECT id, status AS state FROM public.sales) orders where …
 */
import { scanSync, type FuncCall, type Node, type RangeVar, type TypeName } from 'libpg-query';
import { namesOf } from '../bind/parse-tree.js';
import { parse } from '../bind/parse.js';
import { extensionWith } from '../functions/extensions.js';
import { quoteIdentifier } from '../functions/text/quoting.js';
import { bindStoredQuery } from './stored-expressions.js';
import { namesObjects } from '../types/object-reference.js';
import { definitionOf, elementOf } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { RelationUse, StoredSql } from '../catalog/definitions.js';
import type { CatalogReader } from '../catalog/pg/catalog-reader.js';
import { quoteText } from '../catalog/pg/print/expression-printer.js';

/** Replaces so many tokens, from the one that starts at this byte. */
interface Edit {
  readonly location: number;
  readonly tokens: number;
  readonly text: string;
}

type Part = Record<string, unknown>;

/** `commonTables` are the names of the WITH queries that a part can see. */
function walk(
  tree: object,
  commonTables: readonly string[],
  visit: (part: Part, commonTables: readonly string[]) => void,
): void {
  const part = tree as Part;
  visit(part, commonTables);
  const { ctes = [], recursive = false } = (part.withClause ?? {}) as { ctes?: Node[]; recursive?: boolean };
  const names = ctes.flatMap((cte) => ('CommonTableExpr' in cte ? cte.CommonTableExpr.ctename! : []));
  ctes.forEach((cte, place) => walk(cte, [...commonTables, ...(recursive ? names : names.slice(0, place))], visit));
  for (const [key, child] of Object.entries(part)) {
    if (typeof child === 'object' && child && key !== 'withClause') walk(child, [...commonTables, ...names], visit);
  }
}

export function viewText(query: StoredSql, columns: readonly { name: string }[], reader: CatalogReader): string {
  const literals = new Map<number, Edit[]>();
  const { body } = bindStoredQuery(query, reader.context, (location, type, value) =>
    literals.set(location, literalEdit(location, type, value, reader)),
  );
  const text = withTodaysNames(query, [...literals.values()].flat(), reader).trim();
  const names = columns.map(({ name }) => name);
  if (body.columns!.every(({ name }, place) => name === names[place])) return ` ${text};`;
  const list = names.map(quoteIdentifier).join(', ');
  return ` SELECT ${list}\n   FROM (${text}\n) query(${list});`;
}

function withTodaysNames(query: StoredSql, literals: readonly Edit[], reader: CatalogReader): string {
  const { node } = parse(query.text)[0];
  const edits = [...literals];
  walk(node, [], (part, commonTables) => {
    const range = part.RangeVar as RangeVar | undefined;
    if (range && (range.schemaname || !commonTables.includes(range.relname!)))
      edits.push(...relationEdit(range, query, node, reader));
    if (part.typeName) edits.push(...typeEdit(part.typeName as TypeName, query, reader));
    if (part.FuncCall) edits.push(...functionEdit(part.FuncCall as FuncCall, reader));
    const fields = (part.ColumnRef as { fields?: Node[] } | undefined)?.fields;
    // The schema in `public.t.a` would not match an alias.
    if (fields?.length === 3) edits.push({ location: (part.ColumnRef as Edit).location, tokens: 2, text: '' });
  });

  const bytes = Buffer.from(query.text);
  const tokens = scanSync(query.text).tokens.filter(({ text }) => !/^(--|\/\*)/.test(text));
  let [result, position] = ['', 0];
  for (const { location, tokens: count, text } of edits.sort((a, b) => a.location - b.location)) {
    const first = tokens.findIndex(({ start }) => start === location);
    const isOnly = text.startsWith('(') && /^only$/i.test(tokens[first - 1].text);
    result += bytes.toString('utf8', position, isOnly ? tokens[first - 1].start : location) + text;
    position = tokens[first + count - 1].end;
  }
  const end = tokens.findLast(({ text }) => text !== ';')!.end;
  return result + bytes.toString('utf8', position, end);
}

function relationEdit(range: RangeVar, { relations = [] }: StoredSql, tree: Node, reader: CatalogReader): Edit[] {
  const use = relations.find(
    ({ qualifier, name, columns }) => columns && qualifier === range.schemaname && name === range.relname,
  );
  const relation = use && reader.inventory.relation(use.oid);
  if (!relation) return [];
  let text = reader.relationName(relation);
  const list = columnsAsThen(use, tree, reader);
  if (list !== undefined) text = `(SELECT ${list} FROM ${range.inh ? '' : 'ONLY '}${text})`;
  if (!range.alias && (list !== undefined || relation.name !== use.name)) text += ` ${quoteIdentifier(use.name)}`;
  return [{ location: range.location!, tokens: range.catalogname ? 5 : range.schemaname ? 3 : 1, text }];
}

/** A select list that gives a relation the columns that it had. Undefined if the query cannot tell the difference. */
function columnsAsThen({ oid, columns = [] }: RelationUse, tree: Node, reader: CatalogReader): string | undefined {
  const now = reader.attributes(oid);
  const isKept = (
    { name, number }: { name: string; number: number },
    among: readonly { name: string; number: number }[],
  ): boolean => among.some((other) => other.name === name && other.number === number);
  const changed = [
    ...now.filter((column) => !isKept(column, columns)),
    ...columns.filter((column) => !isKept(column, now)),
  ];
  let isNoticed = false;
  walk(tree, [], (part) => {
    const name = (part.String as { sval?: string } | undefined)?.sval;
    isNoticed ||=
      'A_Star' in part || 'isNatural' in part || 'colnames' in part || changed.some((column) => column.name === name);
  });
  if (changed.length === 0 || !isNoticed) return undefined;
  return columns
    .map(({ name, number }) => {
      const current = now.find((column) => column.number === number)?.name;
      const then = quoteIdentifier(name);
      return current === name ? then : `${current === undefined ? 'NULL' : quoteIdentifier(current)} AS ${then}`;
    })
    .join(', ');
}

function typeEdit(syntax: TypeName, { types = [] }: StoredSql, reader: CatalogReader): Edit[] {
  const names = namesOf(syntax.names);
  const use = types.find(({ qualifier, name }) => qualifier === names.at(-2) && name === names.at(-1));
  return use ? [{ location: syntax.location!, tokens: 2 * names.length - 1, text: reader.formatType(use.oid)! }] : [];
}

/** An extension's function is in the extension's schema. */
function functionEdit({ funcname, location }: FuncCall, reader: CatalogReader): Edit[] {
  const names = namesOf(funcname);
  const name = names[names.length - 1];
  return extensionWith(name)
    ? [{ location: location!, tokens: 2 * names.length - 1, text: reader.functionName(name) }]
    : [];
}

/** The name of an object, the label of an enum and the time `'now'` are written as what they meant then. */
function literalEdit(location: number, type: SqlType, value: Value, reader: CatalogReader): Edit[] {
  if (!type.enumeration && !namesObjects(type) && definitionOf(elementOf(type) ?? type).category !== 'D') return [];
  return [{ location, tokens: 1, text: quoteText(definitionOf(type).format(value, reader.context.environment)) }];
}
