import { replaceEach } from '../../types/text-pieces.js';

/** Under the "C" locale only the letters of ASCII have a case. */
const BEYOND_ASCII = /[\u0080-\uffff]/;

export function lowerCase(text: string): string {
  return BEYOND_ASCII.test(text)
    ? replaceEach(text, /[A-Z]+/g, (letters) => letters.toLowerCase())
    : text.toLowerCase();
}

export function upperCase(text: string): string {
  return BEYOND_ASCII.test(text)
    ? replaceEach(text, /[a-z]+/g, (letters) => letters.toUpperCase())
    : text.toUpperCase();
}

export function capitalizeWords(text: string): string {
  return replaceEach(text, /[a-z\d]+/gi, (word) => word[0].toUpperCase() + word.slice(1).toLowerCase());
}
