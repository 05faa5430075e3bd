import type { Value } from '../../../types/value.js';
import type { RangeEnd } from '../../link-definitions.js';
import type { Bound } from '../../partition-bounds.js';

function joined(word: string, tests: readonly string[]): string {
  return tests.length === 1 ? tests[0] : `(${tests.join(` ${word} `)})`;
}

/** The condition that the rows within a partition's bound meet. `literal` prints a value of the key at some place. */
export function boundTest(
  bound: Bound,
  keys: readonly string[],
  literal: (value: Value, place: number) => string,
): string | undefined {
  const present = keys.map((key) => `(${key} IS NOT NULL)`);
  if (bound.kind === 'list') {
    const values = bound.values.flatMap((value) => (value === null ? [] : literal(value, 0)));
    const tests =
      values.length === 0
        ? []
        : [`(${keys[0]} = ${values.length === 1 ? values[0] : `ANY (ARRAY[${values.join(', ')}])`})`];
    return bound.values.includes(null)
      ? joined('OR', [`(${keys[0]} IS NULL)`, ...tests])
      : joined('AND', [...present, ...tests]);
  }
  if (bound.kind !== 'range') return undefined;
  const beyond = (ends: readonly RangeEnd<Value>[], side: '>' | '<'): string[] => {
    const values = ends.flatMap((end, place) => (typeof end === 'object' ? literal(end.value, place) : []));
    const isIncluded = (ends[values.length] ?? 'minvalue') === (side === '>' ? 'minvalue' : 'maxvalue');
    const choices = values.map((value, place) => {
      const earlier = values.slice(0, place).map((same, before) => `(${keys[before]} = ${same})`);
      return joined('AND', [
        ...earlier,
        `(${keys[place]} ${side}${place === values.length - 1 && isIncluded ? '=' : ''} ${value})`,
      ]);
    });
    return choices.length === 0 ? [] : [joined('OR', choices)];
  };
  return joined('AND', [...present, ...beyond(bound.from, '>'), ...beyond(bound.to, '<')]);
}
