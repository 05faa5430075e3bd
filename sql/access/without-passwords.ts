const ROLE_STATEMENT = /\b(?:create|alter)(?:\s+(?:role|user|group)\b|\s*(?:--|\/\*))/i;
const WORD_OR_LITERAL = /\bpassword\b|(?=['$])/i;
const WORD_BEFORE_LITERAL = /(?<!['"\w])password(?=\s*(?:['$]|e'|u&'|--|\/\*))/i;

/**
 * A statement's text as logs and other sessions may see it: cut off where a role's password may begin. It must also
 * serve for text that does not parse, where a stray quote leaves no telling where the password ends.
 */
export function withoutPasswords(text: string): string {
  const start = text.search(ROLE_STATEMENT);
  const cut = Math.min(endOf(WORD_BEFORE_LITERAL, text, 0), start < 0 ? Infinity : endOf(WORD_OR_LITERAL, text, start));
  return cut >= text.length ? text : `${text.slice(0, cut).trimEnd()} ********`;
}

function endOf(pattern: RegExp, text: string, from: number): number {
  const match = pattern.exec(text.slice(from));
  return match ? from + match.index + match[0].length : Infinity;
}
