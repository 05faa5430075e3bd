import { type AccessDefinition, classOf, type Grant, initialGrants, type Owned } from '../catalog/access.js';
import { POSTGRES } from '../catalog/roles.js';
import type { Authority } from './authority.js';
import { areEqual, withGrant } from './grants.js';

/** The entry for a new object, with its owner's default privileges. Undefined if it needs none. */
export function firstAccess(
  object: Owned,
  { view, databaseOid, roleOid: owner }: Authority,
): AccessDefinition | undefined {
  const objects = classOf(object);
  const initial = initialGrants(objects, owner);
  const schema = 'schema' in object ? view.schema(databaseOid, object.schema) : undefined;
  const defaults = view.defaults(databaseOid).filter((entry) => entry.owner === owner && entry.objects === objects);
  const grantsIn = (oid?: number): readonly Grant[] | undefined =>
    defaults.find(({ schemaOid }) => schemaOid === oid)?.grants;
  const grants = (grantsIn(schema?.oid) ?? []).reduce(withGrant, grantsIn(0) ?? initial);
  const access = { kind: 'access', oid: object.oid, owner } as const;
  if (!areEqual(grants, initial)) return { ...access, grants: grants.toSorted((a, b) => a.grantee - b.grantee) };
  return owner === POSTGRES.oid ? undefined : access;
}
