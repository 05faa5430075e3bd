// Reading libpg-query's tree, in which a node is an object with one key, and zero, false and empty lists are left out.
import type { Node, SelectStmt } from 'libpg-query';

type KeysOf<T> = T extends unknown ? keyof T : never;
export type NodeKind = KeysOf<Node>;
export type NodeBody<Kind extends NodeKind> = Extract<Node, Record<Kind, unknown>>[Kind];

export function kindOf(node: Node): NodeKind {
  return Object.keys(node)[0] as NodeKind;
}

/** For a place where the grammar allows one kind only. */
export function unwrap<Kind extends NodeKind>(node: Node, kind: Kind): NodeBody<Kind> {
  return (node as Record<Kind, unknown>)[kind] as NodeBody<Kind>;
}

export function unwrapAll<Kind extends NodeKind>(nodes: readonly Node[] | undefined, kind: Kind): NodeBody<Kind>[] {
  return nodes ? nodes.map((node) => unwrap(node, kind)) : [];
}

/** The parts of a dotted name, or a list of names. */
export function namesOf(nodes: readonly Node[] | undefined): string[] {
  return nodes ? nodes.map((node) => ('String' in node ? (node.String.sval ?? '') : '*')) : [];
}

/** The name, if the node is one unqualified identifier. */
export function bareName(node: Node): string | undefined {
  const fields = 'ColumnRef' in node ? node.ColumnRef.fields! : undefined;
  return fields?.length === 1 && 'String' in fields[0] ? fields[0].String.sval : undefined;
}

export function isSetOperation(select: SelectStmt): boolean {
  return select.larg !== undefined;
}

/** Calls `visit` for every property at any depth, without recursion. */
export function forEachProperty(tree: object, visit: (key: string, value: unknown) => void): void {
  const pending = [tree as Record<string, unknown>];
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const key in next) {
      const value = next[key];
      visit(key, value);
      if (typeof value === 'object' && value !== null) pending.push(value as Record<string, unknown>);
    }
  }
}

/** Where the text of a tree starts, in bytes. */
export function startOf(tree: object): number | undefined {
  let start: number | undefined;
  forEachProperty(tree, (key, value) => {
    if (key === 'location' && typeof value === 'number' && value >= 0) start = Math.min(start ?? value, value);
  });
  return start;
}
