/** Bob Jenkins's lookup3 as PostgreSQL seeds it. Applications derive advisory lock keys and shards from its values. */

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];
const BLOCK_BYTES = 12;

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(state: Int32Array): void {
  MIX_ROTATIONS.forEach((bits, round) => {
    const source = (round + 2) % 3;
    state[round % 3] = (state[round % 3] - state[source]) ^ rotate(state[source], bits);
    state[source] += state[(round + 1) % 3];
  });
}

export function hashBytes(bytes: Buffer): number {
  return finalState(bytes, 0n)[2];
}

/** 64 bits, unsigned. */
export function hashBytesWithSeed(bytes: Buffer, seed: bigint): bigint {
  const [, high, low] = finalState(bytes, seed);
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

function finalState(bytes: Buffer, seed: bigint): Int32Array {
  const state = new Int32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  if (seed !== 0n) {
    state[0] += Number(seed >> 32n);
    state[1] += Number(BigInt.asUintN(32, seed));
    mix(state);
  }
  let position = 0;
  for (; position + BLOCK_BYTES <= bytes.length; position += BLOCK_BYTES) {
    for (let i = 0; i < 3; i++) state[i] += bytes.readInt32LE(position + 4 * i);
    mix(state);
  }
  // The lowest byte of the third word is left free.
  for (let i = 0; position + i < bytes.length; i++)
    state[i >> 2] += bytes[position + i] << (8 * (i < 8 ? i % 4 : i - 7));
  FINAL_ROTATIONS.forEach((bits, round) => {
    const [target, source] = [(round + 2) % 3, state[(round + 1) % 3]];
    state[target] = (state[target] ^ source) - rotate(source, bits);
  });
  return state;
}
