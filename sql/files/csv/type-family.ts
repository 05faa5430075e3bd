/** Types whose values are converted alike. The server alone reads those of `other`. */
export type Family = 'text' | 'json' | 'array' | 'number' | 'date' | 'timestamp' | 'timestamptz' | 'other';

const INTEGER = /^(smallint|integer|bigint|int[248]?|(small|big)?serial[248]?)$/;
const FAMILIES: readonly (readonly [RegExp, Family])[] = [
  [/\]$| array$/, 'array'],
  [/^(text|name|"char"|bpchar|varchar|char|character)( varying)?(\(\d+\))?$/, 'text'],
  [/^jsonb?$/, 'json'],
  [INTEGER, 'number'],
  [/^(numeric|decimal|real|double precision|float[48]?)(\(.*)?$/, 'number'],
  [/^date$/, 'date'],
  [/^timestamptz(\(\d\))?$|^timestamp.* with time zone$/, 'timestamptz'],
  [/^timestamp(\(\d\))?( without time zone)?$/, 'timestamp'],
];

function normalized(type: string): string {
  return type
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/ (?=[(,)])|(?<=[(,]) /g, '');
}

/** By the type's name in SQL. */
export function familyOf(type: string): Family {
  return FAMILIES.find(([pattern]) => pattern.test(normalized(type)))?.[1] ?? 'other';
}

/** How many decimals a number's type holds, if it has a limit. */
export function decimalsOf(type: string): number | undefined {
  const name = normalized(type);
  const match = /^(?:numeric|decimal)\(\d+(?:,(-?\d+))?\)$/.exec(name);
  return match ? Math.max(Number(match[1] ?? 0), 0) : INTEGER.test(name) ? 0 : undefined;
}
