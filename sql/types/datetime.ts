import { DatabaseError } from '../../storage/database-error.js';
import {
  checkTimestamp,
  DAY,
  isDateInRange,
  isFiniteDate,
  isFiniteTimestamp,
  isTimestampInRange,
  joinTimestamp,
  SECOND,
} from './calendar.js';
import { readDatetime, scanIsoDate } from './datetime-input.js';
import { formatDate, formatTime, formatTimestamp } from './datetime-output.js';
import { divideRounding, powerOfTen } from './decimal.js';
import { defineType, type ModifierRules, type TypeDefinition } from './definition.js';
import { datetimeOutOfRange, exactly, invalidParameter, invalidSyntax } from './errors.js';
import {
  INT32_MAX,
  INT32_MIN,
  type Int64,
  INT64_MAX,
  INT64_MIN,
  INTEGER_FORM,
  normalizeInteger,
  receiveInt64,
  sendInt32,
  sendInt64,
} from './integer.js';
import { instantOf, sessionZone } from './time-zone.js';
import type { Environment } from './value.js';

export const MAX_PRECISION = 6;

function parseDate(text: string, environment: Environment): number {
  const plain = text.length === 10 ? scanIsoDate(text) : NaN;
  if (!Number.isNaN(plain)) return plain;
  const { days } = readDatetime(text, 'date', environment);
  if (days === undefined) throw invalidSyntax('date', text, '22007');
  if (!Number.isFinite(days)) return days < 0 ? INT32_MIN : INT32_MAX;
  if (!isDateInRange(days)) throw new DatabaseError('22008', `date out of range: "${text}"`);
  return days;
}

function parseTimestamp(text: string, environment: Environment, zoned: boolean): Int64 {
  const type = zoned ? 'timestamp with time zone' : 'timestamp';
  const { days, time = 0, zone } = readDatetime(text, type, environment);
  if (days === undefined) throw invalidSyntax(type, text, '22007');
  if (!Number.isFinite(days)) return days < 0 ? INT64_MIN : INT64_MAX;
  let value = joinTimestamp(days, zoned && typeof zone === 'number' ? time - zone * SECOND : time);
  if (zoned && typeof zone !== 'number' && isDateInRange(days + 1))
    value = instantOf(value, zone ?? sessionZone(environment));
  if (!isTimestampInRange(value)) throw new DatabaseError('22008', `timestamp out of range: "${text}"`);
  return value;
}

function parseTime(text: string, environment: Environment): number {
  const { time } = readDatetime(text, 'time', environment);
  if (time === undefined) throw invalidSyntax('time', text, '22007');
  return time;
}

export function checkDate(days: number): number {
  if (isDateInRange(days)) return days;
  throw datetimeOutOfRange('date');
}

export function dateToTimestamp(days: number): Int64 {
  if (!isFiniteDate(days)) return days < 0 ? INT64_MIN : INT64_MAX;
  const value = joinTimestamp(days, 0);
  if (isTimestampInRange(value)) return value;
  throw new DatabaseError('22008', 'date out of range for timestamp');
}

/** Keeps so many decimals of the second. */
export function roundMicroseconds(value: Int64, precision: number): Int64 {
  if (precision >= MAX_PRECISION || !isFiniteTimestamp(value)) return value;
  const unit = powerOfTen(MAX_PRECISION - precision);
  return normalizeInteger(divideRounding(BigInt(value), unit) * unit);
}

export function precisionRules(name: string, suffix: string): ModifierRules<Int64> {
  return {
    encode(written) {
      if (written.length !== 1) throw invalidParameter('invalid type modifier');
      if (written[0] < 0) throw invalidParameter(`${name.toUpperCase()}(${written[0]}) precision must not be negative`);
      return Math.min(written[0], MAX_PRECISION);
    },
    format: (modifier) => `${name}(${modifier}) ${suffix}`,
    apply: roundMicroseconds,
  };
}

function receiveTimestamp(bytes: Buffer): Int64 {
  const value = receiveInt64(bytes);
  return isFiniteTimestamp(value) ? checkTimestamp(value) : value;
}

const DATETIME = { ...INTEGER_FORM, category: 'D', preferred: false, length: 8, send: sendInt64 };

export const DATETIME_TYPES: readonly TypeDefinition[] = [
  defineType<Int64>({
    ...DATETIME,
    oid: 1082,
    name: 'date',
    arrayOid: 1182,
    length: 4,
    parse: parseDate,
    format: (value, environment) => formatDate(value as number, environment.dateStyle),
    receive(bytes) {
      const days = exactly(4, bytes).readInt32BE();
      return isFiniteDate(days) ? checkDate(days) : days;
    },
    send: (value) => sendInt32(value as number),
  }),
  defineType<Int64>({
    ...DATETIME,
    oid: 1083,
    name: 'time',
    displayName: 'time without time zone',
    arrayOid: 1183,
    modifiers: precisionRules('time', 'without time zone'),
    parse: parseTime,
    format: formatTime,
    receive(bytes) {
      const time = receiveInt64(bytes);
      if (time < 0 || time > DAY) throw datetimeOutOfRange('time');
      return time;
    },
  }),
  defineType<Int64>({
    ...DATETIME,
    oid: 1114,
    name: 'timestamp',
    displayName: 'timestamp without time zone',
    arrayOid: 1115,
    modifiers: precisionRules('timestamp', 'without time zone'),
    parse: (text, environment) => parseTimestamp(text, environment, false),
    format: (value, environment) => formatTimestamp(value, environment.dateStyle),
    receive: receiveTimestamp,
  }),
  defineType<Int64>({
    ...DATETIME,
    oid: 1184,
    name: 'timestamptz',
    displayName: 'timestamp with time zone',
    arrayOid: 1185,
    preferred: true,
    modifiers: precisionRules('timestamp', 'with time zone'),
    parse: (text, environment) => parseTimestamp(text, environment, true),
    format: (value, environment) => formatTimestamp(value, environment.dateStyle, sessionZone(environment)),
    receive: receiveTimestamp,
  }),
];
