/**
 * Turns what the profiles have seen into columns, and into a way to read each field. What a field's own values leave
 * open is settled by the other columns of its file, or else by the other files. If nothing settles it, nothing is guessed.
 */
import { DatabaseError } from '../../../storage/database-error.js';
import { Sort, type ColumnProfile, type Example } from './column-profile.js';
import { fileProblem, shown } from './file-problem.js';
import { inferType } from './infer-type.js';
import { spell, type DateOrder, type DecimalMark, type ReadingOptions } from './reading-options.js';
import type { Field, TextFile } from './text-file.js';
import { decimalsOf, familyOf } from './type-family.js';

export interface NamedType {
  readonly name: string;
  /** As SQL writes it. */
  readonly type: string;
}

export interface FieldPlan extends NamedType {
  readonly mark?: DecimalMark;
  readonly order?: DateOrder;
}

export interface Plan {
  readonly columns: readonly NamedType[];
  /** For each field of each file. Null if it is left out. */
  readonly fields: readonly (readonly (FieldPlan | null)[])[];
}

/** More values may yet settle it. */
export class Ambiguity extends DatabaseError {}

/** `mayGuess` is for a plan of which only the types are used. */
export function planColumns(files: readonly TextFile[], options: ReadingOptions, { mayGuess = false } = {}): Plan {
  const shares = new Map<string, { file: TextFile; field: Field }[]>();
  for (const file of files) {
    for (const field of file.fields) {
      if (field.name === undefined || (field.isUnnamed && field.profile.sorts === 0)) continue;
      if (!shares.has(field.name)) shares.set(field.name, []);
      shares.get(field.name)!.push({ file, field });
    }
  }
  const settler = new Settler(files, options, mayGuess);
  const plans = new Map<Field, FieldPlan>();
  const columns = [...shares].map(([name, own]): NamedType => {
    const declared = own[0].field.type;
    const roughly = familyOf(declared ?? inferType(own.map(({ field }) => field)));
    const parts = own.map(({ file, field }) => ({
      profile: field.profile,
      mark: roughly === 'number' ? settler.mark(file, field) : undefined,
      order: roughly === 'date' || roughly.startsWith('timestamp') ? settler.order(file, field) : undefined,
    }));
    const type = declared ?? inferType(parts);
    if (declared === undefined && type === 'timestamptz')
      own.forEach(({ file, field }) => settler.requireZone(file, field));
    own.forEach(({ field }, part) =>
      plans.set(field, { name, type, mark: parts[part].mark, order: parts[part].order }),
    );
    return { name, type };
  });
  return { columns, fields: files.map((file) => file.fields.map((field) => plans.get(field) ?? null)) };
}

class Settler {
  private readonly all: ColumnProfile[];

  constructor(
    files: readonly TextFile[],
    private readonly options: ReadingOptions,
    private readonly mayGuess: boolean,
  ) {
    this.all = files.flatMap((file) => file.fields.map((field) => field.profile));
  }

  mark(file: TextFile, field: Field): DecimalMark {
    const { mark, eitherMark } = field.profile;
    const example = eitherMark[','] ?? eitherMark['.'];
    if (mark || !example) return mark ?? '.';
    const shownElsewhere = this.elsewhere(file, (profile) =>
      profile.sorts === Sort.number ? profile.mark : undefined,
    );
    const delimiter = file.dialect?.delimiter ?? ',';
    if (eitherMark[',']) {
      if (shownElsewhere.length === 1) return shownElsewhere[0];
      if (!eitherMark['.'] && field.type !== undefined && decimalsOf(field.type) === 0) return '.';
    } else if (!shownElsewhere.includes(',')) {
      // Semicolons are what spreadsheets write where the comma is the decimal mark.
      if (delimiter !== ';' || shownElsewhere.length > 0) return '.';
    } else if (delimiter !== ',' && shownElsewhere.length === 1) return ',';
    if (this.mayGuess) return '.';
    const fixes = `${spell(this.options, 'decimal', 'point')} or ${spell(this.options, 'decimal', 'comma')}`;
    throw ambiguity(
      file,
      field,
      example,
      `is ambiguous: it may have three decimals or a thousands separator; give ${fixes}`,
    );
  }

  order(file: TextFile, field: Field): DateOrder {
    const { orders, eitherOrder } = field.profile;
    if (!eitherOrder || orders.length === 1 || this.mayGuess) return orders[0];
    const shownElsewhere = this.elsewhere(file, (profile) =>
      profile.sorts === Sort.date && profile.orders.length === 1 ? profile.orders[0] : undefined,
    );
    if (eitherOrder.isDotted && orders.includes('dmy') && shownElsewhere.length === 0) return 'dmy';
    if (shownElsewhere.length === 1 && orders.includes(shownElsewhere[0])) return shownElsewhere[0];
    const fixes = orders.map((order) => `${spell(this.options, 'date-order', order)} for ${eitherOrder.dates[order]}`);
    const cause = 'is ambiguous: no date shows the order of day and month';
    throw ambiguity(file, field, eitherOrder, `${cause}; give ${fixes.join(', or ')}`);
  }

  requireZone(file: TextFile, field: Field): void {
    const { unzoned } = field.profile;
    if (!unzoned || this.options['time-zone'] || this.mayGuess) return;
    const fix = `give ${spell(this.options, 'time-zone', 'UTC')} or another zone`;
    throw ambiguity(file, field, unzoned, `is ambiguous: it has no time zone, where other values have one; ${fix}`);
  }

  /** What the columns of the file have shown, or failing that, those of all files. */
  private elsewhere<Shown>(file: TextFile, shownBy: (profile: ColumnProfile) => Shown | undefined): Shown[] {
    const gather = (profiles: readonly ColumnProfile[]): Shown[] => [
      ...new Set(profiles.map(shownBy).filter((own) => own !== undefined)),
    ];
    const near = gather(file.fields.map((field) => field.profile));
    return near.length > 0 ? near : gather(this.all);
  }
}

function ambiguity(file: TextFile, { name }: Field, { line, value }: Example, problem: string): Ambiguity {
  const { code, message } = fileProblem(file.name, line, `${shown(value)} in column ${shown(name!)} ${problem}`);
  return new Ambiguity(code, message);
}
