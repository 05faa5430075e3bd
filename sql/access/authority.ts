/**
 * What one role may do, in one state of the catalog and one database.
 *
 *   dashboard ─member of─> readers ─member of─> pg_read_all_stats         roles whose privileges it has
 *   table sale: owner shop; SELECT to readers, INSERT to shop, …          an object's owner and grants
 *
 * Like the view that it is made from, it never changes: a GRANT, a REVOKE or a SET ROLE gives the session another. A
 * plan is bound for one authority and checked once. From then on the comparison that finds it current also finds it
 * permitted, so privileges cost a cached statement nothing. No rows are read before that check, which covers the
 * aggregate cache, and a live query is a statement that runs again after every change to the catalog.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { type AccessDefinition, classOf, grantsOn, type Owned, type Privilege } from '../catalog/access.js';
import type { CatalogView } from '../catalog/catalog-view.js';
import type { DatabaseDefinition, TableDefinition } from '../catalog/definitions.js';
import { PREDEFINED, type PredefinedRole, PUBLIC, type RoleDefinition } from '../catalog/roles.js';
import { isTemporarySchema } from '../catalog/schemas.js';
import { TableLinks } from '../catalog/table-links.js';

/** What the two predefined roles give on every object of a class. */
const BLANKET: Readonly<Record<string, readonly PredefinedRole[]>> = {
  'table SELECT': ['pg_read_all_data'],
  'table INSERT': ['pg_write_all_data'],
  'table UPDATE': ['pg_write_all_data'],
  'table DELETE': ['pg_write_all_data'],
  'sequence SELECT': ['pg_read_all_data'],
  'sequence UPDATE': ['pg_write_all_data'],
  'schema USAGE': ['pg_read_all_data', 'pg_write_all_data'],
};

export function denied(message: string, detail?: string): DatabaseError {
  return new DatabaseError('42501', message, { detail });
}

/** What messages call the object. */
export function nounOf(object: Owned): string {
  if (object.kind === 'system') return object.hasSystemColumns ? 'table' : 'view';
  if (object.kind === 'table' && object.materialized) return 'materialized view';
  return object.kind === 'enum' ? 'type' : object.kind;
}

export class Authority {
  private static readonly known = new WeakMap<CatalogView, Map<string, Authority>>();

  /** With 0 for the database, it can only be asked about roles. */
  static of(view: CatalogView, databaseOid: number, roleOid: number): Authority {
    const all = this.known.get(view) ?? this.known.set(view, new Map()).get(view)!;
    const key = `${databaseOid} ${roleOid}`;
    return all.get(key) ?? all.set(key, new Authority(view, databaseOid, roleOid)).get(key)!;
  }

  /** Undefined for PUBLIC, and in a session whose role has been dropped. Both have what everybody has. */
  readonly role: RoleDefinition | undefined;
  readonly isSuperuser: boolean;
  private inherited: ReadonlySet<number> | undefined;

  private constructor(
    readonly view: CatalogView,
    readonly databaseOid: number,
    readonly roleOid: number,
  ) {
    this.role = view.role(roleOid);
    this.isSuperuser = this.role?.superuser ?? false;
  }

  get database(): DatabaseDefinition {
    return this.view.databaseWithOid(this.databaseOid)!;
  }

  /** Itself first, then the roles whose privileges it has without SET ROLE. */
  get roles(): ReadonlySet<number> {
    return (this.inherited ??= this.reachable(true));
  }

  /** Itself, and all roles that it is a member of, directly or not. */
  get memberships(): ReadonlySet<number> {
    return this.reachable(false);
  }

  of(roleOid: number): Authority {
    return Authority.of(this.view, this.databaseOid, roleOid);
  }

  actsAs(role: number | PredefinedRole): boolean {
    return this.isSuperuser || this.roles.has(typeof role === 'number' ? role : PREDEFINED[role]);
  }

