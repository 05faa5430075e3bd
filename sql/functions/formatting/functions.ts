import { checkTimestamp, joinTimestamp, SECOND } from '../../types/calendar.js';
import { checkDate } from '../../types/datetime.js';
import { decimalFromInteger, divideToScale } from '../../types/decimal.js';
import { DOUBLE_DIGITS, REAL_DIGITS } from '../../types/float.js';
import type { Int64 } from '../../types/integer.js';
import { decimalToDouble, formatDecimal, parseDecimal } from '../../types/numeric.js';
import {
  BIGINT,
  DATE,
  DOUBLE,
  INTEGER,
  INTERVAL,
  NUMERIC,
  REAL,
  TEXT,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../types/sql-type.js';
import { fromLocal, sessionZone } from '../../types/time-zone.js';
import type { Decimal, Environment } from '../../types/value.js';
import { immutable, stable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { intervalToChar, timestampToChar } from './format-datetime.js';
import { charToNumber, numberToChar } from './number-template.js';
import { readByTemplate } from './read-datetime.js';

/** Enough to show on which side of a rounding boundary a double lies. */
const EXACT_DIGITS = 40;

function toTimestamp(text: string, template: string, environment: Environment): Int64 {
  const { days, time, offset } = readByTemplate(text, template);
  const value = checkTimestamp(joinTimestamp(days, time - (offset ?? 0) * SECOND));
  return offset === undefined ? fromLocal(value, sessionZone(environment)) : value;
}

export const SIZE_UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];

/** In the first unit that needs no more than 10239 of it. */
function prettySize(size: Decimal): string {
  for (let unit = 0; ; unit++) {
    const amount = unit === 0 ? size : divideToScale(size, decimalFromInteger(1024n ** BigInt(unit)), 0);
    if (unit === SIZE_UNITS.length - 1 || Math.abs(decimalToDouble(amount)) < 10240)
      return `${formatDecimal(amount)} ${SIZE_UNITS[unit]}`;
  }
}

export const FORMATTING_FUNCTIONS: readonly ScalarFunction[] = [
  stable('to_char', [TIMESTAMP, TEXT], TEXT, (value: Int64, template: string) => timestampToChar(value, template)),
  stable('to_char', [TIMESTAMPTZ, TEXT], TEXT, (value: Int64, template: string, environment: Environment) =>
    timestampToChar(value, template, sessionZone(environment)),
  ),
  stable('to_char', [INTERVAL, TEXT], TEXT, intervalToChar),
  stable('to_char', [NUMERIC, TEXT], TEXT, (value: Decimal, template: string) => numberToChar(value, template)),
  ...[INTEGER, BIGINT].map((type) =>
    stable('to_char', [type, TEXT], TEXT, (value: Int64, template: string) =>
      numberToChar(decimalFromInteger(value), template),
    ),
  ),
  ...[REAL, DOUBLE].map((type) =>
    stable('to_char', [type, TEXT], TEXT, (value: number, template: string) =>
      numberToChar(
        parseDecimal(value.toPrecision(EXACT_DIGITS)),
        template,
        type === REAL ? REAL_DIGITS : DOUBLE_DIGITS,
      ),
    ),
  ),
  immutable('pg_size_pretty', [BIGINT], TEXT, (size: Int64) => prettySize(decimalFromInteger(size))),
  immutable('pg_size_pretty', [NUMERIC], TEXT, (size: Decimal) =>
    size.special ? `${size.special} PB` : prettySize(size),
  ),
  stable('to_number', [TEXT, TEXT], NUMERIC, charToNumber),
  stable('to_date', [TEXT, TEXT], DATE, (text: string, template: string) =>
    checkDate(readByTemplate(text, template).days),
  ),
  stable('to_timestamp', [TEXT, TEXT], TIMESTAMPTZ, toTimestamp),
];
