const DAY_MS = 86_400_000;

/** The dates from `first` to `last` as text, so that a generator can count in days. */
export function calendar(first: string, last: string): string[] {
  const start = Date.parse(first);
  const length = (Date.parse(last) - start) / DAY_MS + 1;
  return Array.from({ length }, (_, day) => new Date(start + day * DAY_MS).toISOString().slice(0, 10));
}
