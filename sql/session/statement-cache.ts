import type { Store } from '../../txn/store.js';
import type { Prepared } from './prepared.js';

/** Longer texts are not kept. */
export const CACHED_TEXT_LENGTH = 16 * 1024;
const GENERATION_ENTRIES = 512;
const GENERATION_CHARACTERS = 512 * 1024;

/**
 * Keeps the entries that were used lately, without any bookkeeping on a hit: when the young generation is full it
 * becomes the old one, whose entries return when they are asked for and are dropped with it otherwise.
 */
class RecentEntries<Entry> {
  private young = new Map<string, Entry>();
  private old = new Map<string, Entry>();
  private characters = 0;

  get(key: string): Entry | undefined {
    const young = this.young.get(key);
    if (young !== undefined) return young;
    const old = this.old.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: string, entry: Entry): void {
    if (this.young.size >= GENERATION_ENTRIES || this.characters >= GENERATION_CHARACTERS) {
      this.old = this.young;
      this.young = new Map();
      this.characters = 0;
    }
    this.young.set(key, entry);
    this.characters += key.length;
  }
}

export interface CachedStatements {
  /** By scope, declared parameter types and text. */
  readonly texts: RecentEntries<Prepared>;
  /** By scope, kinds of literals and template. `null` remembers that a template cannot stand for its texts. */
  readonly templates: RecentEntries<Prepared | null>;
}

/** The prepared statements that all sessions share. It is emptied whenever the catalog changes. */
export class StatementCache {
  private entries: CachedStatements | undefined;
  private entriesVersion = 0;

  constructor(private readonly store: Store) {}

  clear(): void {
    this.entries = undefined;
  }

  get current(): CachedStatements {
    if (this.entries === undefined || this.entriesVersion !== this.store.entriesVersion) {
      this.entries = { texts: new RecentEntries(), templates: new RecentEntries() };
      this.entriesVersion = this.store.entriesVersion;
    }
    return this.entries;
  }
}
