/** The rows of a part that have not been ruled out. */
export class WantedRows {
  /** Ascending ranges that do not touch, each as its start and its end. */
  private edges: number[];
  count: number;

  constructor(rows: number) {
    this.edges = [0, rows];
    this.count = rows;
  }

  /** Returns how many of the rows [from, to) were still wanted. */
  remove(from: number, to: number): number {
    const kept: number[] = [];
    let removed = 0;
    for (let at = 0; at < this.edges.length; at += 2) {
      const [start, end] = [this.edges[at], this.edges[at + 1]];
      const overlap = Math.min(end, to) - Math.max(start, from);
      if (overlap <= 0) kept.push(start, end);
      else {
        removed += overlap;
        if (start < from) kept.push(start, from);
        if (to < end) kept.push(to, end);
      }
    }
    this.edges = kept;
    this.count -= removed;
    return removed;
  }

  /** Those within [from, to), as runs that cross no multiple of `length`. */
  *runs(from: number, to: number, length: number): Generator<{ first: number; length: number }> {
    for (let at = 0; at < this.edges.length; at += 2) {
      const last = Math.min(to, this.edges[at + 1]);
      for (let first = Math.max(from, this.edges[at]), end; first < last; first = end) {
        end = Math.min(last, first - (first % length) + length);
        yield { first, length: end - first };
      }
    }
  }
}
