/** `to_char` and `to_number` for numbers, with the symbols of the "C" locale. */
import { DatabaseError } from '../../../storage/database-error.js';
import {
  absoluteDecimal,
  addDecimals,
  compareDecimals,
  multiplyDecimals,
  powerOfTen,
  rescale,
  scaledDecimal,
  signOrSpecial,
  truncateDecimal,
  wholeDigits,
} from '../../types/decimal.js';
import { formatDecimal, parseDecimal } from '../../types/numeric.js';
import type { Decimal } from '../../types/value.js';
import { memoize } from '../memoize.js';
import { LITERAL, literalText, ordinalSuffix, romanNumeral } from './template.js';

interface NumberTemplate {
  /** A key is in upper case, with `.` for `D` and `,` for `G`. Text has none. */
  readonly items: readonly { key?: string; text: string }[];
  readonly keys: ReadonlySet<string>;
  /** The digit places before and after the point, and those after `V`, which count as before. */
  readonly whole: number;
  readonly decimals: number;
  readonly shift: number;
  /** Zeros are shown from this place on, and under FM up to that one. */
  readonly firstZero: number;
  readonly lastZero: number;
}

const KEYS = 'EEEE|FM|MI|PL|PR|RN|SG|SP|TH|B|C|D|G|L|S|V';
const TOKEN = new RegExp(`([90.,]|${KEYS}|${KEYS.toLowerCase()})|${LITERAL}`, 'gs');
const MAX_ROMAN = 3999;
const ROMAN_WIDTH = 15;

function isDigit(key?: string): boolean {
  return key === '9' || key === '0';
}

const parseTemplate = memoize((template): NumberTemplate => {
  const items = Array.from(template.matchAll(TOKEN), ([text, key]) =>
    key ? { key: key.toUpperCase().replace(/^D$/, '.').replace(/^G$/, ','), text } : { text: literalText(text) },
  );
  const sequence = items.flatMap(({ key }) => key ?? []);
  const keys = new Set(sequence);
  const digitsAfter = (key: string): number =>
    keys.has(key) ? sequence.slice(sequence.indexOf(key)).filter(isDigit).length : 0;
  if (sequence.indexOf('.') !== sequence.lastIndexOf('.')) throw new DatabaseError('42601', 'multiple decimal points');
  if (keys.has('V') && keys.has('.')) throw new DatabaseError('42601', 'cannot use "V" and decimal point together');
  const places = sequence.filter(isDigit);
  const decimals = digitsAfter('.');
  const firstZero = places.includes('0') ? places.indexOf('0') : Infinity;
  return {
    items,
    keys,
    whole: places.length - decimals,
    decimals,
    shift: digitsAfter('V'),
    firstZero,
    lastZero: places.lastIndexOf('0'),
  };
});

