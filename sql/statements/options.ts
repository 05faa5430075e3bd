import type { Node } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';

/** The names in a list of identifiers. */
export function namesIn(nodes: readonly Node[] | undefined): string[] {
  return (nodes ?? []).map((node) => ('String' in node ? (node.String.sval ?? '') : ''));
}

/** A list such as `(FORMAT csv, HEADER)`, read by PostgreSQL's rules. */
export class Options {
  private readonly values = new Map<string, Node | undefined>();
  /** The first name that was given more than once. Its last value counts. */
  readonly repeated: string | undefined;

  constructor(nodes: readonly Node[] | undefined) {
    for (const node of nodes ?? []) {
      if (!('DefElem' in node)) continue;
      const { defnamespace, defname = '', arg } = node.DefElem;
      const name = defnamespace ? `${defnamespace}.${defname}` : defname;
      if (this.values.has(name)) this.repeated ??= name;
      this.values.set(name, arg);
    }
  }

  get names(): string[] {
    return [...this.values.keys()];
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  node(name: string): Node | undefined {
    return this.values.get(name);
  }

  firstUnknown(known: readonly string[]): string | undefined {
    return this.names.find((name) => !known.includes(name));
  }

  /** `bare` is the value of an option that is given without one, which is otherwise an error. */
  text(name: string, bare?: string): string | undefined {
    if (!this.has(name)) return undefined;
    const value = this.values.get(name);
    if (value === undefined) {
      if (bare === undefined) throw new DatabaseError('42601', `${name} requires a parameter`);
      return bare;
    }
    if ('String' in value) return value.String.sval ?? '';
    if ('Integer' in value) return String(value.Integer.ival ?? 0);
    if ('Float' in value) return value.Float.fval;
    if ('Boolean' in value) return String(value.Boolean.boolval ?? false);
    if ('TypeName' in value) return namesIn(value.TypeName.names).join('.');
    return 'List' in value ? namesIn(value.List.items).join('.') : '*';
  }

  boolean(name: string): boolean | undefined {
    const text = this.text(name, 'true')?.toLowerCase();
    if (text === undefined) return undefined;
    if (['true', 'on', '1'].includes(text)) return true;
    if (['false', 'off', '0'].includes(text)) return false;
    throw new DatabaseError('42601', `${name} requires a Boolean value`);
  }

  columns(name: string): string[] | 'all' | undefined {
    if (!this.has(name)) return undefined;
    const value = this.values.get(name);
    if (value && 'A_Star' in value) return 'all';
    if (value && 'List' in value) return namesIn(value.List.items);
    throw new DatabaseError('22023', `argument to option "${name}" must be a list of column names`);
  }
}
