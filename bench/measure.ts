export function percentile(values: readonly number[], fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = (sorted.length - 1) * fraction;
  return (sorted[Math.floor(position)] + sorted[Math.ceil(position)]) / 2;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export interface Timing<Result> {
  /** Of the last run. */
  readonly result: Result;
  /** Milliseconds of the warm-up, and the median of the runs after it. */
  readonly first: number;
  readonly median: number;
}

export async function timeRepeatedly<Result>(repeats: number, work: () => Promise<Result>): Promise<Timing<Result>> {
  const times: number[] = [];
  for (;;) {
    const start = performance.now();
    const result = await work();
    times.push(performance.now() - start);
    if (times.length > repeats) return { result, first: times[0], median: median(times.slice(1)) };
  }
}
