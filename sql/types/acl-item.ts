/** The text of an `aclitem`: `grantee=letters/grantor`. PUBLIC has no name, and a star marks a grant option. */
const NAME = '(?:[\\w\\P{ASCII}]*|"(?:[^"]|"")*")';
const ITEM = new RegExp(`^(${NAME})=((?:[arwdDxtXUCTcsA]\\*?)*)/(${NAME})$`, 'u');

interface AclItem {
  readonly grantee: string;
  readonly letters: string;
  readonly grantor: string;
}

export function readAclItem(text: string): AclItem | undefined {
  const [, grantee, letters, grantor] = ITEM.exec(text) ?? [];
  const unquoted = (name: string): string => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name);
  return grantor ? { grantee: unquoted(grantee), letters, grantor: unquoted(grantor) } : undefined;
}

export function writeAclItem({ grantee, letters, grantor }: AclItem): string {
  const quoted = (name: string): string => (/^\w*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`);
  return `${quoted(grantee)}=${letters}/${quoted(grantor)}`;
}
