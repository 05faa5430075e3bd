import { type Authority, denied } from './authority.js';

/** Throws 42501 unless the role may interrupt a session that has logged in as `roleOid`. */
export function requireSignallable(authority: Authority, roleOid: number, action: 'cancel' | 'terminate'): void {
  const [target, done] = action === 'cancel' ? ['query', 'canceled'] : ['process', 'terminated'];
  if (authority.of(roleOid).isSuperuser && !authority.isSuperuser)
    throw denied(`must be a superuser to ${action} superuser ${target}`);
  if (authority.actsAs(roleOid) || authority.actsAs('pg_signal_backend')) return;
  throw denied(`must be a member of the role whose ${target} is being ${done} or member of pg_signal_backend`);
}
