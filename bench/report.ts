// Results go to standard output as Markdown, so that they can be pasted into the docs.

export function section(title: string, method: string): void {
  console.log(`\n## ${title}\n\n${method}`);
}

/** The first column is a label, and the others are aligned as numbers. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((name, column) => Math.max(4, name.length, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  console.log();
  for (const cells of [header, rule, ...rows]) {
    const padded = cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])));
    console.log(`| ${padded.join(' | ')} |`);
  }
}

export function progress(text: string): void {
  console.error(`[${process.uptime().toFixed(0).padStart(3)} s] ${text}`);
}

/** A wrong answer or an error fails the run. A loss to the peer does not. */
export function fault(text: string): void {
  console.log(`\n**FAILED** ${text}`);
  process.exitCode = 1;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** About three significant digits. NaN stands for a measurement that failed. */
export function figure(value: number): string {
  if (Number.isNaN(value)) return 'failed';
  return value >= 100 ? Math.round(value).toLocaleString('en-US') : value.toFixed(value >= 10 ? 1 : 2);
}

/** The cells for Alluvium, the peer and their ratio. */
export function versus(ours: number, theirs: number): string[] {
  return [figure(ours), figure(theirs), figure(ours / theirs)];
}

export function megabytes(bytes: number): string {
  return figure(bytes / 1e6);
}
