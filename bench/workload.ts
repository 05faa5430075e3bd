/** Data and queries on which Alluvium is compared with DuckDB. Both get the very same SQL. */
export interface Workload {
  readonly name: string;
  /** Raise it when the data changes, so that cached files are not used again. */
  readonly version: number;
  /** Each table's column list. */
  readonly tables: Readonly<Record<string, string>>;
  title(scale: number): string;
  /** Writes `TABLE.tbl` for each table: COPY's text format, with a bar between fields. */
  generate(folder: string, scale: number): void;
  /** Run on DuckDB first, to give it the functions that it knows under other names. */
  readonly duckDbMacros?: string;
  /** Each begins with a comment that names it, and has a total order. */
  queries(scale: number): readonly string[];
  /**
   * For each table, what follows SET in an update of 5% of its rows, spread over all blocks. A workload that has
   * these is measured in full: also the load beside PostgreSQL, a restart, and the queries on unmerged rows.
   */
  readonly updates?: Readonly<Record<string, string>>;
}
