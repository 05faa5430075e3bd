/** A tree of joins taken apart into its inputs and conditions, so that it can be put together in another order. */
import { idsOf, outputOf } from '../columns.js';
import { compare, conjunctsOf, filtered, isVolatile } from '../expressions.js';
import type { ColumnId, Expression, JoinType, Relation, RelationOf } from '../logical.js';
import { columnsUsedBy } from '../traverse.js';
import { isLateral } from './push-down.js';

/** A set of leaves, one bit each. */
export type Leaves = bigint;

export interface Leaf {
  relation: Relation;
  /** For the right side of an outer, semi or anti join, which can only be joined that way, to these leaves or more. */
  readonly attachment?: { readonly type: JoinType; readonly needs: Leaves; readonly conditions: Expression[] };
}

export interface Member {
  readonly column: Expression & { readonly id: ColumnId };
  readonly leaf: Leaves;
}

export class JoinGraph {
  readonly leaves: Leaf[] = [];
  /** Conditions other than the equalities in `classes`. Each applies as soon as its leaves are joined. */
  readonly conditions: { readonly expression: Expression; readonly leaves: Leaves }[] = [];
  /** Sets of columns that are all equal. Any two of one set can join their leaves. */
  readonly classes: Member[][] = [];
  /** Conditions that must wait for all leaves. */
  readonly last: Expression[] = [];
  private readonly leafOf = new Map<ColumnId, number>();

  static canReorder(join: RelationOf<'join'>): boolean {
    return join.type !== 'full' && !isLateral(join) && (join.type === 'inner' || !isVolatile(join.condition));
  }

  constructor(join: Relation, planLeaf: (relation: Relation) => Relation) {
    const conditions: Expression[] = [];
    const addLeaf = (relation: Relation, attachment?: Leaf['attachment']): Leaves => {
      for (const id of idsOf(outputOf(relation))) this.leafOf.set(id, this.leaves.length);
      return 1n << BigInt(this.leaves.push({ relation: planLeaf(relation), attachment }) - 1);
    };
    const add = (node: Relation): Leaves => {
      if (node.kind === 'filter' && node.input.kind === 'join' && !isVolatile(node.condition)) {
        const added = add(node.input);
        conditions.push(...conjunctsOf(node.condition));
        return added;
      }
      if (node.kind !== 'join' || !JoinGraph.canReorder(node)) return addLeaf(node);
      const left = add(node.left);
      if (node.type === 'inner') {
        const right = add(node.right);
        conditions.push(...conjunctsOf(node.condition));
        return left | right;
      }
      const needs = this.leavesOf(node.condition) & left || left;
      return left | addLeaf(node.right, { type: node.type, needs, conditions: conjunctsOf(node.condition) });
    };
    add(join);
    for (const condition of conditions) this.addCondition(condition);
    for (const members of this.classes) this.equateWithinLeaves(members);
  }

  leavesOf(expression: Expression): Leaves {
    let leaves = 0n;
    for (const id of columnsUsedBy(expression).keys()) {
      const index = this.leafOf.get(id);
      if (index !== undefined) leaves |= 1n << BigInt(index);
    }
    return leaves;
  }

  private addCondition(expression: Expression): void {
    const leaves = this.leavesOf(expression);
    if (leaves === 0n || isVolatile(expression)) return void this.last.push(expression);
    if (expression.kind === 'compare' && expression.operator === '=') {
      const [a, b] = [this.member(expression.left), this.member(expression.right)];
      if (a && b && a.leaf !== b.leaf) return this.unite(a, b);
    }
    const only = this.leaves.find((leaf, index) => leaves === 1n << BigInt(index) && !leaf.attachment);
    if (only) only.relation = filtered(only.relation, [expression]);
    else this.conditions.push({ expression, leaves });
  }

  private member(column: Expression): Member | undefined {
    const index = column.kind === 'column' ? this.leafOf.get(column.id) : undefined;
    if (column.kind !== 'column' || index === undefined || this.leaves[index].attachment) return undefined;
    return { column, leaf: 1n << BigInt(index) };
  }

  private unite(a: Member, b: Member): void {
    const [first, second] = [a, b].map((member) => {
      const isIt = ({ column }: Member): boolean =>
        column.id === member.column.id && column.type.oid === member.column.type.oid;
      return this.classes.find((members) => members.some(isIt)) ?? this.classes[this.classes.push([member]) - 1];
    });
    if (first !== second) first.push(...this.classes.splice(this.classes.indexOf(second), 1)[0]);
  }

  /** A join compares one member from each side, so the members within one leaf must be equal beforehand. */
  private equateWithinLeaves(members: readonly Member[]): void {
    for (const member of members) {
      const first = members.find((other) => other.leaf === member.leaf)!;
      if (first === member) continue;
      const leaf = this.leaves[this.leafOf.get(member.column.id)!];
      leaf.relation = filtered(leaf.relation, [compare('=', first.column, member.column)]);
    }
  }
}
