/** The character sets that clients may use. Inside the server all text is Unicode. */
import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { DatabaseError, unsupported } from '../../storage/database-error.js';

/** How many bytes a character has, given its first two, of which the first is not ASCII. */
type Width = (lead: number, second: number) => number;

const single: Width = () => 1;
const double: Width = () => 2;

// prettier-ignore
const CHARACTER_SETS: readonly (readonly [name: string, charset: string, width: Width, ...aliases: string[]])[] = [
  ...[1, 2, 3, 4, 9, 10, 13, 14, 15, 16].map((part, index) => [`LATIN${index + 1}`, `iso-8859-${part}`, single, `ISO8859${part}`] as const),
  ...[5, 6, 7, 8].map((part) => [`ISO_8859_${part}`, `iso-8859-${part}`, single] as const),
  ...[866, 874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => [`WIN${page}`, `cp${page}`, single, `WINDOWS${page}`] as const),
  ['KOI8R', 'koi8-r', single, 'KOI8'],
  ['KOI8U', 'koi8-u', single],
  ['SJIS', 'shift_jis', (lead) => (lead >= 0xa1 && lead <= 0xdf ? 1 : 2), 'SHIFTJIS', 'MSKANJI', 'WIN932', 'WINDOWS932'],
  ['EUC_JP', 'euc-jp', (lead) => (lead === 0x8f ? 3 : 2)],
  ['UHC', 'cp949', double, 'WIN949', 'WINDOWS949'],
  ['GBK', 'cp936', double, 'WIN936', 'WINDOWS936'],
  ['GB18030', 'gb18030', (_lead, second) => (second >= 0x30 && second <= 0x39 ? 4 : 2)],
  ['BIG5', 'cp950', double, 'WIN950', 'WINDOWS950'],
];
/** PostgreSQL has these too. */
const UNSUPPORTED = ['EUCCN', 'EUCKR', 'EUCTW', 'EUCJIS2004', 'SHIFTJIS2004', 'JOHAB', 'MULEINTERNAL'];
const REPLACEMENT = '\ufffd';

export class Encoding {
  constructor(
    readonly name: string,
    private readonly charset: string,
    private readonly width: Width,
  ) {}

  /** Throws 22021 for bytes that are no character, and 22P05 for a character that Unicode lacks. */
  decode(bytes: Buffer): string {
    const text = isAscii(bytes) ? bytes.toString('latin1') : iconv.decode(bytes, this.charset);
    if (!text.includes(REPLACEMENT) && !text.includes('\0')) return text;
    for (let start = 0, end; start < bytes.length; start = end) {
      end = start + this.widthAt(bytes, start);
      const sequence = bytes.subarray(start, end);
      if (end > bytes.length || sequence.some((byte, index) => byte < (index === 0 ? 1 : 0x30))) {
        throw new DatabaseError('22021', `invalid byte sequence for encoding "${this.name}": ${shown(sequence)}`);
      }
      if (sequence[0] < 0x80) continue;
      const character = iconv.decode(sequence, this.charset);
      // GB18030 can spell the replacement character itself.
      if (character.includes(REPLACEMENT) && sequence.length < 4) throw untranslatable(sequence, this.name, 'UTF8');
    }
    return text;
  }

  /** Throws 22P05 for a character that this set lacks. */
  encode(text: string): Buffer {
    const bytes = this.encodeLoosely(text);
    if (this.restores(bytes, text)) return bytes;
    const lacking = [...new Set(text)].find((character) => !this.restores(this.encodeLoosely(character), character));
    throw untranslatable(Buffer.from(lacking ?? text), 'UTF8', this.name);
  }

  /** With `?` for the characters that this set lacks. */
  encodeLoosely(text: string): Buffer {
    return iconv.encode(this.width === single ? text.replaceAll(REPLACEMENT, '?') : text, this.charset);
  }

  readonly toUtf8 = (bytes: Buffer): Buffer => (isAscii(bytes) ? bytes : Buffer.from(this.decode(bytes)));

  readonly fromUtf8 = (bytes: Buffer): Buffer => (isAscii(bytes) ? bytes : this.encode(bytes.toString()));

  /** Where the last complete character ends. */
  wholeLength(bytes: Buffer): number {
    if (this.width === single) return bytes.length;
    for (let start = 0, end; ; start = end) {
      end = start + this.widthAt(bytes, start);
      if (end > bytes.length) return start;
    }
  }

  private widthAt(bytes: Buffer, start: number): number {
    return bytes[start] >= 0x80 ? this.width(bytes[start], bytes[start + 1]) : 1;
  }

  private restores(bytes: Buffer, text: string): boolean {
    return iconv.decode(bytes, this.charset) === text;
  }
}

function shown(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `0x${byte.toString(16).padStart(2, '0')}`).join(' ');
}

function untranslatable(bytes: Uint8Array, from: string, to: string): DatabaseError {
  const character = `character with byte sequence ${shown(bytes)} in encoding "${from}"`;
  return new DatabaseError('22P05', `${character} has no equivalent in encoding "${to}"`);
}

const lettersOf = (name: string): string => name.toUpperCase().replace(/[^A-Z0-9]/g, '');

const ENCODINGS = new Map(CHARACTER_SETS.map(([name, charset, width]) => [name, new Encoding(name, charset, width)]));
const NAMES = new Map([
  ['UTF8', 'UTF8'],
  ['UNICODE', 'UTF8'],
  ['SQLASCII', 'SQL_ASCII'],
  ...CHARACTER_SETS.flatMap(([name, , , ...aliases]) =>
    [name, ...aliases].map((own) => [lettersOf(own), name] as const),
  ),
]);

/** The usual spelling of an encoding's name, or undefined if it is none. */
export function encodingName(text: string): string | undefined {
  if (UNSUPPORTED.includes(lettersOf(text))) throw unsupported(`encoding "${text}"`);
  return NAMES.get(lettersOf(text));
}

/** For a name in its usual spelling. Undefined where text needs no conversion. */
export function conversionFor(name: string | undefined): Encoding | undefined {
  return name === undefined ? undefined : ENCODINGS.get(name);
}
