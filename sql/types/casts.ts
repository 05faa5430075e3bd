import type { SqlType } from './sql-type.js';
import type { Environment, Value } from './value.js';

export type CastContext = 'implicit' | 'assignment' | 'explicit';

export interface Cast {
  /** The weakest context in which it applies. */
  readonly context: CastContext;
  /** False if it reads the environment. */
  readonly immutable: boolean;
  /** Never called with NULL. Leaves the modifier to `applyModifier`. */
  readonly convert: (value: Value, environment: Environment) => Value;
}

/** Includes a type to itself, casts through text, from `unknown`, and between arrays. */
export declare function findCast(from: SqlType, to: SqlType): Cast | undefined;
