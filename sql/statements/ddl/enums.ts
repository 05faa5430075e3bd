import type { AlterEnumStmt, CreateEnumStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { EnumDefinition } from '../../catalog/definitions.js';
import { createObject, saveObject } from '../contexts.js';
import { namesIn } from '../options.js';
import { rangeOf } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { requireObject } from './find-object.js';
import { claimTypeName, creationSchema } from './names.js';

type Label = EnumDefinition['labels'][number];

const LABEL_BYTES = 63;
/** Keys stay within ±2^52, where they and their differences are exact as doubles. */
const KEY_LIMIT = 2 ** 52;
/** So many labels can be added at either end before the keys there have to move closer together. */
const SPARE_LABELS = 1024;

export async function createEnum({ typeName, vals }: CreateEnumStmt, context: StatementContext): Promise<void> {
  const { catalog, transaction } = context;
  const range = rangeOf(namesIn(typeName));
  const name = range.relname ?? '';
  const schema = creationSchema(range, context);
  await claimTypeName(schema, name, context);
  const texts = namesIn(vals);
  texts.forEach(checkLabel);
  if (new Set(texts).size < texts.length) {
    throw new DatabaseError('23505', 'duplicate key value violates unique constraint "pg_enum_typid_label_index"');
  }
  const arrayOid = catalog.allocateOid(transaction, 2 + texts.length);
  const step = Math.floor(KEY_LIMIT / (texts.length + SPARE_LABELS));
  const labels = texts.map((label, place) => ({ label, key: place * step, oid: arrayOid + 2 + place }));
  createObject(context, { kind: 'enum', oid: arrayOid + 1, arrayOid, schema, name, labels });
}

/** Neither ADD VALUE nor RENAME VALUE touches a row or waits for a reader. */
export async function alterEnum(node: AlterEnumStmt, context: StatementContext): Promise<void> {
  const { oldVal, newVal: label = '', newValNeighbor: neighbour } = node;
  const type = (await requireObject(
    'OBJECT_TYPE',
    namesIn(node.typeName),
    'share update exclusive',
    context,
  )) as EnumDefinition;
  const placeOf = (text: string): number => {
    const place = type.labels.findIndex((other) => other.label === text);
    if (place < 0) throw new DatabaseError('22023', `"${text}" is not an existing enum label`);
    return place;
  };
  checkLabel(label);
  const renamed = oldVal === undefined ? undefined : placeOf(oldVal);
  if (type.labels.some((other) => other.label === label)) {
    if (!node.skipIfNewValExists) throw new DatabaseError('42710', `enum label "${label}" already exists`);
    return context.notice('NOTICE', '42710', `enum label "${label}" already exists, skipping`);
  }
  if (renamed !== undefined)
    return saveObject(context, { ...type, labels: type.labels.with(renamed, { ...type.labels[renamed], label }) });
  const place = neighbour === undefined ? type.labels.length : placeOf(neighbour) + (node.newValIsAfter ? 1 : 0);
  const key = keyBetween(type.labels[place - 1], type.labels[place]);
  const added = { label, key, oid: context.catalog.allocateOid(context.transaction) };
  saveObject(context, { ...type, labels: type.labels.toSpliced(place, 0, added) });
}

/** Labels tend to be added in runs, so the new key stays near the newer neighbour and leaves most room beyond it. */
function keyBetween(before: Label | undefined, after: Label | undefined): number {
  const low = before?.key ?? -KEY_LIMIT;
  const high = after?.key ?? KEY_LIMIT;
  if (high - low < 2) throw new DatabaseError('54000', 'too many enum labels have been added at this place');
  const step = Math.ceil((high - low) / (before && after ? 4 : SPARE_LABELS));
  return (before?.oid ?? 0) >= (after?.oid ?? 0) ? low + step : high - step;
}

function checkLabel(label: string): void {
  if (Buffer.byteLength(label) <= LABEL_BYTES) return;
  throw new DatabaseError('42602', `invalid enum label "${label}"`, {
    detail: `Labels must be ${LABEL_BYTES} bytes or less.`,
  });
}
