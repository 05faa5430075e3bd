/** For each first byte from 0xc4 on: the bytes of its length field, what that counts, and its fixed bytes. */
type Form = readonly [lengthBytes: number, counts: 'bytes' | 'items' | 'pairs', fixedBytes: number];

const sized = (counts: Form[1], fixed: number, ...widths: number[]): Form[] => widths.map((n) => [n, counts, fixed]);
const plain = (...sizes: number[]): Form[] => sizes.map((size) => [0, 'bytes', size]);

const FIRST_FORM = 0xc4;
const FORMS: readonly Form[] = [
  ...sized('bytes', 0, 1, 2, 4), // bin
  ...sized('bytes', 1, 1, 2, 4), // ext
  ...plain(4, 8, 1, 2, 4, 8, 1, 2, 4, 8), // numbers
  ...plain(2, 3, 5, 9, 17), // fixext
  ...sized('bytes', 0, 1, 2, 4), // str
  ...sized('items', 0, 2, 4),
  ...sized('pairs', 0, 2, 4),
];
/** Undefined and timestamps. The decoder gives other types meanings that change how the rest is read. */
const PLAIN_EXTENSIONS = [0x00, 0xff];

/**
 * The number of values that a MessagePack message says it has, or some number above `most`. A decoder would allocate
 * for them before it finds them missing. Throws a `RangeError` if the message ends early or has an unusual extension.
 */
export function countItems(bytes: Buffer, most: number): number {
  let items = 1;
  for (let [read, at] = [0, 0]; read < items && items <= most; read++) {
    const first = bytes.readUInt8(at++);
    if (first < 0x80 || first >= 0xe0) continue;
    if (first < 0xa0) items += (first & 0x0f) * (first < 0x90 ? 2 : 1);
    else if (first < 0xc0) at += first & 0x1f;
    else if (first >= FIRST_FORM) {
      const [lengthBytes, counts, fixedBytes] = FORMS[first - FIRST_FORM];
      const length = lengthBytes && bytes.readUIntBE(at, lengthBytes);
      at += lengthBytes;
      const isExtension = (first >= 0xc7 && first <= 0xc9) || (first >= 0xd4 && first <= 0xd8);
      if (isExtension && !PLAIN_EXTENSIONS.includes(bytes[at])) throw new RangeError('unknown extension');
      if (counts === 'bytes') at += length + fixedBytes;
      else items += counts === 'pairs' ? 2 * length : length;
    }
  }
  return items;
}
