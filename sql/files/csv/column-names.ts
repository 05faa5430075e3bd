import { truncateName } from '../../types/text.js';

/** Every table has these already. */
const SYSTEM_COLUMNS = ['tableoid', 'ctid', 'xmin', 'xmax', 'cmin', 'cmax'];
const LONGEST_NAME = 63;

/** ` Unit Price ` becomes `unit_price`, which SQL takes without quotes. */
function tidyName(written: string): string {
  const words = written
    .normalize('NFKC')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}_]+/gu);
  return truncateName(words?.join('_') ?? '');
}

/** What two spellings of one name have in common: `orderId`, `Order ID` and `order_id`. */
export function nameKey(written: string): string {
  return tidyName(written).replaceAll('_', '');
}

/** Distinct names for the fields. The third, if it has none, is `column3`, and a second `name` is `name_2`. */
export function columnNames(written: readonly string[], tidy = tidyName): string[] {
  const wanted = written.map(tidy);
  const own = new Set(wanted);
  const taken = new Set(SYSTEM_COLUMNS);
  const copies = new Map<string, number>();
  return wanted.map((given, field) => {
    const base = given || `column${field + 1}`;
    let name = base;
    for (let copy = copies.get(base) ?? 2; taken.has(name) || (name !== given && own.has(name)); copy++) {
      const suffix = `_${copy}`;
      const kept = [...base];
      while (Buffer.byteLength(kept.join('') + suffix) > LONGEST_NAME) kept.pop();
      name = kept.join('') + suffix;
      copies.set(base, copy);
    }
    taken.add(name);
    return name;
  });
}

/** Finds what a name means among `candidates`: itself, or else the only one that is spelled like it. */
export function findNamed<Named extends { readonly name: string }>(
  candidates: readonly Named[],
  written: string,
): Named | undefined {
  return candidates[
    placeOf(
      candidates.map(({ name }) => name),
      written,
    )
  ];
}

/** The same among names; -1 if there is none. */
export function placeOf(names: readonly string[], written: string): number {
  for (const simplify of [(name: string) => name, tidyName, nameKey]) {
    const wanted = simplify(written);
    const own = wanted === '' ? [] : names.map(simplify);
    if (own.includes(wanted) && own.indexOf(wanted) === own.lastIndexOf(wanted)) return own.indexOf(wanted);
  }
  return -1;
}
