/**
 * A stable sort for keys of any length that are read one word at a time: numbers, strings, composite keys.
 * All items are sorted by their first word, then each run of equal words by the second, and so on. The words of a
 * run are loaded into one array first, so the passes over them never leave it for the keys themselves.
 *
 * Each loop has a function of its own. V8 compiles the first, long call of a loop while it runs, before it knows the
 * code after it, and would then fall out of that compiled code at the end of thousands of short calls.
 */
import type { Region } from '../memory/region.js';
import { bytesAt, newInt32s } from '../memory/views.js';

/**
 * Sets `words[i]` to the word at `depth` in the key of `items[i]`, for i in [from, to). Words compare unsigned.
 * Returns whether further words may follow.
 */
export type WordLoader = (depth: number, items: Int32Array, words: Int32Array, from: number, to: number) => boolean;

const FEW_ITEMS = 40;
const MANY_ITEMS = 4096;
const NARROW_DIGIT = 8;
const WIDE_DIGIT = 11;

const counts = new Int32Array(1 << WIDE_DIGIT);

/** Sorts `items`, and returns a flag for each that is 1 where its key differs from the one before. */
export function radixSort(scratch: Region, items: Int32Array, load: WordLoader): Uint8Array {
  const count = items.length;
  const sorter = new WordSorter(scratch, items);
  const startsKey = bytesAt(scratch.allocate(count), count).fill(0).fill(1, 0, 1);
  const pending = count > 1 ? [0, count, 0] : [];
  while (pending.length > 0) {
    const depth = pending.pop()!;
    const to = pending.pop()!;
    const from = pending.pop()!;
    const goesOn = load(depth, items, sorter.words, from, to);
    sorter.sort(from, to);
    splitRuns(sorter.words, from, to, startsKey, goesOn ? pending : undefined, depth + 1);
  }
  return startsKey;
}

function splitRuns(
  words: Int32Array,
  from: number,
  to: number,
  startsKey: Uint8Array,
  pending: number[] | undefined,
  depth: number,
): void {
  for (let start = from, end = from; start < to; start = end) {
    while (end < to && words[end] === words[start]) end++;
    startsKey[start] = 1;
    if (pending && end - start > 1) pending.push(start, end, depth);
  }
}

/** Sorts a stretch of `words`, and `items` along with it. */
class WordSorter {
  readonly words: Int32Array;
  private readonly spareWords: Int32Array;
  private readonly spareItems: Int32Array;

  constructor(
    scratch: Region,
    private readonly items: Int32Array,
  ) {
    this.words = newInt32s(scratch, items.length);
    this.spareWords = newInt32s(scratch, items.length);
    this.spareItems = newInt32s(scratch, items.length);
  }

  sort(from: number, to: number): void {
    const { words, items, spareWords, spareItems } = this;
    if (to - from <= FEW_ITEMS) return insertionSort(words, items, from, to);
    if (isSorted(words, from, to)) return;
    const mask = (1 << (to - from < MANY_ITEMS ? NARROW_DIGIT : WIDE_DIGIT)) - 1;
    let inSpare = false;
    for (let unsorted = differingBits(words, from, to); unsorted !== 0; inSpare = !inSpare) {
      const shift = 31 - Math.clz32(unsorted & -unsorted);
      countDigits(inSpare ? spareWords : words, from, to, shift, mask);
      sumCounts(from, mask);
      if (inSpare) distribute(spareWords, spareItems, words, items, from, to, shift, mask);
      else distribute(words, items, spareWords, spareItems, from, to, shift, mask);
      unsorted &= ~(mask << shift);
    }
    if (!inSpare) return;
    copy(spareWords, words, from, to);
    copy(spareItems, items, from, to);
  }
}

function copy(source: Int32Array, target: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) target[i] = source[i];
}

function isSorted(words: Int32Array, from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (words[i - 1] >>> 0 > words[i] >>> 0) return false;
  return true;
}

function differingBits(words: Int32Array, from: number, to: number): number {
  let differing = 0;
  for (let i = from + 1; i < to; i++) differing |= words[i] ^ words[from];
  return differing;
}

function countDigits(words: Int32Array, from: number, to: number, shift: number, mask: number): void {
  counts.fill(0, 0, mask + 1);
  for (let i = from; i < to; i++) counts[(words[i] >>> shift) & mask]++;
}

/** Turns each digit's count into the place of its first word. */
function sumCounts(from: number, mask: number): void {
  for (let digit = 0, at = from; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = at;
    at += count;
  }
}

function distribute(
  words: Int32Array,
  items: Int32Array,
  toWords: Int32Array,
  toItems: Int32Array,
  from: number,
  to: number,
  shift: number,
  mask: number,
): void {
  for (let i = from; i < to; i++) {
    const word = words[i];
    const at = counts[(word >>> shift) & mask]++;
    toWords[at] = word;
    toItems[at] = items[i];
  }
}

function insertionSort(words: Int32Array, items: Int32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const word = words[i];
    const item = items[i];
    let at = i;
    for (; at > from && words[at - 1] >>> 0 > word >>> 0; at--) {
      words[at] = words[at - 1];
      items[at] = items[at - 1];
    }
    words[at] = word;
    items[at] = item;
  }
}
