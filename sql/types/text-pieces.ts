/**
 * Cutting and replacing, within the memory limit. V8 lists all pieces first, which takes many times the memory of the
 * text, and it ends the process if that list gets too long.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';
import { spend } from '../evaluate/effort.js';

/** Shorter texts cannot take much, whatever they hold. */
const LONG_TEXT = 1 << 14;
const PIECE_BYTES = 64;
const MOST_PIECES = 2 ** 25;

/** Due before so many pieces are made. */
export function claimPieces(count: number): void {
  if (count < LONG_TEXT) return;
  if (count > MOST_PIECES) throw new DatabaseError('54000', `a value cannot have more than ${MOST_PIECES} parts`);
  spend(count);
  claimMemory(PIECE_BYTES * count);
}

/** For a piece at each match. `pattern` is global, and matches no empty text. */
export function claimMatches(text: string, pattern: RegExp): void {
  if (text.length < LONG_TEXT) return;
  let count = 0;
  while (count <= MOST_PIECES && pattern.test(text)) count++;
  pattern.lastIndex = 0;
  claimPieces(count);
}

export function replaceEach(
  text: string,
  pattern: RegExp,
  by: string | ((match: string, group?: string) => string),
): string {
  claimMatches(text, pattern);
  return text.replace(pattern, by as string);
}

/** `delimiter` is not empty. */
export function claimPiecesBetween(text: string, delimiter: string): void {
  if (text.length < LONG_TEXT) return;
  let count = 0;
  for (let at = 0; (at = text.indexOf(delimiter, at)) >= 0; at += delimiter.length) count++;
  claimPieces(count);
}

export function splitText(text: string, delimiter: string): string[] {
  claimPiecesBetween(text, delimiter);
  return text.split(delimiter);
}

export function charactersOf(text: string): string[] {
  claimPieces(text.length);
  return Array.from(text);
}
