// A dump loads each partition directly, so rows must fall into the same partitions as they do in PostgreSQL.
import { hashBytesWithSeed } from '../../functions/hash-bytes.js';
import { codecOf } from '../../types/column-codec.js';
import { definitionOf } from '../../types/registry.js';
import { BYTEA, CHAR, UUID, type SqlType } from '../../types/sql-type.js';
import { trimPadding } from '../../types/text.js';
import type { Value } from '../../types/value.js';

const SEED = 0x7a5b22367996dcfdn;
const COMBINER = 0x49a0f4dd15e5a8e3n;

function integerBytes(value: Value): Buffer {
  const whole = BigInt(value as number | bigint | boolean);
  const high = whole >> 32n;
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(Number(BigInt.asUintN(32, whole ^ (whole < 0n ? ~high : high))));
  return bytes;
}

/** Undefined for a type that cannot be a hash key. */
export function hashedBytes(type: SqlType): ((value: Value) => Buffer) | undefined {
  const definition = definitionOf(type);
  const { numberForm, category } = definition;
  if (category !== 'E' && (numberForm === 'integer' || numberForm === 'boolean')) return integerBytes;
  if (type.oid === CHAR.oid) return (value) => Buffer.from(trimPadding(value as string));
  const isBytes = (category === 'S' && codecOf(type).utf8) || type.oid === BYTEA.oid || type.oid === UUID.oid;
  return isBytes ? (value) => Buffer.from(definition.send(value)) : undefined;
}

export function keyHash(types: readonly SqlType[]): (key: readonly Value[]) => bigint {
  const forms = types.map((type) => hashedBytes(type)!);
  return (key) => {
    let hash = 0n;
    key.forEach((value, part) => {
      if (value === null) return;
      const own = hashBytesWithSeed(forms[part](value), SEED);
      hash = BigInt.asUintN(64, hash ^ (own + COMBINER + (hash << 54n) + (hash >> 7n)));
    });
    return hash;
  };
}
