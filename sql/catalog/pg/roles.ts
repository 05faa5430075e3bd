export interface Role {
  readonly oid: number;
  readonly name: string;
  readonly isSuperuser: boolean;
}

/** It owns everything but the schema `public`. */
export const OWNER: Role = { oid: 10, name: 'postgres', isSuperuser: true };

/** Nobody logs in as this role. It owns `public`, as in PostgreSQL, so that a dump need not say who does. */
export const DATABASE_OWNER: Role = { oid: 6171, name: 'pg_database_owner', isSuperuser: false };

export const ROLES: readonly Role[] = [OWNER, DATABASE_OWNER];

export function ownerOfSchema({ name }: { name: string }): Role {
  return name === 'public' ? DATABASE_OWNER : OWNER;
}
