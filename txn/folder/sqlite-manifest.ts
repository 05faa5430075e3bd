import { chmodSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import Database from 'better-sqlite3';
import { DatabaseError } from '../../storage/database-error.js';
import { ByteReader, ByteWriter } from '../log/bytes.js';
import { readColumns, writeColumns } from '../log/commit-record.js';
import { damaged, ioFailure, requireKnownVersion } from './folder-errors.js';
import type { Checkpoint, CheckpointedMain, Manifest } from './manifest.js';

const VERSION = 1;
const SCHEMA = `
  create table if not exists checkpoint (first_segment integer, last_table_id integer, checksum integer);
  create table if not exists entries (key text, value text);
  create table if not exists tables (id integer, columns blob, indices text);
  create table if not exists mains (table_id integer, file integer, hidden blob);
  pragma user_version = ${VERSION};`;

interface Rows {
  entries: [key: string, value: string][];
  tables: [id: number, columns: Buffer, indices: string][];
  mains: [tableId: number, file: number, hidden: Uint8Array | null][];
}

/** SQLite gives the atomic switch, and a lock that ends with the process. It has no checksums, so one is added. */
export class SqliteManifest implements Manifest {
  private readonly database: Database.Database;

  constructor(private readonly path: string) {
    try {
      this.database = new Database(path, { timeout: 0 });
    } catch (error) {
      throw this.explain('open', error);
    }
    try {
      this.database.exec('pragma locking_mode = exclusive; pragma synchronous = extra; pragma fullfsync = on');
      this.database.exec('pragma journal_mode = truncate');
      chmodSync(path, 0o600);
      this.database.exec('begin exclusive; commit');
    } catch (error) {
      this.database.close();
      throw this.explain('open', error);
    }
  }

  read(): Checkpoint | undefined {
    try {
      const version = this.database.pragma('user_version', { simple: true }) as number;
      requireKnownVersion(this.path, version, VERSION);
      if (version === 0) return undefined;
      const all = <Row>(table: string): Row[] =>
        this.database.prepare(`select * from ${table} order by rowid`).raw().all() as Row[];
      const [[firstSegment, lastTableId, checksum] = []] = all<number[]>('checkpoint');
      const rows: Rows = { entries: all('entries'), tables: all('tables'), mains: all('mains') };
      if (checksum !== checksumOf([firstSegment, lastTableId], rows)) throw damaged(this.path, 'it fails its checksum');
      const mains = new Map(rows.tables.map(([id]) => [id, [] as CheckpointedMain[]]));
      for (const [id, file, hidden] of rows.mains) mains.get(id)!.push({ file, hidden: hidden ?? undefined });
      const tables = rows.tables.map(([id, columns, indices]) => ({
        id,
        layout: { columns: readColumns(new ByteReader(columns)), indices: JSON.parse(indices) },
        mains: mains.get(id)!,
      }));
      return { firstSegment: firstSegment!, lastTableId: lastTableId!, entries: new Map(rows.entries), tables };
    } catch (error) {
      throw this.explain('read', error);
    }
  }

  write({ firstSegment, lastTableId, entries, tables }: Checkpoint): void {
    // Text that is not well formed would otherwise come back different from what the checksum covered.
    const clean = (text: string): string => Buffer.from(text).toString();
    const out = new ByteWriter();
    const rows: Rows = {
      entries: [...entries].map(([key, value]) => [clean(key), clean(value)]),
      tables: tables.map(({ id, layout }) => {
        out.clear();
        writeColumns(out, layout.columns);
        return [id, Buffer.from(out.written()), JSON.stringify(layout.indices)];
      }),
      mains: tables.flatMap(({ id, mains }) =>
        mains.map(({ file, hidden }): Rows['mains'][0] => [id, file, hidden ?? null]),
      ),
    };
    const checkpoint = [[firstSegment, lastTableId, checksumOf([firstSegment, lastTableId], rows)]];
    try {
      this.database.transaction(() => {
        this.database.exec(SCHEMA);
        for (const [table, values] of Object.entries<unknown[][]>({ checkpoint, ...rows })) {
          this.database.exec(`delete from ${table}`);
          if (values.length === 0) continue;
          const insert = this.database.prepare(`insert into ${table} values (${values[0].map(() => '?').join()})`);
          for (const row of values) insert.run(row);
        }
      })();
    } catch (error) {
      throw this.explain('write to', error);
    }
  }

  close(): void {
    this.database.close();
  }

  private explain(action: string, error: unknown): DatabaseError {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code.startsWith('SQLITE_BUSY')) {
      return new DatabaseError('55006', `data folder "${dirname(this.path)}" is in use by another server`);
    }
    return /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(code)
      ? damaged(this.path, message)
      : ioFailure(action, this.path, error);
  }
}

function checksumOf(head: unknown[], { entries, tables, mains }: Rows): number {
  let checksum = 0;
  for (const row of [head, ...entries, ...tables, ...mains]) {
    for (const value of row) {
      checksum = crc32('\0', crc32(value instanceof Uint8Array && value.length > 0 ? value : `=${value}`, checksum));
    }
  }
  return checksum;
}
