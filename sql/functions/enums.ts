import { listOf } from '../types/array.js';
import { DatabaseError } from '../../storage/database-error.js';
import { typeName } from '../types/registry.js';
import { ANY_ARRAY, ANY_ENUM } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import { nonStrict, stable } from './define.js';
import type { CallSite, ScalarFunction } from './definition.js';

function keysAt({ argumentTypes }: CallSite): number[] {
  return argumentTypes[0].enumeration!.labels.map(({ key }) => key);
}

function end(name: string, place: number): ScalarFunction {
  return stable(name, [ANY_ENUM], ANY_ENUM, (_value: Value, _environment: Environment, site: CallSite) => {
    const key = keysAt(site).at(place);
    if (key === undefined) throw new DatabaseError('55000', `enum ${typeName(site.type)} contains no values`);
    return key;
  });
}

function range(low: number | null, high: number | null, _environment: Environment, site: CallSite): Value {
  return listOf(keysAt(site).filter((key) => key >= (low ?? key) && key <= (high ?? key)));
}

const between = stable('enum_range', [ANY_ENUM, ANY_ENUM], ANY_ARRAY, range);

/** Most take an argument for its type alone. */
export const ENUM_FUNCTIONS: readonly ScalarFunction[] = [
  end('enum_first', 0),
  end('enum_last', -1),
  between,
  stable('enum_range', [ANY_ENUM], ANY_ARRAY, (_value: Value, environment: Environment, site: CallSite) =>
    range(null, null, environment, site),
  ),
].map(nonStrict);
