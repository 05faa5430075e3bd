import { definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import { HEAP } from '../vectors/allocator.js';
import { storeValues, type StoredRows } from '../vectors/stored-rows.js';
import type { GroupRules } from './group-rules.js';

type Group = readonly Value[];

const VALUE_BYTES = 24;
const GROUP_BYTES = 96;

/** About what a value takes on the heap. */
function bytesOf(value: unknown): number {
  if (typeof value === 'string') return VALUE_BYTES + 2 * value.length;
  if (typeof value === 'bigint') return VALUE_BYTES + value.toString(16).length;
  if (typeof value !== 'object' || value === null) return VALUE_BYTES;
  if (ArrayBuffer.isView(value)) return VALUE_BYTES + value.buffer.byteLength;
  return Object.values(value).reduce((sum: number, part) => sum + bytesOf(part), VALUE_BYTES);
}

/**
 * The groups of some rows, as plain values that outlive any query. Those in the cache never change: a query changes a
 * copy, and throws it away if a step returns false.
 */
export class PartialGroups {
  bytes = 0;
  private groups = new Map<string, Group>();
  private stored: StoredRows | undefined;

  get count(): number {
    return this.groups.size;
  }

  copy(): PartialGroups {
    const copy = new PartialGroups();
    copy.groups = new Map(this.groups);
    copy.bytes = this.bytes;
    return copy;
  }

  /** Takes in a group of rows that are not here yet. */
  add(other: Group, rules: GroupRules): boolean {
    if (other[rules.rows] === 0) return true;
    const name = nameOf(other, rules);
    const kept = this.groups.get(name);
    if (!kept) return this.put(name, other);
    const sum = rules.columns.map((rule, column) => {
      const [a, b] = [kept[column], other[column]];
      return a === null || b === null ? (a ?? b) : rule.add(a, b);
    });
    return this.put(name, sum);
  }

  /** Gives up a group of rows that are all here. */
  subtract(other: Group, rules: GroupRules): boolean {
    if (other[rules.rows] === 0) return true;
    const name = nameOf(other, rules);
    const kept = this.groups.get(name);
    if (!kept) return false;
    if (kept[rules.rows] === other[rules.rows]) return this.put(name, undefined);
    const rest = rules.columns.map(({ subtract, counter }, column) => {
      if (other[column] === null) return kept[column];
      return counter !== undefined && kept[counter] === other[counter] ? null : subtract(kept[column], other[column]);
    });
    return this.put(name, rest);
  }

  private put(name: string, group: readonly (Value | undefined)[] | undefined): boolean {
    if (group?.includes(undefined)) return false;
    const size = (own: unknown): number => (own ? GROUP_BYTES + bytesOf(name) + bytesOf(own) : 0);
    this.bytes += size(group) - size(this.groups.get(name));
    if (group) this.groups.set(name, group as Group);
    else this.groups.delete(name);
    return true;
  }

  /** As a groups sink would have stored them. They must not change after this. */
  rows({ grouping }: GroupRules): StoredRows {
    return (this.stored ??= storeValues([...this.groups.values()], [...grouping.keys, ...grouping.aggregates], HEAP));
  }
}

function nameOf(group: Group, { grouping }: GroupRules): string {
  let name = '';
  grouping.keys.forEach(({ type }, column) => {
    const key = group[column] === null ? null : definitionOf(type).key!(group[column]);
    name += typeof key === 'string' ? `${key.length}:${key}` : `(${key})`;
  });
  return name;
}
