export interface Role {
  readonly oid: number;
  readonly name: string;
  readonly isSuperuser: boolean;
}

/** It owns everything but the schema `public`. */
export const OWNER: Role = { oid: 10, name: 'postgres', isSuperuser: true };

/** Nobody logs in as this role. It owns `public`, as in PostgreSQL, so that a dump need not say who does. */
export const DATABASE_OWNER: Role = { oid: 6171, name: 'pg_database_owner', isSuperuser: false };

/** They have no members, but tools ask whether the user may act as one. */
const PREDEFINED = {
  pg_monitor: 3373,
  pg_read_all_settings: 3374,
  pg_read_all_stats: 3375,
  pg_stat_scan_tables: 3377,
  pg_signal_backend: 4200,
  pg_checkpoint: 4544,
  pg_read_server_files: 4569,
  pg_write_server_files: 4570,
  pg_execute_server_program: 4571,
  pg_read_all_data: 6181,
  pg_write_all_data: 6182,
};

export const ROLES: readonly Role[] = [
  OWNER,
  DATABASE_OWNER,
  ...Object.entries(PREDEFINED).map(([name, oid]) => ({ oid, name, isSuperuser: false })),
];

export function ownerOfSchema({ name }: { name: string }): Role {
  return name === 'public' ? DATABASE_OWNER : OWNER;
}
