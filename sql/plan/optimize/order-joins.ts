/**
 * Chooses the order of joins, and the side of each whose rows go into the hash table. Up to `EXACT_LIMIT` inputs are
 * ordered by dynamic programming over their subsets. With more, the smallest joins are made first until that many remain.
 */
import { allOf, compare, equalityBetween, filtered, type Equality } from '../expressions.js';
import { idsOf, outputOf } from '../columns.js';
import type { Expression, JoinType, Relation } from '../logical.js';
import { mapInputs } from '../traverse.js';
import type { Estimator } from './estimator.js';
import { JoinGraph, type Leaf, type Leaves, type Member } from './join-graph.js';

const EXACT_LIMIT = 9;
/** The cost of storing a row in a hash table, where looking one up costs 1. */
const BUILD_COST = 4;

export function orderJoins(relation: Relation, estimator: Estimator): Relation {
  const recurse = (input: Relation): Relation => orderJoins(input, estimator);
  if (relation.kind === 'with') estimator.define(relation.name, relation.definition);
  const top = relation.kind === 'filter' ? relation.input : relation;
  if (top.kind !== 'join' || !JoinGraph.canReorder(top)) return mapInputs(relation, recurse);
  const graph = new JoinGraph(top, recurse);
  const ordered = filtered(new JoinOrder(graph, estimator).best().build(), graph.last);
  return relation.kind === 'filter' ? { ...relation, input: ordered } : ordered;
}

interface Candidate {
  readonly leaves: Leaves;
  readonly rows: number;
  readonly cost: number;
  /** Set while it is a lone leaf that awaits its outer, semi or anti join. */
  readonly attachment?: Leaf['attachment'];
  build(): Relation;
}

interface Edge {
  readonly expression: Expression;
  readonly leaves: Leaves;
  readonly selectivity: number;
  /** Of an equality: the leaves of its two sides. */
  readonly sides?: readonly [Leaves, Leaves];
}

const within = (part: Leaves, whole: Leaves): boolean => (part & whole) === part;

class JoinOrder {
  private readonly start: Candidate[];
  private readonly edges: Edge[];
  private readonly classes: { leaves: Leaves; members: Member[] }[];

  constructor(
    graph: JoinGraph,
    private readonly estimator: Estimator,
  ) {
    this.start = graph.leaves.map(({ relation, attachment }, index) => ({
      leaves: 1n << BigInt(index),
      rows: estimator.rows(relation),
      cost: 0,
      attachment,
      build: () => relation,
    }));
    this.edges = graph.conditions.map(({ expression, leaves }) => ({
      expression,
      leaves,
      selectivity: estimator.selectivity(expression),
      sides:
        expression.kind === 'compare' && expression.operator === '='
          ? [graph.leavesOf(expression.left), graph.leavesOf(expression.right)]
          : undefined,
    }));
    // The member with the fewest values stands for its side, as no more can be left after the earlier joins.
    const values = (member: Member): number => estimator.distinct(member.column, Infinity);
    this.classes = graph.classes.map((members) => ({
      leaves: members.reduce((leaves, member) => leaves | member.leaf, 0n),
      members: members.toSorted((a, b) => values(a) - values(b) || 0),
    }));
  }

  best(): Candidate {
    let parts = this.start;
    while (parts.length > 1) {
      const exact = parts.length <= EXACT_LIMIT && this.exact(parts);
      if (exact) return exact;
      const next = this.smallestJoin(parts, false) ?? this.smallestJoin(parts, true)!;
      parts = [...parts.filter((part) => !within(part.leaves, next.leaves)), next];
    }
    return parts[0];
  }

  /** Undefined if the parts cannot all be joined without a cross product. */
  private exact(parts: readonly Candidate[]): Candidate | undefined {
    const best: (Candidate | undefined)[] = new Array(1 << parts.length).fill(undefined);
    parts.forEach((part, index) => (best[1 << index] = part));
    for (let set = 3; set < best.length; set++) {
      for (let subset = (set - 1) & set; subset > set >> 1; subset = (subset - 1) & set) {
        const [a, b] = [best[subset], best[set ^ subset]];
        const joined = a && b && this.join(a, b, false);
        if (joined && joined.cost < (best[set]?.cost ?? Infinity)) best[set] = joined;
      }
    }
    return best[best.length - 1];
  }

