import type { QueryResult } from '../../../client/index.js';
import { cellText, isNumberType } from './format.js';

export interface ChartData {
  readonly axis: 'time' | 'number' | 'category';
  readonly axisName: string;
  /** Ascending: seconds since 1970, numbers, or places in `labels`. */
  readonly xs: number[];
  readonly labels: string[];
  readonly series: { readonly name: string; readonly values: (number | null)[] }[];
}

const MOST_SERIES = 12;

/** The first column is the x axis, and each later number column a series, split by the values of all other columns. */
export function chartData({ columns, rows }: QueryResult<unknown[]>, asCategories: boolean): ChartData {
  const places = columns.map((_column, place) => place).slice(columns.length > 1 ? 1 : 0);
  const measures = places.filter((place) => isNumberType(columns[place].type));
  const splitters = places.filter((place) => !measures.includes(place));
  const { name: axisName, type } = columns[0];
  const isTime = /^(date|timestamp)/.test(type);
  const axis =
    asCategories || columns.length === 1 ? 'category' : isTime ? 'time' : isNumberType(type) ? 'number' : 'category';

  const labels = new Map<string, number>();
  const points = new Map<string, Map<number, number>>();
  const xs = new Set<number>();
  for (const row of rows) {
    const text = cellText(row[0]);
    if (axis === 'category' && !labels.has(text)) labels.set(text, labels.size);
    const x = axis === 'category' ? labels.get(text)! : axis === 'time' ? secondsOf(text) : Number(text);
    if (!Number.isFinite(x)) continue;
    xs.add(x);
    for (const measure of measures) {
      const parts = splitters.map((place) => cellText(row[place]));
      const name = (parts.length > 0 && measures.length === 1 ? parts : [...parts, columns[measure].name]).join(' ');
      if (!points.has(name) && points.size < MOST_SERIES) points.set(name, new Map());
      const y = Number(row[measure] ?? NaN);
      if (Number.isFinite(y)) points.get(name)?.set(x, y);
    }
  }
  const sorted = [...xs].sort((a, b) => a - b);
  const names = splitters.length > 0 ? [...points.keys()].sort() : [...points.keys()];
  const series = names.map((name) => ({ name, values: sorted.map((x) => points.get(name)!.get(x) ?? null) }));
  return { axis, axisName, xs: sorted, labels: [...labels.keys()], series };
}

/** A date or a timestamp without a zone counts as local time, so that the axis shows it as it is written. */
function secondsOf(text: string): number {
  const iso = text.includes(' ') ? text.replace(' ', 'T').replace(/([+-]\d\d)$/, '$1:00') : `${text}T00:00`;
  return Date.parse(iso) / 1000;
}
