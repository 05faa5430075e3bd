/** Binds each form of cell in lifted rows once, with a column in place of its literal. */
import { reference } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import { definitionOf, withoutModifier } from '../types/registry.js';
import { BIGINT, INTEGER, NUMERIC, TEXT, type SqlType } from '../types/sql-type.js';
import { bindValues } from './assignments.js';
import type { CellReader, LiftedInput } from './bound-statement.js';
import { castTo } from './coerce.js';
import type { CellForm, LiftedRows } from './lift-rows.js';
import type { Scope } from './scope.js';
import { refuseSetCallsInValues } from './set-call.js';
import { resolveTypeName } from './type-name.js';

const NUMBER_TYPES: Readonly<Record<string, SqlType | undefined>> = {
  integer: INTEGER,
  bigint: BIGINT,
  numeric: NUMERIC,
};

/** Where the values of a row go. `undefined` stands for DEFAULT. */
export interface RowTarget {
  /** For each column of the table, the position of its value, or -1. */
  readonly positions: readonly number[];
  readonly columns: readonly { readonly type: SqlType }[];
  assigned(index: number, value: Expression | undefined): Expression;
}

export function bindLiftedRows({ forms, cells }: LiftedRows, target: RowTarget, scope: Scope): LiftedInput {
  const { binder } = scope;
  const { text } = binder.context;
  const readers: CellReader[] = [];
  const positions = target.positions.map((position) => (position < forms.length ? position : -1));

  const addReader = ({ kind, node }: CellForm, index: number, type: SqlType, cast: SqlType | undefined): number => {
    if (kind === 'other') {
      const value = target.assigned(index, bindValues([node], scope)[0]);
      refuseSetCallsInValues(scope, [[value]]);
      return readers.push({ kind, value }) - 1;
    }
    // The name of a relation, a type or the like is looked up by a cast.
    const isName = kind !== 'parameter' && definitionOf(type).name.startsWith('reg');
    const readAs = isName ? TEXT : type.enumeration ? binder.names.spelling(type) : type;
    const literal = binder.column('literal', withoutModifier(isName ? TEXT : type));
    const value = cast || isName ? castTo(binder, reference(literal), cast ?? type, node) : reference(literal);
    binder.noteSource(value, node);
    return readers.push({ kind, literal, readAs, value: target.assigned(index, value) }) - 1;
  };

  /** Each gives the reader for a cell, from the start and end of its literal. */
  const choosers = forms.map((column, position) =>
    column.map((form): ((start: number, end: number) => number) => {
      const index = positions.indexOf(position);
      const cast = form.cast && resolveTypeName(binder, form.cast);
      const wanted = cast ?? target.columns[index].type;
      if (form.kind !== 'parameter') {
        const reader = addReader(form, index, NUMBER_TYPES[form.kind] ?? wanted, cast);
        return () => reader;
      }
      const byType = new Map<number, number>();
      return (start, end) => {
        const type = binder.parameters.typeFor(Number(text.slice(start + 1, end)), wanted);
        const location = (): number => Buffer.byteLength(text.slice(0, start));
        if (!type) throw binder.error('42P02', `there is no parameter ${text.slice(start, end)}`, location());
        if (!byType.has(type.oid)) {
          byType.set(type.oid, addReader({ ...form, node: { ParamRef: { location: location() } } }, index, type, cast));
        }
        return byType.get(type.oid)!;
      };
    }),
  );
  const chosen = cells.slice();
  for (
    let at = 0, position = 0;
    at < cells.length;
    at += 3, position = position + 1 === forms.length ? 0 : position + 1
  ) {
    chosen[at] = choosers[position][cells[at]](cells[at + 1], cells[at + 2]);
  }
  const columns = positions.map((position, index) => (position < 0 ? target.assigned(index, undefined) : position));
  return { kind: 'lifted', text, width: forms.length, cells: chosen, readers, columns };
}
