import type { GrantStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { CLASSES, type ObjectClass, type Privilege, PRIVILEGE_LETTERS } from '../../catalog/access.js';
import { objectWords } from '../statement-words.js';

const OBJECT_CLASSES: Readonly<Record<string, ObjectClass>> = {
  OBJECT_TABLE: 'table',
  OBJECT_SEQUENCE: 'sequence',
  OBJECT_SCHEMA: 'schema',
  OBJECT_DATABASE: 'database',
  OBJECT_TYPE: 'type',
  OBJECT_FUNCTION: 'function',
  OBJECT_PROCEDURE: 'function',
  OBJECT_ROUTINE: 'function',
};

/** What a GRANT or REVOKE is about. `privileges` is undefined for ALL. */
export function privilegeList({ objtype = 'OBJECT_TABLE', targtype, privileges: nodes }: GrantStmt): {
  objects: ObjectClass;
  privileges: Privilege[] | undefined;
} {
  const objects = OBJECT_CLASSES[objtype];
  // Users cannot create functions, and everybody may call the built-in ones.
  if (!objects || (objects === 'function' && targtype === 'ACL_TARGET_OBJECT')) {
    throw unsupported(`GRANT or REVOKE ON ${objectWords(objtype)}`);
  }
  // ON TABLE also takes a sequence.
  const takesSequences = objects === 'table' && targtype !== 'ACL_TARGET_DEFAULTS';
  const known: Privilege[] = [...CLASSES[objects].all, ...(takesSequences ? CLASSES.sequence.all : [])];
  const privileges = nodes?.map((node) => {
    const { priv_name: written = '', cols } = 'AccessPriv' in node ? node.AccessPriv : {};
    if (cols) throw unsupported('GRANT or REVOKE on columns', { hint: 'Grant on a view of those columns.' });
    const privilege = (written === 'temp' ? 'TEMPORARY' : written.toUpperCase()) as Privilege;
    if (!Object.hasOwn(PRIVILEGE_LETTERS, privilege))
      throw new DatabaseError('42601', `unrecognized privilege type "${written}"`);
    if (!known.includes(privilege)) throw invalidPrivilege(privilege, objects === 'table' ? 'relation' : objects);
    return privilege;
  });
  return { objects, privileges };
}

export function invalidPrivilege(privilege: Privilege, noun: string): DatabaseError {
  return new DatabaseError(
    '0LP01',
    `invalid privilege type ${privilege === 'TEMPORARY' ? 'TEMP' : privilege} for ${noun}`,
  );
}
