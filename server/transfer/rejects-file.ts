import type { BadRow } from '../../sql/files/csv/row-converter.js';
import { OutputFile } from './output-file.js';

/** The rows that were left out, as CSV: where each stood, why it was refused, and its text. */
export class RejectsFile {
  private constructor(readonly output: OutputFile) {}

  static async create(path: string): Promise<RejectsFile> {
    const output = await OutputFile.create(path);
    await output.write(Buffer.from('file,line,reason,row\n'));
    return new RejectsFile(output);
  }

  async add(file: string, rows: readonly BadRow[]): Promise<void> {
    if (rows.length === 0) return;
    // Through Latin-1, a row's bytes stay as they are even if they are no text.
    const quoted = (bytes: Buffer): string => `"${bytes.toString('latin1').replaceAll('"', '""')}"`;
    const lines = rows
      .toSorted((a, b) => a.line - b.line)
      .map(
        (row) => `${quoted(Buffer.from(file))},${row.line},${quoted(Buffer.from(row.reason))},${quoted(row.bytes)}\n`,
      );
    await this.output.write(Buffer.from(lines.join(''), 'latin1'));
  }
}