  isMemberOf(roleOid: number): boolean {
    return this.isSuperuser || this.memberships.has(roleOid);
  }

  /** Whether it has the admin option. */
  administers(roleOid: number): boolean {
    const isAdmin = (member: number): unknown =>
      this.view.role(member)?.memberOf?.some(({ role, admin }) => role === roleOid && admin);
    return this.isSuperuser || [...this.memberships].some(isAdmin);
  }

  accessTo(object: Owned): AccessDefinition {
    return this.view.access(this.databaseOid, object);
  }

  owns(object: Owned): boolean {
    return this.isSuperuser || this.actsAs(this.accessTo(object).owner);
  }

  may(privilege: Privilege, object: Owned): boolean {
    if (this.isSuperuser) return true;
    // No session can name the temporary schema of another.
    if (object.kind === 'schema' && isTemporarySchema(object.name)) {
      return privilege === 'USAGE' || this.may('TEMPORARY', this.database);
    }
    const isBlanket = object.kind !== 'system' || privilege === 'SELECT';
    if (isBlanket && BLANKET[`${classOf(object)} ${privilege}`]?.some((role) => this.actsAs(role))) return true;
    return grantsOn(object, this.accessTo(object)).some(
      (grant) => grant.privilege === privilege && (grant.grantee === PUBLIC || this.roles.has(grant.grantee)),
    );
  }

  mayGrant(privilege: Privilege, object: Owned): boolean {
    const options = grantsOn(object, this.accessTo(object)).filter(({ grantable }) => grantable);
    return this.owns(object) || options.some((grant) => grant.privilege === privilege && this.roles.has(grant.grantee));
  }

  /** By its own name, or through a table that it is a partition of. */
  mayRead(table: TableDefinition): boolean {
    const { view, isSuperuser } = this;
    return (
      isSuperuser ||
      TableLinks.of(view)
        .lineage(table)
        .some((own) => this.may('SELECT', own))
    );
  }

  /** A search path as it holds for this role: with its name for `$user`, and without the schemas that it may not use. */
  usableSchemas(names: readonly string[]): string[] {
    return names.flatMap((written) => {
      const name = written === '$user' ? (this.role?.name ?? written) : written;
      const schema = this.view.schema(this.databaseOid, name);
      return schema && !this.may('USAGE', schema) ? [] : name;
    });
  }

  /** Throws 42501 unless it has one of the privileges. */
  require(privileges: Privilege | readonly Privilege[], object: Owned): void {
    if (this.isSuperuser || [privileges].flat().some((privilege) => this.may(privilege, object))) return;
    throw denied(`permission denied for ${nounOf(object)} ${object.name}`);
  }

  /** A schema that does not exist is for the caller to report. */
  requireOnSchema(privilege: Privilege, name: string | undefined): void {
    const schema = this.isSuperuser || name === undefined ? undefined : this.view.schema(this.databaseOid, name);
    if (schema) this.require(privilege, schema);
  }

  /** `name` may be that of a table's index. */
  requireOwner(object: Owned, name = object.name): void {
    if (!this.owns(object)) throw denied(`must be owner of ${name === object.name ? nounOf(object) : 'index'} ${name}`);
  }

  requireMember({ oid, name }: RoleDefinition): void {
    if (!this.isMemberOf(oid)) throw denied(`must be member of role "${name}"`);
  }

  private reachable(inheriting: boolean): Set<number> {
    const databaseOwner = this.databaseOid === 0 ? undefined : this.accessTo(this.database).owner;
    const found = new Set([this.roleOid]);
    // The loop also visits what it adds.
    for (const oid of found) {
      const role = this.view.role(oid);
      if (inheriting && role?.noInherit) continue;
      for (const membership of role?.memberOf ?? []) found.add(membership.role);
      if (oid === databaseOwner) found.add(PREDEFINED.pg_database_owner);
    }
    return found;
  }
}
