/** Under the "C" locale only the letters of ASCII have a case. */
const BEYOND_ASCII = /[\u0080-\uffff]/;

export function lowerCase(text: string): string {
  return BEYOND_ASCII.test(text) ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text.toLowerCase();
}

export function upperCase(text: string): string {
  return BEYOND_ASCII.test(text) ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : text.toUpperCase();
}

export function capitalizeWords(text: string): string {
  return text.replace(/[a-z\d]+/gi, (word) => word[0].toUpperCase() + word.slice(1).toLowerCase());
}
