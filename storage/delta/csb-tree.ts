/**
 * A cache-sensitive B+-tree (Rao and Ross) from keys to the rows of a delta.
 *
 * The children of a node lie side by side, so the node needs one pointer for all of them and spends its four cache
 * lines on keys. Every such group has room for a full node's children, so a split only shifts siblings along.
 *
 *   inner node   | count, children | fig  pear |
 *                            ╰─▶ | apple date | fig kiwi | pear plum |  room …  |      leaves
 *                                    ╰─▶ 9 ─▶ 4 ─▶ 1                                    rows, newest first
 *
 * A slot holds a key's first eight bytes and points to the rest, if there is more. In a leaf it also holds the key's
 * newest row, and each row links to the one before it, so a hot key is as quick to find as any other.
 *
 * Nodes and the rests of keys share one array, and pointers are indices into it. Keys are never removed: the merge
 * replaces the whole tree. Another thread may read it only once the writer has finished.
 */
import type { Address, Region } from '../memory/region.js';
import { int32sAt } from '../memory/views.js';
import type { TreeKey } from './tree-key.js';

export interface TreeHandle {
  readonly pool: Address;
  readonly poolWords: number;
  readonly links: Address;
  readonly rowCount: number;
}

// The words of a node.
const COUNT = 0;
/** 0 in a leaf. */
const CHILDREN = 1;
const SLOTS = 4;
const NODE_WORDS = 64;

// The words of a slot, after the two of the key.
/** 0, or the place of a count and that many further words. */
const REST = 2;
const NEWEST = 3;
const SLOT_WORDS = 4;
const INLINE_WORDS = 2;

const MOST_KEYS = (NODE_WORDS - SLOTS) / SLOT_WORDS;
const GROUP_WORDS = (MOST_KEYS + 1) * NODE_WORDS;
const ROOT = 0;
export const NO_ROW = -1;

const NO_WORDS = new Int32Array(0);
const slotOf = (node: number, index: number): number => node + SLOTS + index * SLOT_WORDS;

export class CsbTree {
  rowCount = 0;
  private pool: Int32Array = NO_WORDS;
  private links: Int32Array = NO_WORDS;
  private poolAddress = 0 as Address;
  private linksAddress = 0 as Address;
  private poolEnd = NODE_WORDS;
  private height = 1;

  /** With a handle, it is for reading. */
  constructor(
    private readonly region: Region,
    handle?: TreeHandle,
  ) {
    if (!handle) return;
    this.rowCount = handle.rowCount;
    this.pool = int32sAt(handle.pool, handle.poolWords);
    this.links = int32sAt(handle.links, handle.rowCount);
  }

  get handle(): TreeHandle {
    return { pool: this.poolAddress, poolWords: this.pool.length, links: this.linksAddress, rowCount: this.rowCount };
  }

  get bytes(): number {
    return this.pool.byteLength + this.links.byteLength;
  }

  /** The newest row with this key, or `NO_ROW`. */
  newest(key: TreeKey): number {
    if (this.rowCount === 0) return NO_ROW;
    const pool = this.pool;
    let node = ROOT;
    while (pool[node + CHILDREN] !== 0) node = pool[node + CHILDREN] + this.countUpTo(node, key) * NODE_WORDS;
    const index = this.countUpTo(node, key) - 1;
    return index >= 0 && this.compare(slotOf(node, index), key) === 0 ? pool[slotOf(node, index) + NEWEST] : NO_ROW;
  }

  /** The next older row with the same key, or `NO_ROW`. */
  previous(row: number): number {
    return this.links[row];
  }

  /** Calls `visit` with the newest row of each key in [from, to), in order, until it returns true. */
  scan(
    from: TreeKey | undefined,
    to: TreeKey | undefined,
    visit: (newest: number) => boolean,
    descending = false,
  ): boolean {
    return this.rowCount > 0 && this.scanNode(ROOT, from, to, visit, descending);
  }

  /** Makes room for one more row, or throws. Inserting it next cannot fail. */
  reserve(key: TreeKey): void {
    if (this.rowCount === this.links.length) {
      const length = Math.max(16, 2 * this.rowCount);
      [this.linksAddress, this.links] = this.enlarged(this.links, length);
    }
    const groups = this.rowCount < MOST_KEYS ? 0 : this.height;
    const needed = this.poolEnd + groups * GROUP_WORDS + key.wordCount;
    if (needed > this.pool.length) {
      [this.poolAddress, this.pool] = this.enlarged(this.pool, Math.max(needed, 2 * this.pool.length));
      if (this.rowCount === 0) this.pool.fill(0, ROOT, ROOT + SLOTS);
    }
  }

  /** Adds the next row. Full nodes are split on the way down, so a parent always has room. */
  insert(key: TreeKey): void {
    const pool = this.pool;
    if (pool[ROOT + COUNT] === MOST_KEYS) this.lowerRoot();
    let node = ROOT;
    let index = this.countUpTo(node, key);
    while (pool[node + CHILDREN] !== 0) {
      const child = pool[node + CHILDREN] + index * NODE_WORDS;
      if (pool[child + COUNT] === MOST_KEYS) this.split(node, index, key);
      else node = child;
      index = this.countUpTo(node, key);
    }
    const row = this.rowCount++;
    if (index > 0 && this.compare(slotOf(node, index - 1), key) === 0) {
      this.links[row] = pool[slotOf(node, index - 1) + NEWEST];
      pool[slotOf(node, index - 1) + NEWEST] = row;
      return;
    }
    const slot = this.openSlot(node, index);
    pool[slot] = key.words[0];
    pool[slot + 1] = key.words[1];
    pool[slot + REST] = key.wordCount > INLINE_WORDS ? this.storeRest(key) : 0;
    pool[slot + NEWEST] = row;
    this.links[row] = NO_ROW;
  }

