import type pg from 'pg';
import { counted } from '../../sql/files/csv/file-problem.js';
import type { RowBatch } from '../../sql/files/csv/row-converter.js';
import { PlanChanged } from '../../sql/files/csv/text-table.js';
import { quoteIdentifier } from '../../sql/types/identifiers.js';
import { messageOf } from './connect.js';
import { copyIn, refusedRow } from './copy-in.js';
import type { NamedTable } from './find-table.js';
import { RejectsFile } from './rejects-file.js';
import type { RowSource } from './row-source.js';
import { siftBatch } from './sift-batch.js';

/** Large enough that the server builds a main from each, and small enough to send again. */
const SIFTED_BYTES = 8 << 20;

export interface Load {
  readonly source: RowSource;
  readonly fileNames: readonly string[];
  readonly table: NamedTable;
  /** Absent in a dry run. */
  readonly client: pg.Client | undefined;
  readonly rejectsPath: string | undefined;
}

export function createTableSql({ source, table }: Pick<Load, 'source' | 'table'>): string {
  const columns = source.columns().map(({ name, type }) => `${quoteIdentifier(name)} ${type}`);
  return `create table ${table.sql} (${columns.join(', ')})`;
}

/** Creates the table if need be and loads all files, in one transaction, which starts over if a type widens. */
export class Loader {
  rows = 0;
  rejected = 0;
  private rejects: RejectsFile | undefined;

  constructor(private readonly load: Load) {}

  async run(): Promise<void> {
    const { client, table, rejectsPath, fileNames } = this.load;
    this.rows = this.rejected = 0;
    this.rejects = client && rejectsPath !== undefined ? await RejectsFile.create(rejectsPath) : undefined;
    try {
      // A constraint that waited for the commit could no longer be laid to one row.
      await client?.query(this.rejects ? 'begin; set constraints all immediate' : 'begin');
      if (!table.columns) await client?.query(createTableSql(this.load));
      for (const file of fileNames.keys()) await this.loadFile(file);
      await this.rejects?.output.flush();
      await client?.query('commit');
    } catch (error) {
      await this.rejects?.output.abandon();
      if (!(error instanceof PlanChanged)) throw error;
      await client?.query('rollback');
      return this.run();
    }
    await this.rejects?.output.finish();
  }

  private async loadFile(file: number): Promise<void> {
    const { client, source, table, fileNames } = this.load;
    const columns = source.columnsOf(file).map(quoteIdentifier);
    const sql = `copy ${table.sql} (${columns.join(', ')}) from stdin`;
    if (!client || columns.length === 0) {
      for await (const batch of source.batches(file)) {
        if (columns.length === 0 && batch.rowCount > 0) throw new Error(`${fileNames[file]} has no columns to import`);
        await this.account(file, batch);
      }
    } else if (this.rejects) {
      for await (const batch of source.batches(file, SIFTED_BYTES)) {
        const refused = await siftBatch(client, sql, batch);
        await this.account(file, {
          ...batch,
          rowCount: batch.rowCount - refused.length,
          bad: batch.bad.concat(refused),
        });
      }
    } else {
      await copyIn(client, sql, this.pieces(file)).catch(async (error) => {
        if (!('severity' in error)) throw error;
        const line = await this.lineOf(file, refusedRow(error));
        if (line !== undefined) throw this.badRow(file, line, messageOf(error));
        throw new Error(`${fileNames[file]}: ${messageOf(error)}`);
      });
    }
  }

  private async *pieces(file: number): AsyncGenerator<Buffer> {
    for await (const batch of this.load.source.batches(file)) {
      await this.account(file, batch);
      yield batch.copy;
    }
  }

  private async account(file: number, { bad, rowCount }: RowBatch): Promise<void> {
    if (bad.length > 0 && this.load.rejectsPath === undefined) throw this.badRow(file, bad[0].line, bad[0].reason);
    await this.rejects?.add(this.load.fileNames[file], bad);
    this.rows += rowCount;
    this.rejected += bad.length;
  }

  /** Reads the file again, which costs nothing while all goes well. */
  private async lineOf(file: number, row: number | undefined): Promise<number | undefined> {
    if (row === undefined) return undefined;
    for await (const batch of this.load.source.batches(file)) {
      if (row < batch.rowCount) return batch.source(row).line;
      row -= batch.rowCount;
    }
    return undefined;
  }

  private badRow(file: number, line: number, reason: string): Error {
    const { fileNames, source } = this.load;
    const outcome = 'Nothing was imported; --rejects FILE sets bad rows aside';
    return new Error(`${fileNames[file]}, ${source.unit} ${line}: ${reason.replace(/\.$/, '')}. ${outcome}`);
  }

  summary(): string {
    const { client, table, rejectsPath } = this.load;
    const into = `${counted(this.rows, 'row')} into ${table.columns ? '' : 'the new table '}${table.sql}`;
    const aside = this.rejected > 0 ? `, and set ${counted(this.rejected, 'row')} aside in ${rejectsPath}` : '';
    return client ? `Imported ${into}${aside}.` : `Dry run: would import ${into}${aside}.`;
  }
}
