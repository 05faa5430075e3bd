/** A condition that looks only at the start of a string is the same for a whole run of a sorted dictionary. */
import type { Dictionary } from '../../../storage/main/dictionary.js';
import { functionById } from '../../functions/registry.js';
import type { ColumnId, Expression } from '../../plan/logical.js';
import { operandsOf } from '../../plan/traverse.js';
import { TEXT } from '../../types/sql-type.js';
import { BATCH_ROWS } from '../vectors/pool.js';
import { cellRange } from './cell-set.js';

const SPACE = 0x20;
/** With shorter runs on average, searching for their ends costs more than testing each entry. */
const SHORTEST_RUNS = 16;

/** How many of the column's first characters the expression can depend on. */
export function charactersRead(node: Expression, column: ColumnId): number {
  if (node.kind === 'column') return node.id === column ? Infinity : 0;
  if (node.kind === 'call') {
    const [text, ...rest] = node.args;
    const source = text?.kind === 'cast' && text.type.oid === TEXT.oid ? text.operand : text;
    const numbers = rest.map((arg) => (arg.kind === 'constant' && typeof arg.value === 'number' ? arg.value : -1));
    const { name } = functionById(node.function);
    const takesStart = name === 'left' || ((name === 'substring' || name === 'substr') && numbers.length === 2);
    if (takesStart && source.kind === 'column' && source.id === column && numbers.every((number) => number >= 0)) {
      return numbers.length === 1 ? numbers[0] : Math.max(0, numbers[0] + numbers[1] - 1);
    }
  }
  return operandsOf(node).reduce((most, operand) => Math.max(most, charactersRead(operand, column)), 0);
}

/** Writes the first id of each run in [from, to) that shares so many characters, and returns how many, if they are few. */
export function findRuns(
  dictionary: Dictionary,
  characters: number,
  from: number,
  to: number,
  out: Int32Array,
): number | undefined {
  const most = Math.min(BATCH_ROWS, (to - from) / SHORTEST_RUNS);
  let count = 0;
  for (let id = from; id < to;) {
    if (count >= most) return undefined;
    out[count++] = id;
    const value = dictionary.cellAt(id) as Uint8Array | null;
    let [length, left] = [0, characters];
    for (; value && length < value.length && left > 0; left--) while ((value[++length] & 0xc0) === 0x80);
    // A shorter string is a run by itself. So is one cut at a space, which may be taken for padding.
    if (!value || left > 0 || value[length - 1] === SPACE) id++;
    else id = dictionary.idRange(cellRange(null, true, Uint8Array.of(...value.subarray(0, length), 0xff), false))[1];
  }
  return count;
}
