import { DAY_NAMES, MONTH_NAMES } from '../../types/calendar.js';
import { memoize } from '../memoize.js';
import { LITERAL, literalText, romanNumeral } from './template.js';

export interface TemplateField {
  /** In upper case, beside the spelling that decides the case of a name. */
  readonly key: string;
  readonly spelling: string;
  /** FM or TM came before it. */
  readonly unpadded: boolean;
  /** TH or th came after it. */
  readonly ordinal?: string;
}

/** Longer keys come before their prefixes. */
const KEYS =
  'A.D. A.M. AD AM B.C. BC CC DAY DDD DD DY D FF1 FF2 FF3 FF4 FF5 FF6 FX HH24 HH12 HH IDDD ID IW IYYY IYY IY I J MI MM MONTH MON MS ' +
  'OF P.M. PM Q RM SSSSS SSSS SS TZH TZM TZ US WW W Y,YYY YYYY YYY YY Y';
const SPELLINGS = `Day Dy Month Mon ${KEYS} ${KEYS.toLowerCase()}`.replaceAll('.', '\\.').replaceAll(' ', '|');
const TOKEN = new RegExp(`(FM|fm|TM|tm)?(${SPELLINGS})(TH|th)?|(?:FM|fm)?(${LITERAL})`, 'gs');

export const parseDatetimeTemplate = memoize((template): (TemplateField | string)[] =>
  Array.from(template.matchAll(TOKEN), ([, prefix, spelling, ordinal, literal]) =>
    spelling
      ? { key: spelling.toUpperCase(), spelling, unpadded: prefix !== undefined, ordinal }
      : literalText(literal),
  ),
);

const abbreviate = (name: string): string => name.slice(0, 3);

/** The fields that are written as one of a few words, and what each chooses among. */
export const NAMED_FIELDS: Partial<
  Record<string, { names: readonly string[]; part: 'month' | 'weekday' | 'afternoon' | 'era' }>
> = {
  MONTH: { names: MONTH_NAMES, part: 'month' },
  MON: { names: MONTH_NAMES.map(abbreviate), part: 'month' },
  RM: { names: MONTH_NAMES.map((_, i) => romanNumeral(i + 1)), part: 'month' },
  DAY: { names: DAY_NAMES, part: 'weekday' },
  DY: { names: DAY_NAMES.map(abbreviate), part: 'weekday' },
  AM: { names: ['AM', 'PM'], part: 'afternoon' },
  PM: { names: ['AM', 'PM'], part: 'afternoon' },
  'A.M.': { names: ['A.M.', 'P.M.'], part: 'afternoon' },
  'P.M.': { names: ['A.M.', 'P.M.'], part: 'afternoon' },
  AD: { names: ['AD', 'BC'], part: 'era' },
  BC: { names: ['AD', 'BC'], part: 'era' },
  'A.D.': { names: ['A.D.', 'B.C.'], part: 'era' },
  'B.C.': { names: ['A.D.', 'B.C.'], part: 'era' },
};

/** The digits to which each numeric field is padded. */
export const FIELD_WIDTHS: Partial<Record<string, number>> = {
  HH: 2,
  HH12: 2,
  HH24: 2,
  MI: 2,
  SS: 2,
  MS: 3,
  US: 6,
  FF1: 1,
  FF2: 2,
  FF3: 3,
  FF4: 4,
  FF5: 5,
  FF6: 6,
  MM: 2,
  DD: 2,
  DDD: 3,
  IDDD: 3,
  D: 1,
  ID: 1,
  W: 1,
  WW: 2,
  IW: 2,
  Q: 1,
  CC: 2,
  YYYY: 4,
  YYY: 3,
  YY: 2,
  Y: 1,
  IYYY: 4,
  IYY: 3,
  IY: 2,
  I: 1,
  TZH: 2,
  TZM: 2,
};

/** The fields that are decimals of the second. */
export function isFraction(key: string): boolean {
  return key === 'MS' || key === 'US' || key.startsWith('FF');
}
