import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { ScalarFunction } from '../definition.js';

/** A function that reads the catalog. Its body gives undefined, which becomes NULL, for an object that is not there. */
export function lookup(
  name: string,
  parameters: readonly SqlType[],
  returns: SqlType,
  body: (objects: CatalogReader, ...args: never[]) => Value | undefined,
): ScalarFunction {
  return {
    kind: 'scalar',
    name,
    parameters,
    returns,
    volatility: 'stable',
    needs: 'session',
    strict: true,
    run: (args, { session }) => body(session!.objects, ...(args.slice(0, parameters.length) as never[])) ?? null,
  };
}
