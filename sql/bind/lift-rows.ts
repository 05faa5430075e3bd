/**
 * Keeps the tree of a long INSERT … VALUES small. Most rows differ from an earlier one in their literals alone, so the
 * parser gets a text in which they are blank, and everything else is where it was:
 *
 *   insert into t values (1, 'a'), (2, 'b'), (3, null), (4, 'd'::text), (5, 'e') returning *
 *   insert into t values (1, 'a')          , (3, null), (4, 'd'::text)           returning *
 *
 * Each form of cell is then bound once, and the literals are read from the text when the statement runs. If the
 * parser finds anything but what the scan expected, the whole text is parsed as it is.
 */
import type { Node, SelectStmt, TypeName } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import { unwrapAll } from './parse-tree.js';
import { parse, type ParsedStatement } from './parse.js';
import { scanValuesLists, type CellKind, type ScannedList } from './scan-values.js';

export interface CellForm {
  readonly kind: CellKind;
  /** The first cell of this form. */
  readonly node: Node;
  readonly cast?: TypeName;
}

export interface LiftedRows {
  readonly forms: readonly (readonly CellForm[])[];
  /** As in `ScannedList`. */
  readonly cells: Int32Array;
}

/** A VALUES list whose `valuesLists` is just the first of the `lifted` rows. */
export type LiftedValues = SelectStmt & { lifted?: LiftedRows };

/** Shorter texts have too few rows to gain from it. */
const SHORTEST_TEXT = 1024;

/** The query of an INSERT. */
export function valuesOf(node: Node): LiftedValues | undefined {
  const source = 'InsertStmt' in node ? node.InsertStmt.selectStmt : undefined;
  return source && 'SelectStmt' in source ? source.SelectStmt : undefined;
}

/** Only then does each value go straight to its column's type, and may be DEFAULT. */
export function isPlainValues({
  valuesLists,
  sortClause,
  limitCount,
  limitOffset,
  lockingClause,
  withClause,
}: SelectStmt): boolean {
  return valuesLists !== undefined && !(sortClause ?? limitCount ?? limitOffset ?? lockingClause ?? withClause);
}

/** As `parse`. */
export function parseLiftingRows(text: string): ParsedStatement[] {
  const lists = text.length < SHORTEST_TEXT ? [] : scanValuesLists(text);
  return (lists.length > 0 && parseWithout(lists, text)) || parse(text);
}

function parseWithout(lists: readonly ScannedList[], text: string): ParsedStatement[] | undefined {
  let [blanked, copied, bytes] = ['', 0, 0];
  const advance = (to: number, isKept: boolean): void => {
    const piece = text.slice(copied, (copied = to));
    const size = Buffer.byteLength(piece);
    blanked += isKept ? piece : ' '.repeat(size);
    bytes += size;
  };
  const starts = lists.map(({ start, samples, end }) => {
    advance(start, true);
    const location = bytes;
    for (const [from, to] of samples) {
      advance(from, false);
      advance(to, true);
    }
    advance(end, false);
    return location;
  });
  advance(text.length, true);

  let nodes: Node[];
  try {
    nodes = parse(blanked).map(({ node }) => node);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
  let next = 0;
  for (const node of nodes) {
    if (next === lists.length || !('InsertStmt' in node) || node.InsertStmt.relation!.location! < starts[next])
      continue;
    if (!attach(valuesOf(node), lists[next++])) return undefined;
  }
  return next === lists.length ? nodes.map((node) => ({ node, text })) : undefined;
}

function attach(values: LiftedValues | undefined, list: ScannedList): boolean {
  if (!values || !isPlainValues(values) || values.valuesLists!.length !== list.samples.length) return false;
  const samples = unwrapAll(values.valuesLists, 'List').map(({ items }) => items!);
  if (samples.some((items) => items.length !== list.forms.length)) return false;
  let isSound = true;
  const forms = list.forms.map((column, position) =>
    column.map(({ kind, isWrapped, sample }): CellForm => {
      const node = samples[sample][position];
      if (kind === 'other') {
        // Neither can be evaluated on its own, to one value.
        isSound &&= !/"(SubLink|A_Star)":/.test(JSON.stringify(node));
        return { kind, node };
      }
      const cast = isWrapped && 'TypeCast' in node ? node.TypeCast : undefined;
      const literal = isWrapped ? cast?.arg : node;
      isSound &&= literal !== undefined && (kind === 'parameter' ? 'ParamRef' : 'A_Const') in literal;
      return { kind, node, cast: cast?.typeName };
    }),
  );
  values.valuesLists!.length = 1;
  values.lifted = { forms, cells: list.cells };
  return isSound;
}
