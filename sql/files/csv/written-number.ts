/** Numbers as people write them: `1.234,50 €`, `(12.50)`, `1 234`, `1.5e3`. All arithmetic is on the digits. */
import type { DecimalMark } from './reading-options.js';

export interface WrittenNumber {
  readonly negative: boolean;
  /** Without leading zeros, so it may be empty. */
  readonly whole: string;
  readonly fraction: string;
  readonly currency: string | undefined;
  /** Forms that codes have too: `007`, `+4930123456`, `192.168.100.200`. */
  readonly isCode: boolean;
  /** Forms that are numbers only among plainer ones: `12E3`, `(1)`, `5-`. */
  readonly isDoubtful: boolean;
  readonly hasExponent: boolean;
}

/** Beyond the range of a double. */
const MAX_EXPONENT = 400;
/** The most digits that a `numeric` has after its point. */
const LONGEST = 16_383;
const PARTS =
  /^([-+(]?) ?((?:[A-Z]{0,2}\p{Sc})?) ?([-(]?)([\d.,][\d.,' ]*?)(?:[eE]([-+]?\d+))?(\)?) ?(\p{Sc}?)([-)]?)$/u;
const DIGITS: Record<DecimalMark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+|(?:'\d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+))(?:,(\d+))?$/,
};
const ADDRESS = /^[12]?\d\d?(\.[0-2]\d\d){3}$/;

/** NaN or an infinity, as PostgreSQL spells it. */
export function specialNumber(text: string): string | undefined {
  const match = /^(?:(NaN|nan)|([-+]?)(?:Infinity|[Ii]nf))$/.exec(text);
  return match ? (match[1] ? 'NaN' : `${match[2] === '-' ? '-' : ''}Infinity`) : undefined;
}

export function readNumber(written: string, mark: DecimalMark): WrittenNumber | undefined {
  if (written.length > LONGEST) return undefined;
  const text = /[^ -~]/.test(written) ? plainCharacters(written) : written;
  const parts = PARTS.exec(text);
  if (!parts) return undefined;
  const [, sign, symbolBefore, innerSign, body, exponent, close, symbolAfter, lastSign] = parts;
  const signs = sign + innerSign + close + lastSign;
  const digits = DIGITS[mark].exec(body);
  if (!digits || !['', '+', '-', '()'].includes(signs) || (symbolBefore && symbolAfter)) return undefined;
  if (exponent !== undefined && /\D/.test(digits[1])) return undefined;
  const writtenWhole = digits[1].replace(/\D/g, '');
  const all = writtenWhole + (digits[2] ?? '');
  const shift = Number(exponent ?? 0);
  if (all === '' || Math.abs(shift) > MAX_EXPONENT) return undefined;
  const point = writtenWhole.length + shift;
  const currency = symbolBefore || symbolAfter || undefined;
  const isWhole = digits[2] === undefined;
  return {
    negative: signs === '-' || signs === '()',
    whole: all.slice(0, Math.max(point, 0)).padEnd(point, '0').replace(/^0+/, ''),
    fraction: point < 0 ? '0'.repeat(-point) + all : all.slice(point),
    currency,
    isCode: /^0\d/.test(body) || (sign === '+' && isWhole && all.length > 6) || digits[2] === '' || ADDRESS.test(text),
    isDoubtful: isWhole && !currency && (/^\d/.test(exponent ?? '') || close + lastSign !== ''),
    hasExponent: exponent !== undefined,
  };
}

function plainCharacters(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace(/[\u2212\u2013]/g, '-')
    .replaceAll('\u2019', "'");
}

/** As SQL writes it, with the given decimals in place of its own. */
export function numberText({ negative, whole, fraction }: WrittenNumber, decimals = fraction): string {
  return `${negative ? '-' : ''}${whole || '0'}${decimals && '.'}${decimals}`;
}

/** Without the zeros at the end, which say nothing about the value. */
export function significantDecimals({ fraction }: WrittenNumber): string {
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  return fraction.slice(0, end);
}

/** Whether the nearest double is printed as the same number. */
export function survivesAsDouble(number: WrittenNumber): boolean {
  const text = numberText(number, significantDecimals(number));
  const printed = String(Number(text));
  const again = printed === text || text === '-0' ? number : readNumber(printed, '.');
  return again !== undefined && numberText(again, significantDecimals(again)) === text;
}
