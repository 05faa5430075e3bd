export interface LikeMatcher {
  matches(bytes: Uint8Array, start: number, end: number): boolean;
  /** The longest run of bytes that every match contains, in some letter case. */
  readonly required: Uint8Array;
}

const AS_IS = new Uint8Array(256).map((_same, byte) => byte);
/** Under the "C" locale only the letters of ASCII have a case. */
const LOWERED = AS_IS.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

/** Matches UTF-8 bytes against a LIKE pattern whose only wildcard is `%`. Undefined for other patterns. */
export function likeMatcher(pattern: string, ignoresCase: boolean): LikeMatcher | undefined {
  if (/[_\\]/.test(pattern) || !pattern.includes('%')) return undefined;
  const fold = ignoresCase ? LOWERED : AS_IS;
  const pieces = pattern.split('%').map((piece) => Uint8Array.from(Buffer.from(piece), (byte) => fold[byte]));
  const [head, tail] = [pieces.shift()!, pieces.pop()!];
  const middle = pieces.filter((piece) => piece.length > 0);
  const shifts = middle.map(shiftsOf);
  const required = [head, ...middle, tail].reduce((a, b) => (b.length > a.length ? b : a));
  const matches: LikeMatcher['matches'] = (bytes, start, end) => {
    const last = end - tail.length;
    let at = start + head.length;
    if (at > last || !standsAt(head, fold, bytes, start) || !standsAt(tail, fold, bytes, last)) return false;
    for (let index = 0; index < middle.length && at >= 0; index++)
      at = endOfFirst(middle[index], shifts[index], fold, bytes, at, last);
    return at >= 0;
  };
  return { matches, required };
}

function standsAt(piece: Uint8Array, fold: Uint8Array, bytes: Uint8Array, start: number): boolean {
  for (let index = 0; index < piece.length; index++) if (fold[bytes[start + index]] !== piece[index]) return false;
  return true;
}

/** Horspool's table: how far the piece can move on, given the byte under its end. */
function shiftsOf(piece: Uint8Array): Int32Array {
  const shifts = new Int32Array(256).fill(piece.length);
  for (let index = 0; index < piece.length - 1; index++) shifts[piece[index]] = piece.length - 1 - index;
  return shifts;
}

function endOfFirst(
  piece: Uint8Array,
  shifts: Int32Array,
  fold: Uint8Array,
  bytes: Uint8Array,
  start: number,
  end: number,
): number {
  const back = piece.length - 1;
  const final = piece[back];
  for (let at = start + back; at < end;) {
    const byte = fold[bytes[at]];
    if (byte === final && standsAt(piece, fold, bytes, at - back)) return at + 1;
    at += shifts[byte];
  }
  return -1;
}
