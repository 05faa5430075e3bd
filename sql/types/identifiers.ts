import { DatabaseError } from '../../storage/database-error.js';
import { RESTRICTED_KEYWORDS } from './keywords.js';
import { truncateName } from './text.js';

export function quoteIdentifier(name: string): string {
  return /^[a-z_][a-z\d_]*$/.test(name) && !RESTRICTED_KEYWORDS.has(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

/** The parts of a name that is given as a string, such as `public."Order"`. */
export function splitQualifiedName(text: string): string[] {
  const names: string[] = [];
  const part = /\s*(?:"((?:[^"]|"")+)"|([^\s."][^\s.]*))\s*(\.|$)/y;
  for (let match; (match = part.exec(text));) {
    names.push(
      truncateName(match[1]?.replaceAll('""', '"') ?? match[2].replace(/[A-Z]+/g, (upper) => upper.toLowerCase())),
    );
    if (match[3] === '') return names;
  }
  throw new DatabaseError('42602', 'invalid name syntax');
}
