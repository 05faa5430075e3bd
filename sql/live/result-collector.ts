import { createHash, hash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';
import type { ResultColumn } from '../bind/bound-statement.js';
import { encodeRows } from '../execute/column-batch.js';
import type { EncodedRows, Row } from '../execute/query.js';
import type { ResultShape } from '../session/front-end.js';
import { SilentFrontEnd } from '../session/silent-front-end.js';
import { definitionOf } from '../types/registry.js';
import type { Environment } from '../types/value.js';

export interface LiveResult {
  /** Equal for equal results, however their rows were cut into batches. Order counts only where the query sorts. */
  readonly digest: string;
  readonly columns: readonly ResultColumn[];
  readonly batches: readonly Uint8Array[];
  readonly error?: DatabaseError;
}

const MOST_RESULT_BYTES = 64 * 2 ** 20;
const ROWS_PER_TURN = 500;

export function failedResult(error: DatabaseError): LiveResult {
  return { digest: `${error.code} ${error.message}`, columns: [], batches: [], error };
}

/** The front end of a live query's session: it keeps the rows of one run, as column batches. */
export class ResultCollector extends SilentFrontEnd {
  private isSorted = false;
  private batches: Uint8Array[] = [];
  private bytes = 0;
  private count = 0;
  /** The sum of the rows' hashes, word by word. */
  private readonly sum = new Uint32Array(5);

  constructor(readonly terminate: (reason: DatabaseError) => void) {
    super();
  }

  start(isSorted: boolean): void {
    this.isSorted = isSorted;
    this.batches = [];
    this.bytes = this.count = 0;
    this.sum.fill(0);
  }

  async rows({ columns }: ResultShape, chunk: Row[] | EncodedRows, environment: Environment): Promise<void> {
    const rows = chunk as Row[];
    const types = columns!.map((column) => column.type);
    const definitions = types.map((type) => definitionOf(type));
    const batch = encodeRows(types, rows, environment);
    claimMemory(batch.length, this.bytes);
    this.batches.push(batch);
    if ((this.bytes += batch.length) > MOST_RESULT_BYTES) {
      throw new DatabaseError('54000', `the result of a live query can have at most ${MOST_RESULT_BYTES} bytes`);
    }
    for (const row of rows) {
      const texts = definitions.map((type, place) =>
        row[place] === null ? null : type.format(row[place], environment),
      );
      const words = hash('sha1', `${this.isSorted ? this.count : ''}${JSON.stringify(texts)}`, 'buffer');
      for (let word = 0; word < this.sum.length; word++) this.sum[word] += words.readUInt32LE(4 * word);
      if (++this.count % ROWS_PER_TURN === 0) await nextTurn();
    }
  }

  finish(columns: readonly ResultColumn[]): LiveResult {
    const shape = JSON.stringify([this.count, columns.map(({ name, type }) => [name, type.oid])]);
    const digest = createHash('sha1').update(shape).update(this.sum).digest('base64');
    return { digest, columns, batches: this.batches.splice(0) };
  }
}
