import { DatabaseError } from '../../storage/database-error.js';
import { damaged, ioFailure } from '../folder/folder-errors.js';
import type { FolderFiles } from '../folder/folder-files.js';
import { ByteReader } from './bytes.js';
import { decodeCommit, type Redo } from './commit-record.js';
import { readSegment, RecordKind, SEGMENT_HEADER_BYTES, type SegmentPosition } from './segment.js';

export interface LogSummary {
  readonly tail: SegmentPosition & { readonly isTorn: boolean };
  readonly commits: number;
  readonly bytes: number;
}

/** Passes every complete commit from segment `first` on to `redo`. Changes nothing on the disk. */
export async function readLog(folder: FolderFiles, first: number, redo: Redo): Promise<LogSummary> {
  let commits = 0;
  let bytes = 0;
  for (let number = first; ; number++) {
    const path = folder.logPath(number);
    let sealed = false;
    let pieces: Buffer[] = [];
    const visit = (kind: number, record: Buffer): void => {
      if (kind === RecordKind.seal) sealed = true;
      else if (kind === RecordKind.first) pieces = [record];
      else if (kind === RecordKind.middle) pieces.push(record);
      else {
        for (const piece of kind === RecordKind.last ? [...pieces.splice(0), record] : [record]) {
          decodeCommit(new ByteReader(piece), redo);
        }
        commits++;
      }
    };
    const tail = await readSegment(folder.files, path, number, visit).catch((error: unknown) => {
      if (error instanceof DatabaseError) throw error;
      const isDamage = error instanceof RangeError || error instanceof SyntaxError;
      throw isDamage ? damaged(path, error.message) : ioFailure('read', path, error);
    });
    bytes += tail.end - SEGMENT_HEADER_BYTES;
    if (sealed) continue;
    // A crash can leave a next segment that was made and never used. One that was used proves a lost seal.
    for (const later of (await folder.list()).logs.filter((each) => each > number)) {
      if ((await folder.sizeOf(folder.logPath(later))) > SEGMENT_HEADER_BYTES) {
        throw damaged(path, `it breaks off at byte ${tail.end}, although the log goes on`);
      }
    }
    return { tail, commits, bytes };
  }
}
