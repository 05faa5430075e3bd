/** Bob Jenkins's lookup3 as PostgreSQL seeds it. Applications derive advisory lock keys and shards from its values. */

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];
const BLOCK_BYTES = 12;

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

export function hashBytes(bytes: Buffer): number {
  const state = new Int32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  let position = 0;
  for (; position + BLOCK_BYTES <= bytes.length; position += BLOCK_BYTES) {
    for (let i = 0; i < 3; i++) state[i] += bytes.readInt32LE(position + 4 * i);
    MIX_ROTATIONS.forEach((bits, round) => {
      const source = (round + 2) % 3;
      state[round % 3] = (state[round % 3] - state[source]) ^ rotate(state[source], bits);
      state[source] += state[(round + 1) % 3];
    });
  }
  // The lowest byte of the third word is left free.
  for (let i = 0; position + i < bytes.length; i++)
    state[i >> 2] += bytes[position + i] << (8 * (i < 8 ? i % 4 : i - 7));
  FINAL_ROTATIONS.forEach((bits, round) => {
    const [target, source] = [(round + 2) % 3, state[(round + 1) % 3]];
    state[target] = (state[target] ^ source) - rotate(source, bits);
  });
  return state[2];
}
