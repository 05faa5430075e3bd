import { DATE_ORDERS, isFinerThanMicroseconds, isTimeOfDay, readDate, type WrittenDate } from './written-date.js';
import { MOST_DECIMALS, NOT_PLAIN, PLAIN_DATE, PLAIN_LETTER, PLAIN_TIMESTAMP } from './plain-form.js';
import { PLAIN_BOOLEAN, PLAIN_ZONED } from './plain-form.js';
import type { DateOrder, DecimalMark, ReadingOptions } from './reading-options.js';
import { BARE, ESCAPED, LITERAL, NESTED, SPACE, STRING, type RowReader } from './row-reader.js';
import { numberText, readNumber, specialNumber, survivesAsDouble, type WrittenNumber } from './written-number.js';

/** Words that often mean "no value", but are text until the user says so. */
export const NULL_WORD = /^(null|none|nil|n\/?a|#n\/a|\\N|-+|\?|#[a-z/0]+[!?])$/i;

/** What a value can be. A column's `sorts` has a bit for each that it holds. */
export const Sort = { number: 1, date: 2, time: 4, boolean: 8, uuid: 16, nested: 32, nullWord: 64, text: 128 } as const;

const [MINUS, ZERO, NINE, LETTER_T] = Buffer.from('-09t');
/** Any number of this many digits is exact in a double. */
const EXACT_DIGITS = 15;

export interface Example {
  readonly line: number;
  readonly value: string;
}

/**
 * All that the values of one field of one file have shown so far. It only ever grows, and a value that is added
 * twice changes nothing.
 */
export class ColumnProfile {
  sorts = 0;
  /** The value that made text of a column that had been something else. */
  misfit: Example | undefined;
  code: Example | undefined;
  nullWord: Example | undefined;
  /** Unquoted text with a space at either end. */
  padded: Example | undefined;
  /** Whether `t` (1), `f` (2) or a whole word (3) has been seen. */
  truths = 0;

  digits = 0;
  scale = 0;
  exceedsBigint = false;
  survivesAsDouble = true;
  hasExponent = false;
  hasSpecial = false;
  currency: string | undefined;
  /** The mark that some value, such as `1,5`, cannot do without. */
  mark: DecimalMark | undefined;
  /** By the character in it, a value such as `1,234`. */
  readonly eitherMark: Partial<Record<DecimalMark, Example>> = {};
  /** Whether a number has been seen that is not in doubt, and an exponent that is. */
  hasSureNumber = false;
  hasDoubtfulExponent = false;

  /** The orders under which every date is one. */
  orders: readonly DateOrder[] = DATE_ORDERS;
  /** A date that depends on the order. */
  eitherOrder: (Example & WrittenDate) | undefined;
  shortYear: Example | undefined;
  hasTime = false;
  zoned: Example | undefined;
  unzoned: Example | undefined;

  /** With a `declared` sort, values of any other are left for the conversion to refuse. */
  constructor(
    private readonly options: ReadingOptions,
    readonly declared?: number,
  ) {
    if (options['date-order']) this.orders = [options['date-order']];
    this.mark = options.decimal;
    if (declared === Sort.text) this.sorts = Sort.text;
  }

  get isText(): boolean {
    return this.sorts >= Sort.text;
  }

  /** `form` is the field's plain form, or anything if the column `isText`. */
  add(row: RowReader, field: number, form: number): void {
    const kind = row.kinds[field];
    if (kind === NESTED) this.sorts |= Sort.nested;
    else if (this.isText) this.notePadding(row, field);
    else if (form <= MOST_DECIMALS) this.addPlainNumber(row, field, form);
    else if (form === NOT_PLAIN) this.addWritten(row, field);
    else this.addPlain(row, field, form);
  }

  private notePadding(row: RowReader, field: number): void {
    const { bytes, starts, ends, kinds } = row;
    if (this.padded || kinds[field] !== BARE || this.declared !== undefined) return;
    if (bytes[starts[field]] === SPACE || bytes[ends[field] - 1] === SPACE) this.padded = example(row, field);
  }

  private note(sort: number, row: RowReader, field: number): void {
    if (this.sorts === sort || (this.declared !== undefined && sort !== this.declared)) return;
    const others = this.sorts & ~(sort | Sort.nullWord);
    this.sorts |= others === 0 ? sort : Sort.text;
    if (others !== 0) this.misfit ??= example(row, field);
    if (this.isText) this.notePadding(row, field);
  }

  private addPlain(row: RowReader, field: number, form: number): void {
    if (form === PLAIN_DATE || form === PLAIN_TIMESTAMP || form === PLAIN_ZONED) {
      if (form !== PLAIN_DATE) this.hasTime = true;
      if (form === PLAIN_ZONED) this.zoned ??= example(row, field);
      else this.unzoned ??= example(row, field);
      this.note(Sort.date, row, field);
    } else if (form !== PLAIN_BOOLEAN && form !== PLAIN_LETTER) this.note(Sort.uuid, row, field);
    else if (row.kinds[field] === STRING) this.note(Sort.text, row, field);
    else {
      this.truths |= form === PLAIN_BOOLEAN ? 3 : row.bytes[row.starts[field]] === LETTER_T ? 1 : 2;
      this.note(Sort.boolean, row, field);
    }
  }

  private addPlainNumber(row: RowReader, field: number, decimals: number): void {
    const { bytes } = row;
    const end = row.ends[field];
    const first = row.starts[field] + Number(bytes[row.starts[field]] === MINUS);
    const digits = end - first - (decimals > 0 ? decimals + 1 : 0);
    const needsMark = decimals > 0 && this.mark !== '.' && row.kinds[field] !== LITERAL;
    const mayBeGrouped = decimals === 3 && digits <= 3 && !this.mark && this.eitherMark['.'] && bytes[first] !== ZERO;
    const mayExceed = digits > 19 || (digits === 19 && bytes[first] === NINE);
    if (row.kinds[field] === STRING || (needsMark && !mayBeGrouped) || mayExceed) return this.addWritten(row, field);
    if (digits + decimals > EXACT_DIGITS && this.survivesAsDouble && this.declared === undefined) {
      const text = bytes.toString('latin1', first, end);
      if (String(Number(text)) !== text) return this.addWritten(row, field);
    }
    if (digits > this.digits) this.digits = digits;
    if (decimals > this.scale && !needsMark) this.scale = decimals;
    this.hasSureNumber = true;
    if (this.sorts !== Sort.number) this.note(Sort.number, row, field);
  }

  private addWritten(row: RowReader, field: number): void {
    const kind = row.kinds[field] & ~ESCAPED;
    const written = row.text(field);
    const text = kind === STRING && this.declared === undefined ? written : written.trim();
    if (text === '' && kind !== STRING) return;
    if (specialNumber(text)) {
      this.hasSpecial = true;
      this.hasSureNumber ||= kind === LITERAL;
      return this.note(Sort.number, row, field);
    }
    // In JSON, a number in a string is text on purpose.
    const mayBeNumber = this.declared === undefined ? kind !== STRING : this.declared === Sort.number;
    if (mayBeNumber && this.addNumber(text, row, field)) return this.note(Sort.number, row, field);
    if (this.addDate(text, row, field)) return this.note(Sort.date, row, field);
    if (isTimeOfDay(text)) return this.note(Sort.time, row, field);
    if (kind !== STRING && /^(true|false)$/i.test(text)) return this.addPlain(row, field, PLAIN_BOOLEAN);
    if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text)) return this.note(Sort.uuid, row, field);
    if (!NULL_WORD.test(text) || this.declared !== undefined) return this.note(Sort.text, row, field);
    this.nullWord ??= example(row, field);
    this.sorts |= Sort.nullWord;
  }

  private addNumber(text: string, row: RowReader, field: number): boolean {
    const isLiteral = row.kinds[field] === LITERAL;
    const point = isLiteral || this.mark !== ',' ? readNumber(text, '.') : undefined;
    const comma = isLiteral || this.mark === '.' ? undefined : readNumber(text, ',');
    const number = point ?? comma;
    if (!number) return false;
    if (number.isCode && this.declared === undefined) {
      this.code ??= example(row, field);
      return false;
    }
    if (number.currency && (this.currency ??= number.currency) !== number.currency) return false;
    if (!isLiteral && !(point && comma) && /[.,]/.test(text)) this.mark ??= point ? '.' : ',';
    if (point && comma && point.fraction !== comma.fraction) {
      this.eitherMark[point.fraction ? '.' : ','] ??= example(row, field);
      this.addSize(point.fraction ? comma : point);
    } else this.addSize(number);
    const isDoubtful = number.isDoubtful && !isLiteral;
    this.hasSureNumber ||= !isDoubtful;
    this.hasDoubtfulExponent ||= isDoubtful && number.hasExponent;
    return true;
  }

  private addSize(number: WrittenNumber): void {
    const { whole, fraction } = number;
    this.digits = Math.max(this.digits, whole.length);
    this.scale = Math.max(this.scale, fraction.length);
    this.hasExponent ||= number.hasExponent;
    if (whole.length + fraction.length <= EXACT_DIGITS) return;
    this.survivesAsDouble &&= survivesAsDouble(number);
    if (whole.length > 19) this.exceedsBigint = true;
    else if (whole.length === 19) {
      const value = BigInt(numberText(number, ''));
      this.exceedsBigint ||= BigInt.asIntN(64, value) !== value;
    }
  }

  private addDate(text: string, row: RowReader, field: number): boolean {
    const date = readDate(text, this.options['first-year']);
    const orders = date ? this.orders.filter((order) => date.dates[order]) : [];
    if (!date || orders.length === 0 || isFinerThanMicroseconds(date.time ?? '')) return false;
    this.orders = orders;
    if (!this.eitherOrder && orders.some((order) => date.dates[order] !== date.dates[orders[0]])) {
      this.eitherOrder = { ...date, ...example(row, field) };
    }
    if (date.hasShortYear) this.shortYear ??= example(row, field);
    if (date.time) this.hasTime = true;
    if (date.zone) this.zoned ??= example(row, field);
    else this.unzoned ??= example(row, field);
    return true;
  }
}

function example(row: RowReader, field: number): Example {
  return { line: row.line, value: row.text(field).slice(0, 100) };
}
