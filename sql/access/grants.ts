/** Changes to a list of grants, by PostgreSQL's rules. Those from one grantor to one grantee stay next to each other. */
import { DatabaseError } from '../../storage/database-error.js';
import type { Grant } from '../catalog/access.js';
import { PUBLIC } from '../catalog/roles.js';
import type { Authority } from './authority.js';

type Grants = readonly Grant[];

function isPair(a: Grant, b: Grant): boolean {
  return a.grantee === b.grantee && a.grantor === b.grantor;
}

function isSame(a: Grant, b: Grant): boolean {
  return isPair(a, b) && a.privilege === b.privilege;
}

export function withGrant(grants: Grants, added: Grant): Grants {
  if (added.grantable && added.grantee === PUBLIC) {
    throw new DatabaseError('0LP01', 'grant options can only be granted to roles');
  }
  const place = grants.findIndex((grant) => isSame(grant, added));
  if (place >= 0) return added.grantable ? grants.with(place, added) : grants;
  return grants.toSpliced(grants.findLastIndex((grant) => isPair(grant, added)) + 1 || grants.length, 0, added);
}

export function areEqual(a: Grants, b: Grants): boolean {
  return (
    a.length === b.length &&
    a.every((one) => b.some((other) => isSame(one, other) && !one.grantable === !other.grantable))
  );
}

export function withNewOwner(grants: Grants, from: number, to: number): Grants {
  const moved = (role: number): number => (role === from ? to : role);
  return grants
    .map((grant) => ({ ...grant, grantee: moved(grant.grantee), grantor: moved(grant.grantor) }))
    .reduce(withGrant, []);
}

/** The grants on one object, where each but the owner's rests on a grant option that its grantor holds. */
export class GrantChain {
  constructor(
    public grants: Grants,
    private readonly owner: number,
    /** Any, for the memberships of roles. */
    private readonly authority: Authority,
  ) {}

  grant(added: Grant): void {
    if (added.grantable && added.grantor !== this.owner) {
      const without = new GrantChain(this.grants, this.owner, this.authority);
      for (const grant of this.grants)
        if (grant.grantee === added.grantee && grant.grantable) without.revoke(grant, true);
      if (!without.holdsOption(added.grantor, added)) {
        throw new DatabaseError('0LP01', 'grant options cannot be granted back to your own grantor');
      }
    }
    this.grants = withGrant(this.grants, added);
  }

  /** If `removed` is grantable, only the grant option goes. */
  revoke(removed: Grant, cascades: boolean): void {
    const old = this.grants.find((grant) => isSame(grant, removed));
    if (!old) return;
    const rest = removed.grantable ? [{ ...old, grantable: undefined }] : [];
    this.grants = this.grants.flatMap((grant) => (grant === old ? rest : grant));
    if (!old.grantable || this.holdsOption(old.grantee, old)) return;
    for (const dependent of this.grants) {
      if (dependent.grantor !== old.grantee || dependent.privilege !== old.privilege) continue;
      if (!cascades)
        throw new DatabaseError('2BP01', 'dependent privileges exist', { hint: 'Use CASCADE to revoke them too.' });
      this.revoke({ ...dependent, grantable: false }, true);
    }
  }

  private holdsOption(role: number, { privilege }: Grant): boolean {
    const { roles } = this.authority.of(role);
    const isOption = (grant: Grant): unknown =>
      grant.privilege === privilege && grant.grantable && roles.has(grant.grantee);
    return roles.has(this.owner) || this.grants.some(isOption);
  }
}