  private readonly tried = new Map<Candidate, Map<Candidate, Candidate | undefined>>();

  private smallestJoin(parts: readonly Candidate[], allowCross: boolean): Candidate | undefined {
    let best: Candidate | undefined;
    parts.forEach((a, index) => {
      const tried = this.tried.get(a) ?? this.tried.set(a, new Map()).get(a)!;
      for (const b of parts.slice(index + 1)) {
        if (!tried.has(b)) tried.set(b, this.join(a, b, false));
        const joined = allowCross ? this.join(a, b, true) : tried.get(b);
        if (joined && (!best || joined.rows < best.rows)) best = joined;
      }
    });
    return best;
  }

  private join(a: Candidate, b: Candidate, allowCross: boolean): Candidate | undefined {
    if (a.attachment && !b.attachment) return this.join(b, a, allowCross);
    if (a.attachment || (b.attachment && !within(b.attachment.needs, a.leaves))) return undefined;
    const leaves = a.leaves | b.leaves;
    const isApplied = (edge: Edge, side: Candidate): boolean => !side.attachment && within(edge.leaves, side.leaves);
    const edges = this.edges.filter(
      (edge) => within(edge.leaves, leaves) && !isApplied(edge, a) && !isApplied(edge, b),
    );
    if (b.attachment) return this.attach(a, b, edges);

    const keys: Equality[] = [];
    for (const { leaves: spanned, members } of this.classes) {
      if ((spanned & a.leaves) === 0n || (spanned & b.leaves) === 0n) continue;
      const [left, right] = [a, b].map((side) => members.find((member) => within(member.leaf, side.leaves))!.column);
      keys.push({ left, right });
    }
    if (keys.length + edges.length === 0 && !allowCross) return undefined;
    const conditions = keys.map(({ left, right }) => compare('=', left, right));
    let others = 1;
    for (const { expression, sides, selectivity } of edges) {
      conditions.push(expression);
      const splits = (x: Candidate, y: Candidate): boolean =>
        !!sides && within(sides[0], x.leaves) && within(sides[1], y.leaves);
      if (expression.kind === 'compare' && splits(a, b)) keys.push(expression);
      else if (expression.kind === 'compare' && splits(b, a))
        keys.push({ left: expression.right, right: expression.left });
      else others *= selectivity;
    }
    const rows = this.estimator.joinRows('inner', a.rows, b.rows, keys, others);
    return this.candidate('inner', a, b, { conditions, rows, hashed: keys.length > 0, after: [] });
  }

  private attach(a: Candidate, b: Candidate, edges: readonly Edge[]): Candidate {
    const { type, conditions } = b.attachment!;
    const rightIds = idsOf(outputOf(b.build()));
    const leftIds = { has: (id: number) => !rightIds.has(id) };
    const keys: Equality[] = [];
    let others = 1;
    for (const condition of conditions) {
      const key = equalityBetween(condition, leftIds, rightIds);
      if (key) keys.push(key);
      else others *= this.estimator.selectivity(condition);
    }
    const joined = this.estimator.joinRows(type, a.rows, b.rows, keys, others);
    const rows = edges.reduce((product, edge) => product * edge.selectivity, joined);
    const after = edges.map((edge) => edge.expression);
    return this.candidate(type, a, b, { conditions, rows, hashed: keys.length > 0, after });
  }

  private candidate(
    type: JoinType,
    a: Candidate,
    b: Candidate,
    join: { conditions: readonly Expression[]; rows: number; hashed: boolean; after: readonly Expression[] },
  ): Candidate {
    const buildLeft = a.rows < b.rows && type !== 'single';
    const [build, probe] = buildLeft ? [a, b] : [b, a];
    const rows = Math.min(Math.max(1, join.rows), Number.MAX_SAFE_INTEGER);
    const work = BUILD_COST * build.rows + probe.rows * (join.hashed ? 1 : build.rows) + rows;
    return {
      leaves: a.leaves | b.leaves,
      rows,
      cost: a.cost + b.cost + work,
      build: () => {
        const condition = allOf(join.conditions);
        return filtered({ kind: 'join', type, left: a.build(), right: b.build(), condition, buildLeft }, join.after);
      },
    };
  }
}
