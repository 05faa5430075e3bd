/** What the templates of `to_char` and its inverses share. */

/** Quoted text, or any one character. */
export const LITERAL = '"(?:[^"\\\\]|\\\\.?)*"?|\\\\"|.';

export function literalText(token: string): string {
  if (token === '\\"') return '"';
  return token[0] === '"' ? token.slice(1).replace(/\\(.)|"/gs, '$1') : token;
}

export function ordinalSuffix(digits: string): string {
  return /1\d$/.test(digits) ? 'th' : (['st', 'nd', 'rd'][Number(digits.at(-1)) - 1] ?? 'th');
}

const NUMERALS = Object.entries({
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
});

export function romanNumeral(value: number): string {
  let result = '';
  for (const [symbol, worth] of NUMERALS) for (; value >= worth; value -= worth) result += symbol;
  return result;
}
