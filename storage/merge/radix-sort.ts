/**
 * A stable sort for keys of any length that are read one word at a time: numbers, strings, composite keys.
 * All items are sorted by their first word, then each run of equal words by the second, and so on. The words of a
 * run are loaded into one array first, so the passes over them never leave it for the keys themselves.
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
    const digitBits = to - from < MANY_ITEMS ? NARROW_DIGIT : WIDE_DIGIT;
    let inSpare = false;
    for (let unsorted = bitsToSort(words, from, to); unsorted !== 0; inSpare = !inSpare) {
      const shift = 31 - Math.clz32(unsorted & -unsorted);
      const mask = (1 << digitBits) - 1;
      if (inSpare) distribute(spareWords, spareItems, words, items, from, to, shift, mask);
      else distribute(words, items, spareWords, spareItems, from, to, shift, mask);
      unsorted &= ~(mask << shift);
    }
    if (!inSpare) return;
    for (let i = from; i < to; i++) {
      words[i] = spareWords[i];
      items[i] = spareItems[i];
    }
  }
}

/** The bits in which the words differ, or none if they are in order already. */
function bitsToSort(words: Int32Array, from: number, to: number): number {
  let sortedEnd = from + 1;
  while (sortedEnd < to && words[sortedEnd - 1] >>> 0 <= words[sortedEnd] >>> 0) sortedEnd++;
  if (sortedEnd === to) return 0;
  let differing = 0;
  for (let i = from + 1; i < to; i++) differing |= words[i] ^ words[from];
  return differing;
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
  counts.fill(0, 0, mask + 1);
  for (let i = from; i < to; i++) counts[(words[i] >>> shift) & mask]++;
  for (let digit = 0, at = from; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = at;
    at += count;
  }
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
