/** A role belongs to the whole server, not to a database. */
export interface RoleDefinition {
  readonly kind: 'role';
  readonly oid: number;
  readonly name: string;
  readonly comment?: string;
  readonly superuser?: boolean;
  readonly createRole?: boolean;
  readonly createDatabase?: boolean;
  readonly login?: boolean;
  /** It has the privileges of the roles that it is a member of only after SET ROLE. */
  readonly noInherit?: boolean;
  /** These two are for the catalog to show: there is no replication, and there are no row policies. */
  readonly replication?: boolean;
  readonly bypassRowSecurity?: boolean;
  readonly connectionLimit?: number;
  /** Of its password, in PostgreSQL's text form. See sql/access/scram-verifier.ts. */
  readonly verifier?: string;
  /** When the password expires, as the number of a timestamptz in decimal. */
  readonly validUntil?: string;
  readonly memberOf?: readonly Membership[];
  readonly settings?: readonly RoleSetting[];
}

export interface Membership {
  readonly role: number;
  readonly grantor: number;
  /** The member may grant the role to others. */
  readonly admin: boolean;
}

/** What the role's sessions start with, in one database or, with 0, in all. */
export interface RoleSetting {
  readonly database: number;
  readonly name: string;
  readonly value: string;
}

/** Stands for every role, as a grantee. */
export const PUBLIC = 0;

/** Every server has it. It owns whatever has no other owner. */
export const POSTGRES: RoleDefinition = {
  kind: 'role',
  oid: 10,
  name: 'postgres',
  superuser: true,
  createRole: true,
  createDatabase: true,
  login: true,
  replication: true,
  bypassRowSecurity: true,
};

/** Membership in one of these gives what its name says. */
export const PREDEFINED = {
  pg_monitor: 3373,
  pg_read_all_settings: 3374,
  pg_read_all_stats: 3375,
  pg_stat_scan_tables: 3377,
  pg_signal_backend: 4200,
  pg_checkpoint: 4544,
  pg_read_server_files: 4569,
  pg_write_server_files: 4570,
  pg_execute_server_program: 4571,
  /** Its one member is the owner of the current database. */
  pg_database_owner: 6171,
  pg_read_all_data: 6181,
  pg_write_all_data: 6182,
} as const;

export type PredefinedRole = keyof typeof PREDEFINED;

const MONITORED = [PREDEFINED.pg_read_all_settings, PREDEFINED.pg_read_all_stats, PREDEFINED.pg_stat_scan_tables];

/** Each has an entry in the catalog only once it has been changed. */
export const BUILT_IN_ROLES: readonly RoleDefinition[] = [
  POSTGRES,
  ...Object.entries(PREDEFINED).map(([name, oid]): RoleDefinition => ({
    kind: 'role',
    oid,
    name,
    memberOf:
      oid === PREDEFINED.pg_monitor ? MONITORED.map((role) => ({ role, grantor: POSTGRES.oid, admin: false })) : [],
  })),
];
