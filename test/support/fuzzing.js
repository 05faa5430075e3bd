// What the fuzzers in test/fuzz share. FUZZ_SEED chooses other inputs, and FUZZ_SCALE multiplies the rounds.
import { random } from './random.js';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

export const rng = random(seed);

/** Yields a name for each round, for the message of a failure. */
export function* rounds(count) {
  for (let round = 0; round < count * scale; round++) yield `seed ${seed}, round ${round}`;
}

const EDGES = ['00', '01', '7f', '80', 'ff', 'ffff', '7fff', '8000', '7fffffff', '80000000', 'ffffffff', 'fffffffe']
  .concat('7fffffffffffffff', '8000000000000000', 'eda080', 'c3')
  .map((hex) => Buffer.from(hex, 'hex'));

/** A copy with one to three changes, most of which keep its length. `words` are also put in. */
export function damage(original, words = []) {
  const { int, pick } = rng;
  let bytes = Buffer.from(original);
  for (let changes = 1 + int(3); changes > 0; changes--) {
    const at = int(bytes.length + 1);
    const splice = (removed, added) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    const kind = int(words.length > 0 ? 20 : 10);
    if (kind < 3) bytes[at] ^= 1 << int(8);
    else if (kind < 4) bytes[at] = int(256);
    else if (kind < 7) pick(EDGES).copy(bytes, at);
    else if (kind < 8) bytes = splice(1 + int(4), Buffer.alloc(0));
    else if (kind < 9) bytes = splice(0, bytes.subarray(int(bytes.length)).subarray(0, 1 + int(16)));
    else if (kind < 10) bytes = int(2) ? bytes.subarray(0, at) : splice(0, pick(EDGES));
    else bytes = splice(int(3), Buffer.from(pick(words)));
  }
  return bytes;
}

/** What means something to the readers of values. */
export const VALUE_WORDS = [
  ...'-+.:e{}[]()"\'\\ T,/=\t\n09',
  ...['9999999999', '99999999999999999999', '1e400', '1e-400', 'NaN', 'infinity', 'NULL', ' BC', '24:00', '+15:59'],
  ...['\\u0000', '\\ud800', '\\x', '\\377', '😀', 'ago', 'P', 'J', '::', '[0:1]=', '$.', '?(@', '*'],
];
