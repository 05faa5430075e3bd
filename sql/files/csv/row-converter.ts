import { conversionFor, type Conversion } from './convert-value.js';
import { CopyBuffer } from './copy-buffer.js';
import { shown } from './file-problem.js';
import { MOST_DECIMALS, NOT_PLAIN, PLAIN_DATE, PLAIN_TIMESTAMP, PLAIN_ZONED, plainForm } from './plain-form.js';
import type { FieldPlan } from './plan-columns.js';
import type { ReadingOptions } from './reading-options.js';
import { BACKSLASH, BARE, ESCAPED, MISSING, STRING, TAB, type RowReader } from './row-reader.js';
import type { TextFile } from './text-file.js';
import { decimalsOf, familyOf } from './type-family.js';

/** A row as the file has it. */
interface SourceRow {
  readonly line: number;
  readonly bytes: Buffer;
}

export interface BadRow extends SourceRow {
  readonly reason: string;
}

/** Consecutive rows of a file. Their source lasts only until the next batch is made. */
export interface RowBatch {
  /** The good ones, in the text format of COPY, which has one line for each. */
  readonly copy: Buffer;
  readonly rowCount: number;
  readonly bad: readonly BadRow[];
  source(row: number): SourceRow;
}

interface Target {
  readonly name: string;
  readonly isText: boolean;
  /** A bit for each plain form that is copied as it is. */
  readonly copied: number;
  readonly convert: Conversion;
}

/** In one pass over the rows, adds each value to its profile and writes it for COPY. */
export class RowConverter {
  private readonly targets: (Target | undefined)[];

  /** With no plans, it only profiles. */
  constructor(
    private readonly file: TextFile,
    plans: readonly (FieldPlan | null)[],
    options: ReadingOptions,
  ) {
    this.targets = plans.map((plan) => (plan ? targetFor(plan, options) : undefined));
  }

  /** Takes all the rows that the reader has. */
  convert(reader: RowReader): RowBatch {
    const { bytes } = reader;
    const writes = this.targets.some((target) => target !== undefined);
    const out = new CopyBuffer(bytes, writes ? bytes.length + (bytes.length >> 2) : 0);
    const places: number[] = [];
    const bad: BadRow[] = [];
    // Where tabs are delimiters, no bare field has one, and no string of JSON has one unescaped.
    const hasBareTab = this.file.dialect !== undefined && this.file.dialect.delimiter !== '\t' && bytes.includes(TAB);
    const harmless = !this.file.dialect ? STRING : hasBareTab || bytes.includes(BACKSLASH) ? MISSING : BARE;
    while (reader.next()) {
      const { length } = out;
      if (reader.count > this.file.fields.length) this.file.addFields();
      const reason = reader.problem ?? this.convertRow(reader, out, harmless);
      if (reason !== undefined) {
        out.length = length;
        bad.push({ line: reader.line, bytes: bytes.subarray(reader.rowStart, reader.rowEnd), reason });
      } else {
        if (writes) out.endRow();
        places.push(reader.line, reader.rowStart, reader.rowEnd);
      }
    }
    return {
      copy: out.finish(),
      rowCount: places.length / 3,
      bad,
      source: (row) => ({ line: places[3 * row], bytes: bytes.subarray(places[3 * row + 1], places[3 * row + 2]) }),
    };
  }

  /**
   * Returns why the row is bad, if it is. Even then every value is profiled, since the plan may be what is wrong.
   * No field of the kind `harmless` needs an escape.
   */
  private convertRow(row: RowReader, out: CopyBuffer, harmless: number): string | undefined {
    const { bytes, starts, ends, kinds, count } = row;
    const { targets } = this;
    const { fields, isSurveyed } = this.file;
    let reason: string | undefined;
    for (let field = 0; field < count; field++) {
      const target = field < targets.length ? targets[field] : undefined;
      const kind = kinds[field];
      if (kind === MISSING) {
        if (target !== undefined) out.addNull();
        continue;
      }
      const { profile } = fields[field];
      const isText = profile.isText && (target === undefined || target.isText);
      const form = isText || kind >= ESCAPED ? NOT_PLAIN : plainForm(bytes, starts[field], ends[field]);
      if (!isSurveyed) profile.add(row, field, form);
      if (target === undefined) continue;
      if (target.isText ? kind < ESCAPED : (target.copied >> form) & 1) {
        if (kind === harmless || form !== NOT_PLAIN) out.addHarmless(starts[field], ends[field]);
        else out.addBytes(bytes, starts[field], ends[field]);
        continue;
      }
      const value = target.convert(row, field);
      if (value === null) out.addNull();
      else if (typeof value === 'string') out.addText(value);
      else reason ??= `${shown(row.text(field))} in column ${shown(target.name)} ${value.reason}`;
    }
    return reason;
  }
}

export function targetFor(plan: FieldPlan, options: ReadingOptions): Target {
  const family = familyOf(plan.type);
  const upTo = (form: number): number => 2 ** (form + 1) - 1;
  const unzoned = (1 << PLAIN_DATE) | (1 << PLAIN_TIMESTAMP);
  const copied = {
    number: upTo(plan.mark === ',' ? 0 : Math.min(decimalsOf(plan.type) ?? MOST_DECIMALS, MOST_DECIMALS)),
    date: 1 << PLAIN_DATE,
    timestamp: unzoned,
    timestamptz: (1 << PLAIN_ZONED) | (options['time-zone'] ? 0 : unzoned),
    other: upTo(NOT_PLAIN - 1),
    ...{ text: 0, json: 0, array: 0 },
  }[family];
  return { name: plan.name, isText: family === 'text', copied, convert: conversionFor(plan, options) };
}
