export interface LikeMatcher {
  matches(bytes: Uint8Array, start: number, end: number): boolean;
  /** The longest run of bytes that every match contains. */
  readonly required: Uint8Array;
}

/** Matches UTF-8 bytes against a LIKE pattern whose only wildcard is `%`. Undefined for other patterns. */
export function likeMatcher(pattern: string): LikeMatcher | undefined {
  if (/[_\\]/.test(pattern) || !pattern.includes('%')) return undefined;
  const pieces = pattern.split('%').map((piece) => new Uint8Array(Buffer.from(piece)));
  const [head, tail] = [pieces.shift()!, pieces.pop()!];
  const middle = pieces.filter((piece) => piece.length > 0);
  const shifts = middle.map(shiftsOf);
  const required = [head, ...middle, tail].reduce((a, b) => (b.length > a.length ? b : a));
  const matches: LikeMatcher['matches'] = (bytes, start, end) => {
    const last = end - tail.length;
    let at = start + head.length;
    if (at > last || !standsAt(head, bytes, start) || !standsAt(tail, bytes, last)) return false;
    for (let index = 0; index < middle.length && at >= 0; index++)
      at = endOfFirst(middle[index], shifts[index], bytes, at, last);
    return at >= 0;
  };
  return { matches, required };
}

function standsAt(piece: Uint8Array, bytes: Uint8Array, start: number): boolean {
  for (let index = 0; index < piece.length; index++) if (bytes[start + index] !== piece[index]) return false;
  return true;
}

/** Horspool's table: how far the piece can move on, given the byte under its end. */
function shiftsOf(piece: Uint8Array): Int32Array {
  const shifts = new Int32Array(256).fill(piece.length);
  for (let index = 0; index < piece.length - 1; index++) shifts[piece[index]] = piece.length - 1 - index;
  return shifts;
}

function endOfFirst(piece: Uint8Array, shifts: Int32Array, bytes: Uint8Array, start: number, end: number): number {
  const back = piece.length - 1;
  const final = piece[back];
  for (let at = start + back; at < end;) {
    const byte = bytes[at];
    if (byte === final && standsAt(piece, bytes, at - back)) return at + 1;
    at += shifts[byte];
  }
  return -1;
}
