// Generated SQL is a tree, so that a query that fails can be cut down to the part that matters.

/** A template tag. An array is a list with commas. */
export function sql(strings, ...values) {
  const list = (items) => items.flatMap((item, index) => (index === 0 ? [item] : [', ', item]));
  const flat = (value) => (Array.isArray(value) ? list(value) : [value]);
  return { parts: strings.flatMap((text, index) => [text, ...flat(values[index] ?? '')]), simpler: [] };
}

/** A clause that the shrinker may leave out. */
export const optional = (fragment) => ({ ...fragment, simpler: [''] });

/** A literal with a second spelling: the same query is sent again with other constants, which a plan cache must notice. */
export const either = (first, second) => ({ parts: [first], second, simpler: [] });

export function render(fragment, variant = false) {
  if (typeof fragment !== 'object') return String(fragment);
  if (variant && fragment.second !== undefined) return fragment.second;
  return fragment.parts.map((part) => render(part, variant)).join('');
}

function* simplifications(fragment) {
  if (typeof fragment !== 'object') return;
  yield* fragment.simpler;
  for (const [index, part] of fragment.parts.entries()) {
    for (const simpler of simplifications(part)) yield { ...fragment, parts: fragment.parts.with(index, simpler) };
  }
}

/** Simplifies for as long as `stillFails` holds, trying at most `attempts` candidates. */
export async function shrink(fragment, stillFails, attempts = 200) {
  for (const candidate of simplifications(fragment)) {
    if (attempts-- <= 0) break;
    if (await stillFails(candidate)) return shrink(candidate, stillFails, attempts);
  }
  return fragment;
}
