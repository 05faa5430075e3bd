import { ANY_COMPATIBLE, ANY_ELEMENT, BIGINT, DOUBLE, INTEGER, type SqlType } from '../types/sql-type.js';
import type { WindowFunction } from './definition.js';

function signature(name: string, parameters: readonly SqlType[], returns: SqlType): WindowFunction {
  return { kind: 'window', name, parameters, returns };
}

export const WINDOW_FUNCTIONS: readonly WindowFunction[] = [
  ...['row_number', 'rank', 'dense_rank'].map((name) => signature(name, [], BIGINT)),
  ...['percent_rank', 'cume_dist'].map((name) => signature(name, [], DOUBLE)),
  signature('ntile', [INTEGER], INTEGER),
  ...['lag', 'lead', 'first_value', 'last_value'].map((name) => signature(name, [ANY_ELEMENT], ANY_ELEMENT)),
  ...['lag', 'lead', 'nth_value'].map((name) => signature(name, [ANY_ELEMENT, INTEGER], ANY_ELEMENT)),
  ...['lag', 'lead'].map((name) => signature(name, [ANY_COMPATIBLE, INTEGER, ANY_COMPATIBLE], ANY_COMPATIBLE)),
];
