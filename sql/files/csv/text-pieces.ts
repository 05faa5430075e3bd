import { fileBytes, type SourceFile } from './file-bytes.js';
import type { ReadingOptions } from './reading-options.js';
import { Transcoder } from './transcoder.js';

/** Part of a file as UTF-8, cut between characters. */
export interface TextPiece {
  readonly bytes: Buffer;
  readonly isLast: boolean;
  /** Of the file, as far as it has been read. */
  readonly encoding: string;
}

/** Each piece but the last is made from at least `size` bytes of the file. */
export async function* textPieces(file: SourceFile, options: ReadingOptions, size: number): AsyncGenerator<TextPiece> {
  const transcoder = new Transcoder(file.name, options);
  let gathered: Buffer[] = [];
  let length = 0;
  for await (const piece of fileBytes(file)) {
    if (length >= size) {
      yield {
        bytes: gathered.length === 1 ? gathered[0] : Buffer.concat(gathered),
        isLast: false,
        encoding: transcoder.name,
      };
      [gathered, length] = [[], 0];
    }
    gathered.push(transcoder.convert(piece));
    length += piece.length;
  }
  yield { bytes: Buffer.concat([...gathered, transcoder.convert()]), isLast: true, encoding: transcoder.name };
}
