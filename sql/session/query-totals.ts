/** The upper bounds of the latency histogram, in milliseconds. */
export const LATENCY_BOUNDS = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1e3, 2500, 5e3, 1e4, 6e4];

/** What the queries of all sessions add up to since the start. Plain numbers, as every query pays for them. */
export class QueryTotals {
  /** The queries up to each bound and above the one before. The last has those above all bounds. */
  readonly buckets = new Float64Array(LATENCY_BOUNDS.length + 1);
  milliseconds = 0;
  slow = 0;
  /** By SQLSTATE. */
  readonly errors = new Map<string, number>();

  add(milliseconds: number): void {
    let bucket = 0;
    while (bucket < LATENCY_BOUNDS.length && milliseconds > LATENCY_BOUNDS[bucket]) bucket++;
    this.buckets[bucket]++;
    this.milliseconds += milliseconds;
  }

  addError(code: string): void {
    this.errors.set(code, (this.errors.get(code) ?? 0) + 1);
  }
}
