import type { Bound } from '../../catalog/partition-bounds.js';
import { compileScalar, type Frame, type Scalar } from '../../evaluate/compile-scalar.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { keyHash } from './key-hash.js';
import { cutOf, cutOrder } from './key-order.js';
import { keyColumnId, type PartitionTree } from './partition-tree.js';

/** The position of the bound that holds a key, or -1. */
type Finder = (key: readonly Value[]) => number;

interface Level {
  readonly keys: readonly Scalar[];
  readonly find: Finder;
}

const routers = new WeakMap<PartitionTree, PartitionRouter>();

/** Finds the partition of a row, whose values are in the order of the root's columns. */
export class PartitionRouter {
  static of(tree: PartitionTree): PartitionRouter {
    let router = routers.get(tree);
    if (!router) routers.set(tree, (router = new PartitionRouter(tree)));
    return router;
  }

  private readonly levels = new Map<PartitionTree, Level>();

  private constructor(readonly tree: PartitionTree) {}

  /** A leaf, or else the partitioned table that has no place for the row. */
  route(row: readonly Value[], frame: Frame): PartitionTree {
    let node = this.tree;
    while (node.keys) {
      const place = this.level(node).find(this.keyOf(node, row, frame));
      if (place < 0) break;
      node = node.children[place];
    }
    return node;
  }

  keyOf(node: PartitionTree, row: readonly Value[], frame: Frame): Value[] {
    return this.level(node).keys.map((key) => key(row, frame));
  }

  private level(node: PartitionTree): Level {
    let level = this.levels.get(node);
    if (level) return level;
    const columns = this.tree.table.columns.map(({ slot }) => ({ id: keyColumnId(slot) }));
    const types = node.keys!.map((key) => key.type);
    const bounds = node.children.map((child) => child.bound!);
    level = { keys: node.keys!.map((key) => compileScalar(key, columns)), find: finderOf(types, bounds) };
    this.levels.set(node, level);
    return level;
  }
}

/** Ranges must be in order, and the default last. */
export function finderOf(types: readonly SqlType[], bounds: readonly Bound[]): Finder {
  const otherwise = bounds.findIndex((bound) => bound.kind === 'default');
  if (bounds[0]?.kind === 'hash') {
    const hashOf = keyHash(types);
    return (key) => {
      const hash = hashOf(key);
      return bounds.findIndex(
        (bound) => bound.kind === 'hash' && Number(hash % BigInt(bound.modulus)) === bound.remainder,
      );
    };
  }
  if (bounds[0]?.kind === 'list') {
    const { key: identify } = definitionOf(types[0]);
    const identity = (value: Value): unknown => (value === null ? null : identify!(value));
    const places = new Map<unknown, number>();
    bounds.forEach((bound, place) => {
      if (bound.kind === 'list') for (const value of bound.values) places.set(identity(value), place);
    });
    return ([value]) => places.get(identity(value)) ?? otherwise;
  }
  const order = cutOrder(types);
  const ranges = bounds.flatMap((bound) =>
    bound.kind === 'range' ? { from: cutOf(bound.from), to: cutOf(bound.to) } : [],
  );
  return (values) => {
    if (values.includes(null)) return otherwise;
    const key = { values, side: -1 } as const;
    let low = 0;
    for (let high = ranges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (order(key, ranges[middle].to) >= 0) low = middle + 1;
      else high = middle;
    }
    return low < ranges.length && order(key, ranges[low].from) >= 0 ? low : otherwise;
  };
}
