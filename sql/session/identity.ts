/**
 * Who a session is:
 *
 *   login role ─SET SESSION AUTHORIZATION─> session role ─SET ROLE─> current role, whose privileges count
 *
 * The last two are settings, so a rollback undoes them. Beside each name is the role's oid, since a name may pass to
 * another role while the session lasts.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { Authority, denied } from '../access/authority.js';
import type { CatalogView } from '../catalog/catalog-view.js';
import type { RoleDefinition } from '../catalog/roles.js';
import type { Settings, SettingsState } from './settings.js';

const SESSION_OID = 'session role oid';
const CURRENT_OID = 'current role oid';

/** The settings that clients may set, to change roles. */
export const ROLE_SETTINGS = ['session_authorization', 'role'];
/** These follow from those. */
export const DERIVED_SETTINGS = [SESSION_OID, CURRENT_OID, 'is_superuser'];

export class Identity {
  private last: { readonly state: SettingsState; readonly authority: Authority } | undefined;
  /** The role whose stored SQL is running. */
  private borrowed: number | undefined;

  /** Throws if the settings start with a role that the login role cannot become. */
  constructor(
    readonly login: RoleDefinition,
    private readonly settings: Settings,
    private readonly databaseOid: number,
    view: CatalogView,
  ) {
    const [sessionName, roleName] = ROLE_SETTINGS.map((key) => settings.state.text(key));
    const session = this.sessionRoleNamed(sessionName, view);
    settings.startWith(this.valuesFor(session, roleName, view));
  }

  get sessionRoleOid(): number {
    return Number(this.settings.state.text(SESSION_OID));
  }

  authority(view: CatalogView): Authority {
    const { last } = this;
    const { state } = this.settings;
    if (last?.state === state && last.authority.view === view) return last.authority;
    const authority = Authority.of(view, this.databaseOid, this.borrowed ?? Number(state.text(CURRENT_OID)));
    this.last = { state, authority };
    return authority;
  }

  /** For one of `ROLE_SETTINGS`. `null` resets. */
  change(key: string, name: string | null, isLocal: boolean, view: CatalogView): string {
    if (this.borrowed !== undefined) throw denied(`cannot set parameter "${key}" within security-restricted operation`);
    const { state } = this.settings;
    const present = (oid: string | undefined): RoleDefinition => view.role(Number(oid)) ?? missing(state.text(key));
    let values;
    if (key !== 'role') {
      const session = name === null ? present(state.initial.get(SESSION_OID)) : this.sessionRoleNamed(name, view);
      values = this.valuesFor(session, 'none', view);
    } else {
      const isFirstSession = state.text(SESSION_OID) === state.initial.get(SESSION_OID);
      values = this.valuesFor(
        present(state.text(SESSION_OID)),
        name ?? (isFirstSession ? state.initial.get(key)! : 'none'),
        view,
      );
    }
    this.settings.put(values, isLocal);
    return values[key];
  }

  /** Runs SQL that another role has written, with that role's privileges. It cannot change roles, or leave settings. */
  async actAs<Result>(roleOid: number, work: () => Promise<Result>): Promise<Result> {
    const { borrowed, settings } = this;
    const { state } = settings;
    [this.borrowed, this.last] = [roleOid, undefined];
    try {
      return await work();
    } finally {
      [this.borrowed, this.last, settings.state] = [borrowed, undefined, state];
    }
  }

  private sessionRoleNamed(name: string, view: CatalogView): RoleDefinition {
    const role = view.roleNamed(name) ?? missing(name);
    if (role.oid === this.login.oid || view.role(this.login.oid)?.superuser) return role;
    throw denied(`permission denied to set session authorization "${name}"`);
  }

  private valuesFor(session: RoleDefinition, roleName: string, view: CatalogView): Record<string, string> {
    const current = roleName === 'none' ? session : (view.roleNamed(roleName) ?? missing(roleName));
    if (!Authority.of(view, this.databaseOid, session.oid).isMemberOf(current.oid)) {
      throw denied(`permission denied to set role "${roleName}"`);
    }
    return {
      session_authorization: session.name,
      role: roleName,
      is_superuser: current.superuser ? 'on' : 'off',
      [SESSION_OID]: `${session.oid}`,
      [CURRENT_OID]: `${current.oid}`,
    };
  }
}

function missing(name: string): never {
  throw new DatabaseError('22023', `role "${name}" does not exist`);
}