function formatScientific(value: Decimal, { whole, decimals }: NumberTemplate): string {
  if (value.special) return ` ${'#'.repeat(whole)}.${'#'.repeat(decimals + 4)}`;
  const exponent = value.digits === 0n ? 0 : wholeDigits(value) - 1;
  const mantissa = rescale(scaledDecimal(value.digits, value.scale + exponent), decimals);
  return `${value.digits < 0n ? '' : ' '}${formatDecimal(mantissa)}e${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
}

function formatRoman(value: Decimal, { items, keys }: NumberTemplate): string {
  const number = Number(rescale(value, 0).digits);
  const numeral = number >= 1 && number <= MAX_ROMAN ? romanNumeral(number) : '#'.repeat(ROMAN_WIDTH);
  const padded = keys.has('FM') ? numeral : numeral.padStart(ROMAN_WIDTH);
  return items
    .map(({ key, text }) => (key === 'RN' ? (text === key ? padded : padded.toLowerCase()) : key ? '' : text))
    .join('');
}

/** One character for each digit place: a space for a leading zero, and nothing for the trailing zeros that FM drops. */
function digitPlaces(value: Decimal, { keys, whole, decimals, firstZero, lastZero }: NumberTemplate): string {
  if (value.special === 'NaN' && whole >= 3) return 'NaN'.padStart(whole);
  const [integer, fraction = ''] = formatDecimal(absoluteDecimal(value)).split('.');
  const significant = integer === '0' && (keys.has('.') || whole === 0) ? '' : integer;
  if (value.special || significant.length > whole) return '#'.repeat(whole + decimals);
  const places = significant.padStart(whole - Math.min(firstZero, whole), '0').padStart(whole) + fraction;
  if (!keys.has('FM')) return places;
  const trimmed = places.slice(0, Math.max(whole, lastZero + 1, places.replace(/0+$/, '').length));
  return trimmed.trim() === '' && whole > 0 ? '0'.padStart(whole) : trimmed;
}

/** What goes directly before the first digit and directly after the last. */
function signsOf({ items, keys }: NumberTemplate, negative: boolean): [string, string] {
  const blank = keys.has('FM') ? '' : ' ';
  if (keys.has('PR')) return negative ? ['<', '>'] : [blank, blank];
  if (keys.has('S')) {
    const trailing = items.findIndex(({ key }) => key === 'S') > items.findLastIndex(({ key }) => isDigit(key));
    const sign = negative ? '-' : '+';
    return trailing ? ['', sign] : [sign, ''];
  }
  return [keys.has('MI') || keys.has('SG') ? '' : negative ? '-' : blank, ''];
}

function roundTiesToEven(value: Decimal, scale: number): Decimal {
  const [down, rounded] = [truncateDecimal(value, scale), rescale(value, scale)];
  const tie = compareDecimals(addDecimals(down, rounded), addDecimals(value, value)) === 0;
  return tie && down.digits % 2n === 0n ? down : rounded;
}

/** `precision` is given for the floating-point types, which have only so many digits and round ties to even. */
export function numberToChar(input: Decimal, source: string, precision = Infinity): string {
  const template = parseTemplate(source);
  const { items, keys, whole, decimals, shift } = template;
  if (keys.has('EEEE')) return formatScientific(input, template);
  if (keys.has('RN')) return formatRoman(input, template);
  const shown = Math.min(decimals, Math.max(precision - Math.max(wholeDigits(input), 1), 0));
  const round = precision === Infinity ? rescale : roundTiesToEven;
  const value = round(multiplyDecimals(input, { digits: powerOfTen(shift), scale: 0 }), shown);
  const negative = signOrSpecial(value) < 0;
  const places = digitPlaces(value, template);
  const [before, after] = signsOf(template, negative);
  const blank = keys.has('FM') ? '' : ' ';
  const lastNumeric = items.findLastIndex(({ key }) => isDigit(key) || key === '.');
  let place = 0;
  let started = false;
  const start = (text: string): string => {
    const sign = started ? '' : before;
    started = true;
    return sign + text;
  };
  const formatItem = (key: string, text: string): string => {
    if (isDigit(key)) return places[place++] === ' ' ? blank : start(places[place - 1] ?? '');
    switch (key) {
      case '.':
        return value.special === 'NaN' && whole >= 3 ? '' : shown < decimals && shown === 0 ? '' : start('.');
      case ',':
        return started ? ',' : blank;
      case 'L':
        return ' ';
      case 'MI':
        return negative ? '-' : blank;
      case 'PL':
        return negative ? blank : '+';
      case 'SG':
        return negative ? '-' : '+';
      case 'TH': {
        const suffix = negative || keys.has('.') || places.includes('#') ? '' : ordinalSuffix(places);
        return text === key ? suffix.toUpperCase() : suffix;
      }
      default:
        return '';
    }
  };
  return items
    .map(({ key, text }, i) => (key ? formatItem(key, text) : text) + (i === lastNumeric ? after : ''))
    .join('');
}

/** Each digit place takes one character, and ignores it unless it is a digit, a sign or the point. */
export function charToNumber(text: string, source: string): Decimal | null {
  if (source === '') return null;
  const { items, keys, decimals, shift } = parseTemplate(source);
  if (keys.has('EEEE') || keys.has('RN'))
    throw new DatabaseError('0A000', `"${keys.has('RN') ? 'RN' : 'EEEE'}" not supported for input`);
  let position = 0;
  let number = '';
  let negative = false;
  const take = (characters: RegExp): string => (characters.test(text[position] ?? '') ? text[position++] : '');
  for (const item of items) {
    if (isDigit(item.key) || item.key === '.') {
      take(/ /);
      if (number === '') negative = /[-<]/.test(take(keys.has('PR') ? /[-+<]/ : /[-+]/)) || negative;
      const character = take(/./s);
      const read = number.includes('.') ? number.length - number.indexOf('.') - 1 : -1;
      if (/\d/.test(character) ? read < decimals : character === '.' && keys.has('.') && read < 0) number += character;
      else if (character === '-' && (keys.has('MI') || keys.has('SG') || keys.has('S'))) negative = true;
    } else if (item.key === ',') take(/,/);
    else if (item.key && ['MI', 'PL', 'SG'].includes(item.key)) negative = take(/[^\d.,]/) === '-' || negative;
    else if (item.key === 'S' && number !== '') negative = take(/[-+]/) === '-' || negative;
    else if (!item.key || item.key === 'L' || item.key === 'TH')
      for (let i = 0; i < item.text.length; i++) take(/[^\d.,+-]/);
  }
  const value = parseDecimal((negative ? '-' : '') + (number || ' '));
  return { digits: value.digits, scale: value.scale + shift };
}
