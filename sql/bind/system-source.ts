// System tables in FROM. Their rows are computed before the statement runs, so it pays to ask for few columns.
import type { SystemTableDefinition } from '../catalog/definitions.js';
import type { Column, Relation } from '../plan/logical.js';
import { OID, XID } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import type { BoundBody } from './bound-statement.js';
import type { Source } from './scope.js';
import { forEachPart } from './traverse.js';

type Input = Relation & { kind: 'input' };

const SYSTEM_COLUMNS = [
  { name: 'tableoid', type: OID },
  { name: 'xmin', type: XID },
];

export function systemSource(binder: Binder, table: SystemTableDefinition, name: string): Source {
  const index = binder.inputs.push({ kind: 'system', table, columns: [] }) - 1;
  const relation = binder.readInput(index, table.name, [
    ...table.columns,
    ...(table.hasSystemColumns ? SYSTEM_COLUMNS : []),
  ]);
  return {
    kind: 'view',
    name,
    relation,
    columns: relation.columns.slice(0, table.columns.length),
    hidden: relation.columns.slice(table.columns.length),
    origins: table.columns.map((_, place) => ({ tableOid: table.oid, columnNumber: place + 1 })),
  };
}

/** Once the whole statement is bound, cuts each read of a system table down to the columns that are referred to. */
export function narrowSystemReads({ inputs }: Binder, body: BoundBody): void {
  if (!inputs.some(({ kind }) => kind === 'system')) return;
  const used = new Set<unknown>();
  const reads = new Set<Input>();
  forEachPart([body, inputs], (part) => {
    if (part.kind === 'column') used.add(part.id);
    if (part.kind === 'input') reads.add(part as Input);
  });
  for (const [index, input] of inputs.entries()) {
    const copies = [...reads].filter((read) => read.index === index);
    if (input.kind !== 'system' || copies.length === 0) continue;
    const names = new Set(
      copies.flatMap(({ columns }) => columns.flatMap(({ id, name }) => (used.has(id) ? name : []))),
    );
    for (const read of copies)
      (read as { columns: readonly Column[] }).columns = read.columns.filter(({ name }) => names.has(name));
    inputs[index] = { ...input, columns: copies[0].columns.map(({ name }) => name) };
  }
}
