import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import type { Rows } from '../answers.js';
import { timeRepeatedly, type Timing } from '../measure.js';

/** An in-memory DuckDB inside this process: it pays for no socket and no log. */
export class DuckDb {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open(threads: number): Promise<DuckDb> {
    const instance = await DuckDBInstance.create(':memory:', { threads: String(threads) });
    return new DuckDb(instance, await instance.connect());
  }

  async query(sql: string): Promise<void> {
    await this.connection.run(sql);
  }

  async load(table: string, file: string): Promise<void> {
    const format = `delimiter '|', header false, nullstr '\\N', quote '', auto_detect false`;
    await this.query(`copy ${table} from '${file.replaceAll("'", "''")}' (${format})`);
  }

  /** Turning the result into JavaScript values is left out of the time. */
  async time(sql: string, repeats: number): Promise<Timing<Rows>> {
    const timing = await timeRepeatedly(repeats, () => this.connection.run(sql));
    const rows = await timing.result.getRows();
    return { ...timing, result: rows.map((row) => row.map((value) => (value === null ? null : String(value)))) };
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
  }
}
