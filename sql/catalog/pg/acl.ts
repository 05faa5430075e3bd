/** Owners and grants as PostgreSQL's catalogs show them. */
import { writeAclItem } from '../../types/acl-item.js';
import { listOf } from '../../types/array.js';
import type { SqlArray } from '../../types/value.js';
import { type Grant, type Owned, PRIVILEGE_LETTERS } from '../access.js';
import { PUBLIC } from '../roles.js';
import type { CatalogReader } from './catalog-reader.js';
import { groupBy } from './group-by.js';

export function roleName(oid: number, { view }: CatalogReader): string {
  return view.role(oid)?.name ?? `${oid}`;
}

export function ownerOid(object: Owned, { context }: CatalogReader): number {
  return context.authority.accessTo(object).owner;
}

export function ownerName(object: Owned, reader: CatalogReader): string {
  return roleName(ownerOid(object, reader), reader);
}

export function aclItems(grants: readonly Grant[], reader: CatalogReader): SqlArray {
  const items = [...groupBy(grants, ({ grantee, grantor }) => `${grantee} ${grantor}`).values()].map((own) => {
    const letters = Object.entries(PRIVILEGE_LETTERS).flatMap(([name, letter]) =>
      own.filter(({ privilege }) => privilege === name).map(({ grantable }) => (grantable ? `${letter}*` : letter)),
    );
    const [{ grantee, grantor }] = own;
    return writeAclItem({
      grantee: grantee === PUBLIC ? '' : roleName(grantee, reader),
      letters: letters.join(''),
      grantor: roleName(grantor, reader),
    });
  });
  return listOf(items);
}

/** NULL until the first GRANT or REVOKE. */
export function aclOf(object: Owned, reader: CatalogReader): SqlArray | null {
  const { grants } = reader.context.authority.accessTo(object);
  return grants ? aclItems(grants, reader) : null;
}
