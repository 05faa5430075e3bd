import { reference } from '../plan/columns.js';
import type { Column, Expression, Relation } from '../plan/logical.js';
import type { Binder } from './binder.js';
import type { BoundSelect, ResultColumn } from './bound-statement.js';
import { isUnknown, settle } from './coerce.js';

export interface Output {
  readonly name: string;
  readonly expression: Expression;
  readonly origin?: ResultColumn['origin'];
}

/**
 * A query that lacks its last projection. Its user may yet decide the types of its literals and parameters, as in
 * `INSERT … SELECT '1'` and `SELECT NULL UNION SELECT 1`.
 */
export interface OpenQuery {
  readonly input: Relation;
  readonly outputs: readonly Output[];
  /** `rowIds` are over `input`, one for each locked table. */
  readonly locking?: NonNullable<BoundSelect['locking']> & { readonly rowIds: readonly Expression[] };
}

export type Projection = Extract<Relation, { kind: 'project' }>;

export function project(binder: Binder, input: Relation, outputs: readonly Output[]): Projection {
  const columns = outputs.map(({ name, expression }) => binder.computed(name, settle(binder, expression)));
  return { kind: 'project', input, columns };
}

/** Computes the outputs into columns, except for those whose type is still open. */
export function computeOutputs(binder: Binder, input: Relation, outputs: readonly Output[]): OpenQuery {
  const typed = outputs.filter(({ expression }) => !isUnknown(expression));
  const projection = project(binder, input, typed);
  let next = 0;
  return {
    input: projection,
    outputs: outputs.map((output) =>
      isUnknown(output.expression) ? output : { ...output, expression: reference(projection.columns[next++]) },
    ),
  };
}

/** Gives the columns of a relation as they are. */
export function passThrough(input: Relation & { readonly columns: readonly Column[] }): OpenQuery {
  return { input, outputs: input.columns.map((column) => ({ name: column.name, expression: reference(column) })) };
}

export function resultColumns(outputs: readonly Output[], typed: readonly (Column | Expression)[]): ResultColumn[] {
  return outputs.map(({ name, origin }, index) => ({ name, type: typed[index].type, origin }));
}

export function closeSelect(binder: Binder, { input, outputs, locking }: OpenQuery): BoundSelect {
  const rowIds = locking?.rowIds.map((expression) => ({ name: 'row id', expression }));
  const query = project(binder, input, rowIds ? [...outputs, ...rowIds] : outputs);
  const columns = resultColumns(outputs, query.columns);
  if (!locking) return { kind: 'select', query, columns };
  const { tables, count, offset } = locking;
  return { kind: 'select', query, columns, locking: { tables, count, offset } };
}
