/** A seeded generator (SplitMix32), so that every run and every machine gets the same data. */
export class Random {
  constructor(private state: number) {}

  /** In [0, 1). */
  fraction(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.fraction() * items.length)];
  }

  /** In [0, count), with a frequency that falls roughly as 1 / rank. */
  skewed(count: number): number {
    return Math.floor((count + 1) ** this.fraction()) - 1;
  }
}

/** Repeats the comma-separated words of each weight that many times, so that a uniform pick follows the weights. */
export function weighted(wordsByWeight: Readonly<Record<number, string>>): string[] {
  return Object.entries(wordsByWeight).flatMap(([weight, words]) =>
    words.split(/,\s*/).flatMap((word) => new Array<string>(Number(weight)).fill(word)),
  );
}
