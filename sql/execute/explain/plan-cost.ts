/**
 * Costs for EXPLAIN, in PostgreSQL's units, where 0.01 is about one row handled. The planner here never reads them.
 * They are for programs that parse EXPLAIN, such as postgres_fdw, which weighs them against doing the work itself.
 */
import { outputOf } from '../../plan/columns.js';
import type { Relation } from '../../plan/logical.js';
import { definitionOf } from '../../types/registry.js';
import type { Estimate } from './plan-formats.js';

/** To test a packed value, to pass a row through an operator, and to fetch one by its position. */
const SCANNED_ROW = 0.0002;
const HANDLED_ROW = 0.002;
const FETCHED_ROW = 0.02;
const VARIABLE_WIDTH = 32;
/** They give no row before they have read all. */
const BLOCKING = new Set<Relation['kind']>(['aggregate', 'sort', 'window']);

export function scanEstimate(relation: Relation, rows: number, storedRows: number, isIndexed: boolean): Estimate {
  const scanning = storedRows * SCANNED_ROW + rows * HANDLED_ROW;
  const totalCost = isIndexed ? Math.min(scanning, rows * FETCHED_ROW) : scanning;
  return { rows, width: widthOf(relation), startupCost: 0, totalCost };
}

export function operatorEstimate(relation: Relation, rows: number, inputs: readonly Estimate[]): Estimate {
  const sum = (field: keyof Estimate): number => inputs.reduce((total, input) => total + input[field], 0);
  const width = widthOf(relation);
  const startupCost = sum('startupCost');
  if (relation.kind === 'limit') {
    const share = Math.min(1, rows / sum('rows'));
    return { rows, width, startupCost, totalCost: startupCost + share * (sum('totalCost') - startupCost) };
  }
  const passes = relation.kind === 'sort' ? Math.max(1, Math.log2(rows) / 4) : 1;
  const totalCost = sum('totalCost') + passes * Math.max(rows, sum('rows')) * HANDLED_ROW;
  return { rows, width, startupCost: BLOCKING.has(relation.kind) ? totalCost : startupCost, totalCost };
}

function widthOf(relation: Relation): number {
  const lengths = outputOf(relation).map(({ type }) => definitionOf(type).length);
  return lengths.reduce((total, length) => total + (length > 0 ? length : VARIABLE_WIDTH), 0);
}
