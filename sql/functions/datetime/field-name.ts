import { DatabaseError } from '../../../storage/database-error.js';
import { invalidParameter } from '../../types/errors.js';
import { typeName } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { type TimeUnit, timeUnitNamed } from '../../types/time-units.js';

const OTHER_FIELDS = [
  'epoch',
  'dow',
  'isodow',
  'doy',
  'isoyear',
  'julian',
  'timezone',
  'timezone_hour',
  'timezone_minute',
] as const;

export type Field = TimeUnit | (typeof OTHER_FIELDS)[number];

export function fieldNamed(name: string, type: SqlType): Field {
  const field =
    timeUnitNamed(name) ??
    timeUnitNamed(name.toLowerCase()) ??
    OTHER_FIELDS.find((other) => other === name.toLowerCase());
  if (!field) throw unrecognizedField(name, type);
  return field;
}

export function unrecognizedField(name: string, type: SqlType): DatabaseError {
  return invalidParameter(`unit "${name.toLowerCase()}" not recognized for type ${typeName(type)}`);
}

export function unsupportedField(name: string, type: SqlType): DatabaseError {
  return new DatabaseError('0A000', `unit "${name.toLowerCase()}" not supported for type ${typeName(type)}`);
}
