import { DatabaseError } from '../../storage/database-error.js';
import { Authority, denied } from '../access/authority.js';
import type { Engine } from './engine.js';
import { Identity } from './identity.js';
import type { SessionOptions } from './session.js';
import { requireSettable, Settings } from './settings.js';

/** Lets a role into a database, or throws. Its settings are the server's, then the role's own, then the client's. */
export function admit(engine: Engine, options: SessionOptions): { settings: Settings; identity: Identity } {
  const { user, roleOid } = options;
  const view = engine.catalog.view();
  const role = roleOid === undefined ? view.roleNamed(user) : view.role(roleOid);
  if (!role) throw new DatabaseError('28000', `role "${user}" does not exist`);
  if (!role.login) throw new DatabaseError('28000', `role "${role.name}" is not permitted to log in`);
  if (role.connectionLimit !== undefined && !role.superuser) {
    const own = [...engine.sessions.values()].filter(({ identity }) => identity.login.oid === role.oid);
    if (own.length >= role.connectionLimit)
      throw new DatabaseError('53300', `too many connections for role "${role.name}"`);
  }
  const database = view.database(options.database);
  if (!database) throw new DatabaseError('3D000', `database "${options.database}" does not exist`);
  const authority = Authority.of(view, database.oid, role.oid);
  if (!authority.may('CONNECT', database)) {
    throw denied(`permission denied for database "${database.name}"`, 'User does not have CONNECT privilege.');
  }

  const asked = [...options.settings];
  for (const [name] of asked) requireSettable(name, authority);
  // A stored role that it can no longer become must not lock it out.
  const stored = [0, database.oid]
    .flatMap((oid) => role.settings?.filter((setting) => setting.database === oid) ?? [])
    .filter(
      ({ name, value }) =>
        name !== 'role' ||
        authority.memberships.has(view.roleNamed(value)?.oid ?? 0) ||
        (role.superuser && view.roleNamed(value)),
    )
    .map(({ name, value }) => [name, value] as const);
  const settings = new Settings([...engine.settings, ...stored, ['session_authorization', role.name], ...asked]);
  return { settings, identity: new Identity(role, settings, database.oid, view) };
}
