import type { Node } from 'libpg-query';
import type { Expression } from '../plan/logical.js';
import { settle } from './coerce.js';
import { findColumn } from './column-reference.js';
import type { Output } from './open-query.js';
import { bareName } from './parse-tree.js';
import type { Scope } from './scope.js';
import { sameTree } from './traverse.js';

/** The outputs of a query, followed by the values that only its ORDER BY, DISTINCT ON or row locks need. */
export class TargetList {
  readonly outputCount: number;

  constructor(
    public entries: Output[],
    private readonly scope: Scope,
  ) {
    this.outputCount = entries.length;
  }

  add(expression: Expression): number {
    const index = this.entries.findIndex((entry) => sameTree(entry.expression, expression));
    return index >= 0 ? index : this.entries.push({ name: '?column?', expression }) - 1;
  }

  /** The entry for an item of ORDER BY or DISTINCT ON. */
  resolve(node: Node, clause: string): number {
    return this.findOutput(node, clause) ?? this.add(settle(this.scope.binder, this.scope.bindIn(clause, node)));
  }

  /** The output that an item names by its alias or its position. GROUP BY prefers a column of FROM to an alias. */
  findOutput(node: Node, clause: string): number | undefined {
    const { binder } = this.scope;
    if ('A_Const' in node) {
      const { ival, location } = node.A_Const;
      if (!ival) throw binder.error('42601', `non-integer constant in ${clause}`, location);
      const position = ival.ival ?? 0;
      if (position >= 1 && position <= this.outputCount) return this.settled(position - 1);
      throw binder.error('42P10', `${clause} position ${position} is not in select list`, location);
    }
    const name = bareName(node);
    if (name === undefined || (clause === 'GROUP BY' && findColumn(this.scope, name, node))) return undefined;
    let found: number | undefined;
    for (let index = 0; index < this.outputCount; index++) {
      if (this.entries[index].name !== name) continue;
      found ??= index;
      if (found !== index && !sameTree(this.entries[found].expression, this.entries[index].expression)) {
        throw binder.error('42702', `${clause} "${name}" is ambiguous`, node);
      }
    }
    return found === undefined ? undefined : this.settled(found);
  }

  /** An output that is sorted or grouped can no longer leave its type open. */
  settled(index: number): number {
    const entry = this.entries[index];
    const expression = settle(this.scope.binder, entry.expression);
    if (expression !== entry.expression) this.entries[index] = { ...entry, expression };
    return index;
  }
}
