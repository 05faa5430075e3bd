import { DatabaseError } from '../../storage/database-error.js';
import { definitionOf } from '../types/registry.js';
import { ALL_TEXT, type Portal } from './portal.js';
import type { Session } from './session.js';

/** Makes the session's unnamed portal from one statement, and parameters in their text forms. */
export async function bindTexts(session: Session, sql: string, texts: readonly (string | null)[]): Promise<Portal> {
  const parsing = session.parse('', sql, []);
  if (parsing) await parsing;
  const prepared = session.statement('');
  const types = prepared.parameterTypes;
  if (texts.length !== types.length) {
    throw new DatabaseError('08P01', `${texts.length} parameters were given, but the statement has ${types.length}`);
  }
  const parameters = texts.map((text, index) => {
    try {
      return text === null ? null : definitionOf(types[index]).parse(text, session.environment);
    } catch (error) {
      if (error instanceof DatabaseError) error.fields.context ??= `parameter $${index + 1}`;
      throw error;
    }
  });
  session.bind('', prepared, parameters, ALL_TEXT);
  return session.portal('');
}
