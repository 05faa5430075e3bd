import { dataViewOf } from '../../../storage/memory/views.js';

/** The values of a page, without its NULLs, as they are stored. Every encoding is brought into this form. */
export class StoredValues {
  readonly view: DataView;

  constructor(
    readonly count: number,
    readonly bytes: Buffer,
    /** Of each value, unless there are `edges`. A boolean takes a byte. */
    readonly width: number,
    /** The start and the end of each value. */
    readonly edges: Int32Array | undefined = undefined,
  ) {
    if (count * width > bytes.length) throw new Error('a page has fewer values than it claims');
    this.view = dataViewOf(bytes);
  }

  startOf(index: number): number {
    return this.edges === undefined ? index * this.width : this.edges[2 * index];
  }

  endOf(index: number): number {
    return this.edges === undefined ? (index + 1) * this.width : this.edges[2 * index + 1];
  }

  bytesOf(index: number): Buffer {
    return this.bytes.subarray(this.startOf(index), this.endOf(index));
  }
}
