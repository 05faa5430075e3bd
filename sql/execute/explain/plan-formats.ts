/** The forms in which EXPLAIN gives a plan. */

export interface Estimate {
  readonly startupCost: number;
  readonly totalCost: number;
  readonly rows: number;
  /** Of a row, in bytes. */
  readonly width: number;
}

/** One operator, and all below it. */
export interface ExplainedNode {
  readonly heading: string;
  /** What only the JSON form spells out, such as the table behind a heading. */
  readonly properties?: Readonly<Record<string, string>>;
  readonly estimate: Estimate;
  readonly actual?: { readonly rows: number; readonly milliseconds?: number };
  readonly details: readonly (readonly [label: string, text: string])[];
  /** A subquery has a label. */
  readonly children: readonly { readonly label?: string; readonly node: ExplainedNode }[];
}

export interface Shown {
  readonly costs: boolean;
  readonly timing: boolean;
}

export function planLines(node: ExplainedNode, shown: Shown, indent = '', arrow = ''): string[] {
  const { heading, estimate, actual, details, children } = node;
  let line = `${indent}${arrow}${heading}`;
  const costs = `${estimate.startupCost.toFixed(2)}..${estimate.totalCost.toFixed(2)}`;
  if (shown.costs) line += `  (cost=${costs} rows=${estimate.rows} width=${estimate.width})`;
  const time = shown.timing && actual?.milliseconds !== undefined ? ` time=${actual.milliseconds.toFixed(3)} ms` : '';
  if (actual)
    line += actual.milliseconds === undefined ? ` (rows=${actual.rows})` : ` (actual rows=${actual.rows}${time})`;
  const inner = `${indent}${' '.repeat(arrow.length + 2)}`;
  return [
    line,
    ...details.map(([label, text]) => `${inner}${label}: ${text}`),
    ...children.flatMap(({ label, node: child }) =>
      label
        ? [`${inner}${label}`, ...planLines(child, shown, `${inner}  `, '->  ')]
        : planLines(child, shown, inner, '->  '),
    ),
  ];
}

/** With PostgreSQL's keys, where it has one for the same thing. */
export function planObject(node: ExplainedNode, shown: Shown, label?: string): object {
  const { heading, properties, estimate, actual, details, children } = node;
  const milliseconds = shown.timing ? actual?.milliseconds : undefined;
  return {
    'Node Type': heading,
    ...properties,
    'Subplan Name': label,
    ...(shown.costs && {
      'Startup Cost': Number(estimate.startupCost.toFixed(2)),
      'Total Cost': Number(estimate.totalCost.toFixed(2)),
      'Plan Rows': estimate.rows,
      'Plan Width': estimate.width,
    }),
    'Actual Total Time': milliseconds && Number(milliseconds.toFixed(3)),
    'Actual Rows': actual?.rows,
    ...Object.fromEntries(details),
    Plans: children.length > 0 ? children.map((child) => planObject(child.node, shown, child.label)) : undefined,
  };
}
