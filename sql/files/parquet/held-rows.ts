import { open, rm } from 'node:fs/promises';
import { DatabaseError } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import { Purpose } from '../../../storage/memory/ledger.js';
import { Region } from '../../../storage/memory/region.js';
import { bytesAt } from '../../../storage/memory/views.js';
import type { EncodedRows } from '../../execute/query-context.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import type { GroupInput } from './encode-row-group.js';

const GROUP_BYTES = 32 << 20;

/** The DataRow messages of one row group, in shared memory. */
export class HeldRows {
  readonly pieces: GroupInput['pieces'][number][] = [];
  size = 0;
  rows = 0;
  private readonly region = Region.create({ purpose: Purpose.work });

  /** `all` has those that are not freed yet, for their owner to free after an error. */
  constructor(private readonly all: Set<HeldRows>) {
    all.add(this);
  }

  /** Room for whole messages. */
  add(rows: number, length: number): Uint8Array {
    claimMemory(length, 0, this.size);
    const address = this.region.allocate(length);
    this.pieces.push({ address, length });
    this.size += length;
    this.rows += rows;
    return bytesAt(address, length);
  }

  free(): void {
    if (this.all.delete(this)) this.region.free();
  }
}

export async function* inGroups(
  chunks: AsyncIterable<EncodedRows>,
  groupRows: number,
  all: Set<HeldRows>,
): AsyncGenerator<HeldRows> {
  let held = new HeldRows(all);
  for await (const chunk of chunks) {
    for (let [bytes, left] = [asBuffer(chunk.bytes), chunk.count]; left > 0;) {
      const taken = Math.min(left, groupRows - held.rows);
      let end = taken === left ? bytes.length : 0;
      for (let row = 0; taken < left && row < taken; row++) end += 1 + bytes.readInt32BE(end + 1);
      held.add(taken, end).set(bytes.subarray(0, end));
      [bytes, left] = [bytes.subarray(end), left - taken];
      if (held.rows < groupRows && held.size < GROUP_BYTES) continue;
      yield held;
      held = new HeldRows(all);
    }
  }
  if (held.rows > 0) yield held;
}

/** Gives the same groups, but none before `look` has seen them all. They wait in a file at `path`, which it unlinks. */
export async function* afterLooking(
  groups: AsyncIterable<HeldRows>,
  look: (rows: HeldRows) => Promise<void>,
  path: string,
  all: Set<HeldRows>,
): AsyncGenerator<HeldRows> {
  const file = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    const waiting: { rows: number; size: number }[] = [];
    for await (const held of groups) {
      await look(held);
      for (const { address, length } of held.pieces) await file.writeFile(bytesAt(address, length));
      waiting.push({ rows: held.rows, size: held.size });
      held.free();
    }
    let position = 0;
    for (const { rows, size } of waiting) {
      const held = new HeldRows(all);
      const { bytesRead } = await file.read(held.add(rows, size), 0, size, position);
      if (bytesRead < size) throw new DatabaseError('58030', 'could not read a temporary file');
      position += size;
      yield held;
    }
  } finally {
    await file.close();
  }
}
