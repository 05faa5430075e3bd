// `read_parquet` and its kin in FROM. The files decide the columns, so the arguments must be known while binding.
import type { FuncCall, Node, RangeFunction } from 'libpg-query';
import { IMMUTABLE_FRAME } from '../evaluate/immutable-frame.js';
import { FILE_FUNCTIONS, fileSupport, type FileFunction } from '../files/file-support.js';
import type { FileCall } from '../files/file-table.js';
import type { RelationOf } from '../plan/logical.js';
import { simplify } from '../plan/optimize/simplify.js';
import { definitionOf } from '../types/registry.js';
import { BOOLEAN } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { settle } from './coerce.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import type { Scope } from './scope.js';
import { FUNCTIONS_IN_FROM } from './set-call.js';
import { addSource, type FromItem } from './source.js';
import { builtInName } from './type-name.js';

/** Undefined for any other function. */
export function bindFileSource(range: RangeFunction, scope: Scope): FromItem | undefined {
  const { binder } = scope;
  const [entry, ...others] = unwrapAll(range.functions, 'List');
  const [node] = entry.items!;
  if (!('FuncCall' in node)) return undefined;
  const name = builtInName(namesOf(node.FuncCall.funcname));
  const format = FILE_FUNCTIONS.find((own) => own === name);
  if (!format) return undefined;
  if (others.length > 0 || range.is_rowsfrom || range.ordinality || range.coldeflist) {
    throw binder.unsupported(`${format} with ROWS FROM, WITH ORDINALITY or a column definition list`, node);
  }
  const relation = relationOf(callOf(format, node.FuncCall, scope), binder, node);
  const { columns } = relation;
  return addSource(scope, { kind: 'function', name: range.alias?.aliasname ?? format, relation, columns }, range.alias);
}

function relationOf(call: FileCall, binder: Binder, node: Node): RelationOf<'file' | 'values'> {
  const recorded = binder.names.fileColumns(call);
  // A view that is only being printed needs no files, so that a dump does not depend on them.
  if (recorded && binder.context.onLiteral) {
    return { kind: 'values', columns: recorded.map(({ name, type }) => binder.column(name, type)), rows: [] };
  }
  const server = binder.context.serverFiles();
  const { FILE_FORMATS, FileTable } = fileSupport();
  const known = FILE_FORMATS[call.format].options;
  const unknown = Object.keys(call.options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const hint = known.length > 0 ? `Its options are ${known.join(', ')}.` : undefined;
    throw binder.error('42883', `${call.format} has no option "${unknown}"`, node, { hint });
  }
  const table = new FileTable(call, server, recorded);
  binder.names.noteFileColumns(call, table.columns);
  binder.files.push(table);
  const columns = table.columns.map(({ name, type }, slot) => ({ ...binder.column(name, type), slot }));
  return { kind: 'file', table, columns };
}

function callOf(format: FileFunction, { args = [], location }: FuncCall, scope: Scope): FileCall {
  const { binder } = scope;
  const textOf = (argument: Node): string => {
    const bound = simplify(settle(binder, scope.bindIn(FUNCTIONS_IN_FROM, argument)));
    if (bound.kind !== 'constant') throw binder.unsupported(`an argument of ${format} that is not constant`, argument);
    if (bound.value === null) throw binder.error('22004', `an argument of ${format} must not be null`, argument);
    if (bound.type.oid === BOOLEAN.oid) return String(bound.value);
    const definition = definitionOf(bound.type);
    if (definition.element) throw binder.unsupported(`an array as an argument of ${format}`, argument);
    return definition.format(bound.value, IMMUTABLE_FRAME.environment);
  };
  const [pattern, ...named] = args;
  if (!pattern || 'NamedArgExpr' in pattern || !named.every((argument) => 'NamedArgExpr' in argument)) {
    throw binder.error('42883', `${format} takes a file name or pattern, and then only named arguments`, location);
  }
  const options = new Map<string, string>();
  for (const { name = '', arg, location: place } of unwrapAll(named, 'NamedArgExpr')) {
    if (options.has(name)) throw binder.error('42601', `argument name "${name}" used more than once`, place);
    options.set(name, textOf(arg!));
  }
  return { format, pattern: textOf(pattern), options: Object.fromEntries(options) };
}
