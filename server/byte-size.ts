const UNITS = ['b', 'kb', 'mb', 'gb', 'tb'];

/** Reads a size such as `256MB`, whose units are powers of 1024, as in PostgreSQL. NaN if it is none. */
export function parseByteSize(text: string): number {
  const [, digits, unit = 'b'] = /^\s*(\d+(?:\.\d+)?)\s*([kmgt]?b)?\s*$/.exec(text.toLowerCase()) ?? [];
  return Math.floor(Number(digits) * 1024 ** UNITS.indexOf(unit));
}
