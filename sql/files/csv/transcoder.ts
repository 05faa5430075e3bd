import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { DatabaseError } from '../../../storage/database-error.js';
import { requireText, startsWith } from './file-bytes.js';
import { fileProblem } from './file-problem.js';
import { spell, type ReadingOptions } from './reading-options.js';

const MARKS = [
  ['\xef\xbb\xbf', 'UTF-8'],
  ['\xff\xfe\0\0', 'UTF-32LE'],
  ['\0\0\xfe\xff', 'UTF-32BE'],
  ['\xff\xfe', 'UTF-16LE'],
  ['\xfe\xff', 'UTF-16BE'],
];
const NOTHING = Buffer.alloc(0);
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const UNUSED_IN_1252 = /[\x81\x8d\x8f\x90\x9d]/;
const RARE_IN_1252 = /[\x83\x86-\x89\x98]/;

type Decoder = ReturnType<typeof iconv.getDecoder>;

/**
 * Turns a file's pieces into UTF-8 that is cut between characters. Without a mark or an option, the first bytes
 * beyond ASCII decide between UTF-8 and Windows-1252, which agree on all before them. A byte that is no character
 * comes out as it is or as a zero, so that its row is refused.
 */
export class Transcoder {
  private encoding: string | undefined;
  private decoder: Decoder | undefined;
  private halfPair = '';
  private decodedBytes = 0;
  private held: Buffer = NOTHING;
  private isFirst = true;

  constructor(
    private readonly file: string,
    private readonly options: ReadingOptions,
  ) {
    const { encoding } = options;
    if (encoding !== undefined && (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding))) {
      throw new DatabaseError('22023', `${spell(options, 'encoding', encoding)} is not a known encoding`);
    }
  }

  get name(): string {
    return this.encoding ?? 'UTF-8';
  }

  /** Without a piece, gives what is left at the end of the file. */
  convert(piece?: Buffer): Buffer {
    let bytes = piece ?? NOTHING;
    if (this.isFirst) bytes = this.begin(bytes);
    if (this.held.length > 0) bytes = Buffer.concat([this.held, bytes]);
    const whole = piece && !this.decoder ? wholeCharacters(bytes) : bytes.length;
    this.held = bytes.subarray(whole);
    bytes = bytes.subarray(0, whole);
    if (this.encoding === undefined && !isAscii(bytes)) this.use(this.guess(bytes));
    return this.decoder ? Buffer.from(this.decode(this.decoder, bytes, piece === undefined)) : bytes;
  }

  private decode(decoder: Decoder, bytes: Buffer, isLast: boolean): string {
    const text = this.halfPair + decoder.write(bytes) + (isLast ? (decoder.end() ?? '') : '');
    // Where the encoding cannot spell the replacement character, it stands for a byte that means nothing.
    if (!/^(utf|ucs)/i.test(this.name)) return text.replaceAll('\ufffd', '\0');
    this.decodedBytes += bytes.length;
    this.halfPair = !isLast && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    const isCut = isLast && this.decodedBytes % 2 === 1 && /16|32/.test(this.name);
    return text.slice(0, text.length - this.halfPair.length).replace(/\p{Cs}/gu, '\0') + (isCut ? '\0' : '');
  }

  private begin(bytes: Buffer): Buffer {
    this.isFirst = false;
    requireText(this.file, bytes);
    const [mark, marked] = MARKS.find(([start]) => startsWith(bytes, start)) ?? [''];
    const encoding = marked ?? this.options.encoding ?? unmarkedUtf16(bytes);
    if (encoding !== undefined) this.use(encoding);
    return bytes.subarray(mark.length);
  }

  private use(encoding: string): void {
    this.encoding = encoding;
    if (!/^utf-?8$/i.test(encoding)) this.decoder = iconv.getDecoder(encoding as iconv.Encoding, { stripBOM: false });
  }

  private guess(bytes: Buffer): string {
    if (isUtf8(bytes)) return 'UTF-8';
    const text = bytes.toString('latin1');
    const size = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
    const high = size(/[\x80-\xff]/g);
    // Western text is hardly ever valid UTF-8 by chance, and its accented letters stand alone or in pairs.
    if (2 * size(UTF8_CHARACTER) >= high) return 'UTF-8';
    const inRuns = size(/[\x80-\xff]{3,}/g) / high;
    if (inRuns < (RARE_IN_1252.test(text) ? 0.4 : 0.85) && !UNUSED_IN_1252.test(text)) return 'Windows-1252';
    const examples = `${spell(this.options, 'encoding', 'windows-1251')} or ${spell(this.options, 'encoding', 'gbk')}`;
    const problem = `the text is not UTF-8 and does not look like Windows-1252; name its encoding, as in ${examples}`;
    throw fileProblem(this.file, undefined, problem, '22021');
  }
}

/** The length of `bytes` without a UTF-8 character that the end cuts. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.length - back : bytes.length;
    if (!(byte >= 0x80)) break;
  }
  return bytes.length;
}

/** In UTF-16, every other byte of a table's separators, digits and line breaks is zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  head.forEach((byte, place) => (zeros[place & 1] += Number(byte === 0)));
  if (zeros[1] > head.length / 5 && zeros[1] > 8 * zeros[0]) return 'UTF-16LE';
  return zeros[0] > head.length / 5 && zeros[0] > 8 * zeros[1] ? 'UTF-16BE' : undefined;
}
