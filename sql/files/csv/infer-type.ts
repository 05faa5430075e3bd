import { Sort, type ColumnProfile } from './column-profile.js';
import type { DecimalMark } from './reading-options.js';

/** The widest `numeric` that is stored as integers. */
const FAST_PRECISION = 18;
/** No money has more decimals, and most measurements do. */
const MOST_FIXED_DECIMALS = 9;

/** One file's share of a column, and the decimal mark under which it is read. */
interface ColumnPart {
  readonly profile: ColumnProfile;
  readonly mark?: DecimalMark;
}

/** The narrowest of a few types that loses nothing of any value. */
export function inferType(parts: readonly ColumnPart[]): string {
  const some = (test: (profile: ColumnProfile) => unknown): boolean => parts.some(({ profile }) => test(profile));
  const sorts = parts.reduce((all, { profile }) => all | profile.sorts, 0);
  if (sorts & Sort.nested) return 'jsonb';
  switch (sorts) {
    case Sort.number:
      return numberType(parts, some);
    case Sort.date:
      return some((own) => own.zoned) ? 'timestamptz' : some((own) => own.hasTime) ? 'timestamp' : 'date';
    case Sort.time:
      return 'time';
    case Sort.boolean:
      // A column of nothing but `f` is more likely a letter.
      return some((own) => own.truths & 1) && some((own) => own.truths & 2) ? 'boolean' : 'text';
    case Sort.uuid:
      return 'uuid';
    default:
      return 'text';
  }
}

function numberType(
  parts: readonly ColumnPart[],
  some: (test: (profile: ColumnProfile) => unknown) => boolean,
): string {
  const digits = Math.max(...parts.map(({ profile }) => profile.digits));
  const scale = Math.max(
    ...parts.map(({ profile, mark }) => Math.max(profile.scale, mark && profile.eitherMark[mark] ? 3 : 0)),
  );
  const currencies = new Set(parts.flatMap(({ profile }) => profile.currency ?? []));
  const isInDoubt = !some((own) => own.hasSureNumber) || (scale === 0 && some((own) => own.hasDoubtfulExponent));
  if (isInDoubt || currencies.size > 1) return 'text';
  const hasSpecial = some((own) => own.hasSpecial);
  if (scale === 0 && !hasSpecial && !some((own) => own.exceedsBigint)) return 'bigint';
  const fits = digits + scale <= FAST_PRECISION;
  const isMeasured = scale > MOST_FIXED_DECIMALS || (!fits && some((own) => own.hasExponent));
  if (isMeasured && currencies.size === 0 && !some((own) => !own.survivesAsDouble)) return 'double precision';
  return fits && !hasSpecial ? `numeric(${FAST_PRECISION},${scale})` : 'numeric';
}
