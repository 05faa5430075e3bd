/** A `pg_node_tree` only says which expression is meant. `pg_get_expr` prints that from the definitions. */
export type TreeKind = 'DEFAULT' | 'CHECK' | 'KEYS' | 'PREDICATE' | 'QUERY' | 'BOUND' | 'PARTITION_KEYS';

export function nodeTree(kind: TreeKind, oid: number): string {
  return `{${kind} ${oid}}`;
}

export function readNodeTree(tree: string): { kind: TreeKind; oid: number } {
  const [kind, oid] = tree.slice(1, -1).split(' ');
  return { kind: kind as TreeKind, oid: Number(oid) };
}
