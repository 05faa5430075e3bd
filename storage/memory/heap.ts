/**
 * Hands out the chunks of one arena, measured in units of 16 bytes. Every function runs inside `atomically`.
 *
 *   | state, bins | used | free | used | used | free | used |  never used, or given back  …
 *                                                           ^ top
 *
 * A chunk's first unit holds its size and that of the chunk before it, so a freed chunk joins its free neighbours at
 * once. Free chunks wait in bins by size and are preferred to the space above the top: pages that were touched once
 * stay resident, so reusing them is what keeps the process level. An arena of zeros is an empty heap.
 */
import { ARENA_BYTES, growArena } from './arenas.js';
import { readWord, writeWord } from './heap-words.js';

export const UNIT_BYTES = 16;
export const UNIT_WORDS = 4;

// The words of a chunk's first unit. The size is negative while the chunk is free.
const SIZE = 0;
const SIZE_BEFORE = 1;
const NEXT_FREE = 2;
const PREVIOUS_FREE = 3;
/** The first of two words that belong to the owner while the chunk is in use. */
export const OWNER_WORDS = 2;

// The words at the start of an arena.
const EXTENT = 0;
const LAST_SIZE = 1;
const USED = 2;
const BINS = 4;
const BIN_COUNT = 28 * 4;
/** From here to the first chunk, the words are not the heap's. */
export const SPARE_WORDS = BINS + BIN_COUNT;
const FIRST_CHUNK = 32;

const LEAST_CHUNK = 4;
const FITS_TRIED = 16;

const field = (arena: number, chunk: number, word: number): number => readWord(arena, chunk * UNIT_WORDS + word);
const setField = (arena: number, chunk: number, word: number, value: number): void =>
  writeWord(arena, chunk * UNIT_WORDS + word, value);
const topOf = (arena: number): number => FIRST_CHUNK + readWord(arena, EXTENT);

/** Four bins for each power of two. */
function binOf(units: number): number {
  const power = 31 - Math.clz32(units);
  return power * 4 + ((units >> (power - 2)) & 3);
}

export const chunkUnits = (arena: number, chunk: number): number => field(arena, chunk, SIZE);
export const usedBytes = (arena: number): number => readWord(arena, USED) * UNIT_BYTES;
export const bytesAboveTop = (arena: number): number => ARENA_BYTES - topOf(arena) * UNIT_BYTES;

/** A chunk of at least `wanted` units, its first included, or 0. It leaves `spare` bytes above the top. */
export function allocateChunk(arena: number, wanted: number, spare: number): number {
  const units = Math.max(wanted, LEAST_CHUNK);
  const chunk = takeFromBins(arena, units) || takeFromTop(arena, units, spare);
  if (chunk !== 0) writeWord(arena, USED, readWord(arena, USED) + chunkUnits(arena, chunk));
  return chunk;
}

export function freeChunk(arena: number, chunk: number): void {
  let start = chunk;
  let end = chunk + chunkUnits(arena, chunk);
  writeWord(arena, USED, readWord(arena, USED) - (end - start));
  const before = chunk - field(arena, chunk, SIZE_BEFORE);
  if (before !== chunk && field(arena, before, SIZE) < 0) start -= leaveBin(arena, before);
  if (end === topOf(arena)) {
    writeWord(arena, EXTENT, start - FIRST_CHUNK);
    writeWord(arena, LAST_SIZE, field(arena, start, SIZE_BEFORE));
    return;
  }
  if (field(arena, end, SIZE) < 0) end += leaveBin(arena, end);
  enterBin(arena, start, end - start);
}

/** Visits the byte offsets of what holds nothing: large free chunks after their first unit, and all above the top. */
export function forEachFreeRange(
  arena: number,
  leastBytes: number,
  visit: (start: number, end?: number) => void,
): void {
  for (let bin = binOf(leastBytes / UNIT_BYTES); bin < BIN_COUNT; bin++) {
    for (let chunk = readWord(arena, BINS + bin); chunk !== 0; chunk = field(arena, chunk, NEXT_FREE)) {
      visit((chunk + 1) * UNIT_BYTES, (chunk - field(arena, chunk, SIZE)) * UNIT_BYTES);
    }
  }
  visit(topOf(arena) * UNIT_BYTES);
}

function takeFromBins(arena: number, units: number): number {
  const chunk = findFree(arena, units);
  if (chunk === 0) return 0;
  const found = leaveBin(arena, chunk);
  const split = found - units >= LEAST_CHUNK;
  setField(arena, chunk, SIZE, split ? units : found);
  if (split) {
    setField(arena, chunk + units, SIZE_BEFORE, units);
    enterBin(arena, chunk + units, found - units);
  }
  return chunk;
}

function findFree(arena: number, units: number): number {
  const own = binOf(units);
  let chunk = readWord(arena, BINS + own);
  for (let tried = 0; chunk !== 0 && tried < FITS_TRIED; tried++) {
    if (-field(arena, chunk, SIZE) >= units) return chunk;
    chunk = field(arena, chunk, NEXT_FREE);
  }
  for (let bin = own + 1; bin < BIN_COUNT; bin++) {
    chunk = readWord(arena, BINS + bin);
    if (chunk !== 0) return chunk;
  }
  return 0;
}

function takeFromTop(arena: number, units: number, spare: number): number {
  const chunk = topOf(arena);
  if (units * UNIT_BYTES + spare > bytesAboveTop(arena) || !growArena(arena, (chunk + units) * UNIT_BYTES)) return 0;
  setField(arena, chunk, SIZE, units);
  setField(arena, chunk, SIZE_BEFORE, readWord(arena, LAST_SIZE));
  writeWord(arena, LAST_SIZE, units);
  writeWord(arena, EXTENT, chunk + units - FIRST_CHUNK);
  return chunk;
}

/** A free chunk never ends at the top, so another always follows it. */
function enterBin(arena: number, chunk: number, units: number): void {
  const bin = BINS + binOf(units);
  const next = readWord(arena, bin);
  setField(arena, chunk, SIZE, -units);
  setField(arena, chunk, NEXT_FREE, next);
  setField(arena, chunk, PREVIOUS_FREE, 0);
  setField(arena, chunk + units, SIZE_BEFORE, units);
  if (next !== 0) setField(arena, next, PREVIOUS_FREE, chunk);
  writeWord(arena, bin, chunk);
}

/** Returns the chunk's size. */
function leaveBin(arena: number, chunk: number): number {
  const units = -field(arena, chunk, SIZE);
  const next = field(arena, chunk, NEXT_FREE);
  const previous = field(arena, chunk, PREVIOUS_FREE);
  if (next !== 0) setField(arena, next, PREVIOUS_FREE, previous);
  if (previous !== 0) setField(arena, previous, NEXT_FREE, next);
  else writeWord(arena, BINS + binOf(units), next);
  return units;
}