  private enlarged(old: Int32Array, length: number): [Address, Int32Array] {
    const address = this.region.allocate(4 * length);
    const words = int32sAt(address, length);
    words.set(old);
    return [address, words];
  }

  /** How many of a node's keys are not above `key`. */
  private countUpTo(node: number, key: TreeKey): number {
    let low = 0;
    for (let high = this.pool[node + COUNT]; low < high;) {
      const middle = (low + high) >> 1;
      if (this.compare(slotOf(node, middle), key) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private compare(slot: number, key: TreeKey): number {
    const { pool } = this;
    const { words } = key;
    if (pool[slot] !== words[0]) return pool[slot] >>> 0 < words[0] >>> 0 ? -1 : 1;
    if (pool[slot + 1] !== words[1]) return pool[slot + 1] >>> 0 < words[1] >>> 0 ? -1 : 1;
    return this.compareRest(pool[slot + REST], key);
  }

  private compareRest(rest: number, key: TreeKey): number {
    const stored = rest === 0 ? 0 : this.pool[rest];
    const wanted = Math.max(0, key.wordCount - INLINE_WORDS);
    for (let i = 0; i < stored && i < wanted; i++) {
      const word = this.pool[rest + 1 + i];
      if (word !== key.words[INLINE_WORDS + i]) return word >>> 0 < key.words[INLINE_WORDS + i] >>> 0 ? -1 : 1;
    }
    return stored - wanted;
  }

  private storeRest(key: TreeKey): number {
    const rest = this.poolEnd;
    this.pool[this.poolEnd++] = key.wordCount - INLINE_WORDS;
    for (let word = INLINE_WORDS; word < key.wordCount; word++) this.pool[this.poolEnd++] = key.words[word];
    return rest;
  }

  private openSlot(node: number, index: number): number {
    const pool = this.pool;
    const slot = slotOf(node, index);
    for (let word = slotOf(node, pool[node + COUNT]++) - 1; word >= slot; word--) pool[word + SLOT_WORDS] = pool[word];
    return slot;
  }

  private addGroup(): number {
    const group = this.poolEnd;
    this.poolEnd += GROUP_WORDS;
    return group;
  }

  /** Makes the root the only child of a new one. */
  private lowerRoot(): void {
    const group = this.addGroup();
    this.pool.copyWithin(group, ROOT, ROOT + NODE_WORDS);
    this.pool[ROOT + COUNT] = 0;
    this.pool[ROOT + CHILDREN] = group;
    this.height++;
  }

  private split(parent: number, index: number, key: TreeKey): void {
    const pool = this.pool;
    const left = pool[parent + CHILDREN] + index * NODE_WORDS;
    const right = left + NODE_WORDS;
    const siblingsAfter = pool[parent + COUNT] - index;
    pool.copyWithin(right + NODE_WORDS, right, right + siblingsAfter * NODE_WORDS);
    // Ascending keys never come back to the left node, so it is left nearly full.
    const ascends = siblingsAfter === 0 && this.compare(slotOf(left, MOST_KEYS - 1), key) < 0;
    const kept = ascends ? MOST_KEYS - 1 : MOST_KEYS >> 1;
    pool.copyWithin(this.openSlot(parent, index), slotOf(left, kept), slotOf(left, kept + 1));
    // A leaf keeps a copy of the key that goes up; an inner node does not.
    const children = pool[left + CHILDREN];
    const firstMoved = children === 0 ? kept : kept + 1;
    pool.copyWithin(slotOf(right, 0), slotOf(left, firstMoved), slotOf(left, MOST_KEYS));
    pool[left + COUNT] = kept;
    pool[right + COUNT] = MOST_KEYS - firstMoved;
    pool[right + CHILDREN] = children === 0 ? 0 : this.addGroup();
    if (children !== 0)
      pool.copyWithin(pool[right + CHILDREN], children + firstMoved * NODE_WORDS, children + GROUP_WORDS);
  }

  private scanNode(
    node: number,
    from: TreeKey | undefined,
    to: TreeKey | undefined,
    visit: (newest: number) => boolean,
    descending: boolean,
  ): boolean {
    const pool = this.pool;
    const children = pool[node + CHILDREN];
    if (children === 0) {
      const end = to ? this.countBelow(node, to) : pool[node + COUNT];
      const start = from ? this.countBelow(node, from) : 0;
      for (let step = 0; step < end - start; step++) {
        const index = descending ? end - 1 - step : start + step;
        if (visit(pool[slotOf(node, index) + NEWEST])) return true;
      }
      return false;
    }
    const first = from ? this.countUpTo(node, from) : 0;
    const last = to ? this.countUpTo(node, to) : pool[node + COUNT];
    for (let step = 0; step <= last - first; step++) {
      const index = descending ? last - step : first + step;
      const child = children + index * NODE_WORDS;
      if (this.scanNode(child, index === first ? from : undefined, index === last ? to : undefined, visit, descending))
        return true;
    }
    return false;
  }

  private countBelow(node: number, key: TreeKey): number {
    const count = this.countUpTo(node, key);
    return count > 0 && this.compare(slotOf(node, count - 1), key) === 0 ? count - 1 : count;
  }
}
