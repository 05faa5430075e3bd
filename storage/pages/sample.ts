/** The rows of a main that stay resident for the planner, the same in each of its page-loadable columns. */

const MOST_ROWS = 256;
const ROWS_PER_SAMPLE = 16;
const GOLDEN_RATIO = 0.618034;

export function sampleSize(rowCount: number): number {
  return Math.min(MOST_ROWS, Math.ceil(rowCount / ROWS_PER_SAMPLE));
}

/** One row of each equal stretch, at an irregular offset, so that periodic data does not fool the sample. */
export function sampledPosition(index: number, rowCount: number): number {
  return Math.floor(((index + ((index * GOLDEN_RATIO) % 1)) * rowCount) / sampleSize(rowCount));
}
