import { tokensOf } from '../../bind/parse.js';

const CLOSING_CLAUSE = /^with (no )?data$/;

/**
 * The query of CREATE [MATERIALIZED] VIEW as it was written. The tree does not say where it lies, so this reads the
 * tokens after the view's name, which is at the byte `location`: from AS to the end of the statement.
 */
export function queryText(text: string, location: number): string {
  const rest = Buffer.from(text).subarray(location);
  for (let length = 4096; ; length *= 4) {
    const window = rest.subarray(0, length);
    const all = tokensOf(window.toString()).filter((token) => !/^(--|\/\*)/.test(token.text));
    // Inside CREATE SCHEMA, the next statement follows without a semicolon.
    const end = all.findIndex(
      ({ text: word }, place) =>
        word === ';' || (/^(create|grant)$/i.test(word) && !/^(as|\.)$/i.test(all[place - 1].text)),
    );
    if (end < 0 && window.length < rest.length) continue;
    const tokens = end < 0 ? all : all.slice(0, end);
    const words = tokens.map((token) => token.text.toLowerCase());
    const first = words.findIndex((word, place) => word === 'as' && words[place - 1] !== '.') + 1;
    const closing = [2, 3].find((count) => CLOSING_CLAUSE.test(words.slice(-count).join(' '))) ?? 0;
    return window.toString('utf8', tokens[first].start, tokens[tokens.length - 1 - closing].end);
  }
}
