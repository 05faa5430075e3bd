import { type Parameter, textOf } from './parameters.js';
import type { Statement } from './protocol.js';

/** A statement or a part of one, whose values are kept apart from its text. */
export class Sql {
  constructor(
    private readonly texts: readonly string[],
    private readonly values: readonly (Parameter | Sql)[],
  ) {}

  /** The text with `$1`, `$2` … in the place of the values, which are appended to `parameters`. */
  render(parameters: Parameter[]): string {
    return this.values.reduce<string>((text, value, index) => {
      const part = value instanceof Sql ? value.render(parameters) : `$${parameters.push(value)}`;
      return text + part + this.texts[index + 1];
    }, this.texts[0]);
  }
}

/** Binds each `${value}` as a parameter. Another `sql` fragment is spliced in. */
export function sql(texts: TemplateStringsArray, ...values: readonly (Parameter | Sql)[]): Sql {
  return new Sql(
    texts.map((text, index) => text ?? texts.raw[index]),
    values,
  );
}

/** A quoted name, such as `sql.identifier('shop', 'sale')` for `"shop"."sale"`. */
sql.identifier = (...names: readonly string[]): Sql => new Sql([names.map(quoted).join('.')], []);

export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A statement as text with a list of parameters, as text alone, or from the `sql` tag; then the arguments `Rest`. */
export type StatementAnd<Rest extends unknown[]> =
  [sql: string, parameters: readonly Parameter[] | undefined, ...rest: Rest] | [sql: string | Sql, ...rest: Rest];

export function splitArguments<Rest extends unknown[]>([source, ...rest]: StatementAnd<Rest>): [Statement, ...Rest] {
  const hasList = typeof source === 'string' && (Array.isArray(rest[0]) || rest[0] === undefined);
  const values = ((hasList && rest.shift()) || []) as Parameter[];
  const text = typeof source === 'string' ? source : source.render(values);
  return [{ sql: textOf(text)!, parameters: Array.from(values, textOf) }, ...(rest as Rest)];
}
