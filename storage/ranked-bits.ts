export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * A set of small numbers that tells in constant time how many members lie below a number. Each word of 32 bits is
 * followed by the count of all bits before it.
 */
export class RankedBits {
  /** The words needed for members below `limit`, and for asking the rank of `limit` itself. */
  static wordsFor(limit: number): number {
    return 2 * ((limit >> 5) + 1);
  }

  constructor(readonly words: Int32Array) {}

  /** Makes the members those of `numbers` that are not negative, and returns how many differ. */
  assign(numbers: Int32Array): number {
    setBits(this.words.fill(0), numbers);
    return this.computeRanks();
  }

  /** Makes the members the set bits of `bitmap` below `limit`, and returns their count. */
  assignBitmap(bitmap: Int32Array, limit: number): number {
    const last = limit >> 5;
    for (let word = 0; word <= last; word++) this.words[2 * word] = word < bitmap.length ? bitmap[word] : 0;
    this.words[2 * last] &= ~(-1 << limit);
    return this.computeRanks();
  }

  has(number: number): boolean {
    return (this.words[(number >> 5) << 1] & (1 << number)) !== 0;
  }

  rank(number: number): number {
    const at = (number >> 5) << 1;
    return this.words[at + 1] + countBits(this.words[at] & ~(-1 << number));
  }

  /** Replaces each number that is not negative by its rank. */
  rankAll(numbers: Int32Array): void {
    for (let i = 0; i < numbers.length; i++) {
      if (numbers[i] >= 0) numbers[i] = this.rank(numbers[i]);
    }
  }

  /** Writes the members of [from, to), less `from`, in order, and returns their count. `from` starts a word. */
  list(from: number, to: number, out: Int32Array): number {
    let count = 0;
    for (let first = from; first < to; first += 32) {
      for (let bits = this.words[first >> 4]; bits !== 0; bits &= bits - 1) {
        out[count++] = first - from + 31 - Math.clz32(bits & -bits);
      }
    }
    return count;
  }

  private computeRanks(): number {
    const words = this.words;
    let count = 0;
    for (let at = 0; at < words.length; at += 2) {
      words[at + 1] = count;
      count += countBits(words[at]);
    }
    return count;
  }
}

function setBits(words: Int32Array, numbers: Int32Array): void {
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    if (number >= 0) words[(number >> 5) << 1] |= 1 << number;
  }
}
