import type { SqlType } from '../../types/sql-type.js';
import { append } from '../../types/value-size.js';
import type { Value } from '../../types/value.js';
import type { AggregateFunction, CallContext, CallSite } from '../definition.js';

type Steps<State> = Pick<AggregateFunction<State>, 'start' | 'step' | 'combine' | 'finish'> & { strict?: boolean };

/** Strict unless `steps` says otherwise. */
export function aggregate<State>(
  name: string,
  parameters: readonly SqlType[],
  returns: SqlType,
  steps: Steps<State>,
): AggregateFunction {
  return { kind: 'aggregate', name, parameters, returns, strict: true, ...steps };
}

/** The steps of an aggregate that keeps one item for each row. Without rows it is NULL. */
export function collecting<Item>(
  itemOf: (...step: [args: readonly Value[], ...Rest]) => Item,
  finish: (items: readonly Item[], ...rest: Rest) => Value,
): Steps<Item[]> {
  return {
    start: () => [],
    step(items, args, context, site) {
      append(items, itemOf(args, context, site));
      return items;
    },
    combine(items, later) {
      for (const item of later) append(items, item);
      return items;
    },
    finish: (items, context, site) => (items.length === 0 ? null : finish(items, context, site)),
  };
}

type Rest = [context: CallContext, site: CallSite];
