/**
 * Finds the stretches of an index that hold a scan's rows in the order that is wanted.
 *
 *   where tenant in (1, 2) and (day, id) > (5, 70) order by day, id        index (tenant, day, id)
 *
 *   route of tenant 1    (1, 5, 70 …)  then  (1, 6 …)
 *   route of tenant 2    (2, 5, 70 …)  then  (2, 6 …)
 *
 * Each route is in order by itself, so the first rows of the whole are among the first rows of the routes.
 */
import type { KeyRange } from '../../../index/layout.js';
import { compareCells, type Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import { evaluateConstant, type Frame } from '../../evaluate/compile-scalar.js';
import type { Comparison, StoredColumn } from '../../plan/logical.js';
import type { FirstRows, RowBound, TableScan } from '../../plan/physical.js';
import { cellRange, cellSetOf, narrowed, type CellSet } from './cell-set.js';
import { isPoint, type Restrictions } from './index-keys.js';

const MOST_ROUTES = 64;
const ALL_CELLS: CellSet = { ranges: [cellRange(null, true, null, true)], hasNull: true, exact: true };

export interface IndexOrder {
  readonly index: IndexDefinition;
  readonly descending: boolean;
  readonly routes: readonly (readonly KeyRange[])[];
  /** How many rows of each route are needed. */
  readonly wanted: number;
  /** Set if the index gives only the start of the order: rows that equal the last one in these are needed too. */
  readonly ties: readonly StoredColumn[] | undefined;
}

/** By the index that gives most of the order, and among those by the one with the longest fixed prefix. */
export function indexOrderOf(
  first: FirstRows,
  scan: TableScan,
  known: Restrictions,
  frame: Frame,
): IndexOrder | undefined {
  const wanted = wantedRows(first, frame);
  let best: Fit | undefined;
  for (const index of wanted === undefined ? [] : scan.table.indices) {
    const fit = index.kind === 'paged' ? undefined : fitOf(index, first, scan, known);
    if (fit && (!best || (best.unordered - fit.unordered || fit.fixed - best.fixed) > 0)) best = fit;
  }
  if (!best) return undefined;
  const { index, prefixes, fixed, keys, unordered } = best;
  const stretches = stretchesOf(index.slots.slice(fixed), keys[0], first.bounds, known, frame);
  return {
    index,
    descending: keys[0].descending,
    routes: prefixes.map((start) => stretches.map(({ prefix, range }) => ({ prefix: [...start, ...prefix], range }))),
    wanted: wanted!,
    ties: unordered > 0 ? keys.map((key) => key.column) : undefined,
  };
}

/** Undefined for no limit, and for a faulty one, which is the limit's to report. */
function wantedRows({ count, offset }: FirstRows, frame: Frame): number | undefined {
  try {
    const [rows, skipped] = [evaluateConstant(count, frame), Number(offset ? evaluateConstant(offset, frame) : 0)];
    return rows === null || Number(rows) < 0 || skipped < 0 ? undefined : Math.max(1, Number(rows) + skipped);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

interface Fit {
  readonly index: IndexDefinition;
  /** How many leading columns the conditions fix, and to which cells. */
  readonly fixed: number;
  readonly prefixes: readonly (readonly Cell[])[];
  /** The keys of the order that the index's next columns give, and how many more the order has. */
  readonly keys: FirstRows['order'];
  readonly unordered: number;
}

function fitOf(index: IndexDefinition, first: FirstRows, scan: TableScan, known: Restrictions): Fit | undefined {
  const { slots } = index;
  let { order } = first;
  let prefixes: Cell[][] = [[]];
  let fixed = 0;
  for (; fixed < slots.length - 1; fixed++) {
    const slot = slots[fixed];
    const points = pointsOf(slot, known);
    const rest = order.filter(({ column }) => column.slot !== slot);
    if (!points || prefixes.length * points.length > MOST_ROUTES || rest.length === 0) break;
    prefixes = prefixes.flatMap((prefix) => points.map((point) => [...prefix, point]));
    order = rest;
  }
  order = order.filter(({ column }) => column.slot === slots[fixed] || pointsOf(column.slot, known)?.length !== 1);
  let given = 0;
  for (const { column, descending, nullsFirst } of order) {
    if (column.slot !== slots[fixed + given] || descending !== order[0].descending) break;
    // Only the NULLs of the first key are a stretch of their own, which can go to either end.
    const isNullable = !scan.table.columns.find(({ slot }) => slot === column.slot)?.notNull;
    if (given > 0 && nullsFirst !== descending && isNullable) break;
    given++;
    // Equal values with different cells lie side by side, but each with its own run of the later columns.
    if (!known.codecOf(column.slot).exact) break;
  }
  if (given === 0) return undefined;
  const unordered = order.length - given + Number(!first.isWholeOrder);
  return { index, fixed, prefixes, keys: order.slice(0, given), unordered };
}

function pointsOf(slot: number, known: Restrictions): Cell[] | undefined {
  const cells = known.cellsOf(slot);
  if (!cells?.ranges.every((range) => isPoint(known.codecOf(slot).physical, range))) return undefined;
  return [...cells.ranges.map((range) => range.low), ...(cells.hasNull ? [null] : [])];
}

/** Over the index's columns after the fixed ones. They do not overlap, and may hold rows that fail the conditions. */
function stretchesOf(
  slots: readonly number[],
  { descending, nullsFirst }: FirstRows['order'][number],
  bounds: readonly RowBound[],
  known: Restrictions,
  frame: Frame,
): KeyRange[] {
  const type = known.codecOf(slots[0]).physical;
  const compared = ({ column, value }: RowBound['fields'][number], operator: Comparison): CellSet | undefined =>
    cellSetOf({ kind: 'compare', operator, value }, known.codecOf(column.slot), frame);
  let cells = known.cellsOf(slots[0]) ?? ALL_CELLS;
  let start: KeyRange[] = [];
  for (const { isLower, fields } of bounds.filter((bound) => bound.fields[0].column.slot === slots[0])) {
    const [beyond, from] = isLower ? (['>', '>='] as const) : (['<', '<='] as const);
    // A bound at the near end is entered field by field, for as long as the fields are the index's and have one cell.
    const seeks = isLower !== descending && start.length === 0;
    const prefix: Cell[] = [];
    const stretches: KeyRange[] = [];
    for (const [place, field] of fields.entries()) {
      const equal = compared(field, '=')?.ranges[0];
      const next = fields[place + 1];
      const isFollowed = seeks && next && next.column.slot === slots[place + 1] && compared(next, from);
      const goesOn = isFollowed && equal && isPoint(known.codecOf(field.column.slot).physical, equal);
      const passing = compared(field, goesOn ? beyond : from) ?? ALL_CELLS;
      if (place === 0) cells = narrowed(type, cells, passing);
      else stretches.unshift(...passing.ranges.map((range) => ({ prefix: [...prefix], range })));
      if (!goesOn) break;
      prefix.push(equal.low);
    }
    if (seeks) start = stretches;
  }
  const ranges = cells.ranges
    .toSorted((a, b) => (a.low === null ? -1 : b.low === null ? 1 : compareCells(type, a.low, b.low)))
    .filter(
      ({ low }, place, all) =>
        place === 0 || all[place - 1].low === null || compareCells(type, all[place - 1].low, low) !== 0,
    )
    .map((range): KeyRange => ({ prefix: [], range }));
  const values = [...start, ...(descending ? ranges.reverse() : ranges)];
  const nulls = cells.hasNull ? [{ prefix: [null] }] : [];
  return nullsFirst ? [...nulls, ...values] : [...values, ...nulls];
}
