/** `columns` lists `name:type`, with the type as `pg_type` names it. A column without a type is an oid. */
export type Shape = readonly [oid: number, name: string, columns: string];
