/** A type as plain data. `modifier` is PostgreSQL's typmod, -1 when there is none. */
export interface SqlType {
  readonly oid: number;
  readonly modifier: number;
  /** The fields of an anonymous record, where they are known. */
  readonly fields?: readonly { readonly name: string; readonly type: SqlType }[];
  /** Of an enum type and of its array type. */
  readonly enumeration?: Enumeration;
}

export interface Enumeration {
  readonly oid: number;
  readonly arrayOid: number;
  readonly schema: string;
  readonly name: string;
  /** In their order. A value is its label's `key`, which never changes. */
  readonly labels: readonly { readonly label: string; readonly key: number; readonly oid: number }[];
}

/** Lower oids belong to built-in objects. */
export const FIRST_USER_OID = 16384;

function builtIn(oid: number): SqlType {
  return { oid, modifier: -1 };
}

export const BOOLEAN = builtIn(16);
export const BYTEA = builtIn(17);
export const NAME = builtIn(19);
export const BIGINT = builtIn(20);
export const SMALLINT = builtIn(21);
export const INTEGER = builtIn(23);
export const TEXT = builtIn(25);
export const OID = builtIn(26);
export const REAL = builtIn(700);
export const DOUBLE = builtIn(701);
/** A quoted literal or a parameter whose type its context has yet to decide. */
export const UNKNOWN = builtIn(705);
export const CHAR = builtIn(1042);
export const VARCHAR = builtIn(1043);
export const DATE = builtIn(1082);
export const TIMESTAMP = builtIn(1114);
export const TIMESTAMPTZ = builtIn(1184);
export const INTERVAL = builtIn(1186);
export const NUMERIC = builtIn(1700);
export const RECORD = builtIn(2249);
export const VOID = builtIn(2278);
/** The one-byte type `"char"` of the catalog. */
export const BYTE_CHAR = builtIn(18);
export const JSON_TEXT = builtIn(114);
export const TIME = builtIn(1083);
export const UUID = builtIn(2950);
export const JSONB = builtIn(3802);
export const INET = builtIn(869);
export const CIDR = builtIn(650);
export const TIMETZ = builtIn(1266);
export const JSON_PATH = builtIn(4072);
export const TID = builtIn(27);
export const XID = builtIn(28);
export const NODE_TREE = builtIn(194);
export const REGPROC = builtIn(24);
export const REGPROCEDURE = builtIn(2202);
export const REGCLASS = builtIn(2205);
export const REGTYPE = builtIn(2206);

/** Pseudo-types, which appear in signatures only. */
export const ANY = builtIn(2276);
export const ANY_ARRAY = builtIn(2277);
export const ANY_ELEMENT = builtIn(2283);
export const ANY_NONARRAY = builtIn(2776);
export const ANY_ENUM = builtIn(3500);
export const ANY_COMPATIBLE = builtIn(5077);
export const ANY_COMPATIBLE_ARRAY = builtIn(5078);
