import { DatabaseError } from '../../storage/database-error.js';
import type { Expression } from '../plan/logical.js';
import { UNKNOWN, type SqlType } from '../types/sql-type.js';

type Parameter = Extract<Expression, { kind: 'parameter' }>;

/** The protocol counts parameters in 16 bits. */
const MAX_PARAMETERS = 65535;

/** The types of `$1`, `$2` …: one that was not declared takes the first type that it is converted to. */
export class Parameters {
  private readonly types: (SqlType | undefined)[] | undefined;
  /** Uses that were bound before their type was known, and have not been converted since. */
  private untyped: Set<Parameter> | undefined;

  constructor(declared: readonly (SqlType | undefined)[] | undefined) {
    this.types = declared?.map((type) => (type?.oid === UNKNOWN.oid ? undefined : type));
  }

  /** Undefined if there can be no such parameter. */
  use(number: number): Expression | undefined {
    if (!this.types || number < 1 || number > MAX_PARAMETERS) return undefined;
    while (this.types.length < number) this.types.push(undefined);
    const parameter: Parameter = { kind: 'parameter', index: number - 1, type: this.types[number - 1] ?? UNKNOWN };
    if (parameter.type === UNKNOWN) (this.untyped ??= new Set()).add(parameter);
    return parameter;
  }

  /** The result has another type than `wanted` if another use has decided first. */
  infer(parameter: Parameter, wanted: SqlType): Expression {
    this.untyped?.delete(parameter);
    const type = this.typeFor(parameter.index + 1, wanted)!;
    return { kind: 'parameter', index: parameter.index, type };
  }

  /** As `use` and then `infer`, without the expressions. */
  typeFor(number: number, wanted: SqlType): SqlType | undefined {
    if (!this.types || number < 1 || number > MAX_PARAMETERS) return undefined;
    while (this.types.length < number) this.types.push(undefined);
    return (this.types[number - 1] ??= {
      oid: wanted.oid,
      modifier: -1,
      ...(wanted.enumeration && { enumeration: wanted.enumeration }),
    });
  }

  /** Fails unless every parameter has a type. */
  finish(positioned: (error: DatabaseError, use: Expression) => unknown): SqlType[] {
    const types = this.types ?? [];
    for (const use of this.untyped ?? []) {
      if (types[use.index]) throw positioned(undetermined('42P08', use.index), use);
    }
    return types.map((type, index) => {
      if (!type) throw undetermined('42P18', index);
      return type;
    });
  }
}

function undetermined(code: string, index: number): DatabaseError {
  return new DatabaseError(code, `could not determine data type of parameter $${index + 1}`);
}
