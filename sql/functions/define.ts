/** Short ways to write a function's definition. A body annotates its parameters with the values of their types. */
import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import type { CallSite, ScalarFunction, SetFunction } from './definition.js';

/** Takes the SQL arguments, then the `Environment`, then the `CallSite`. */
export type Body<Result = Value> = (...args: never[]) => Result;

function spread<Result>(
  count: number,
  body: Body<Result>,
): (args: readonly Value[], context: { environment: Environment }, site: CallSite) => Result {
  const call = body as (...args: unknown[]) => Result;
  if (count === 1) return (args, context, site) => call(args[0], context.environment, site);
  if (count === 2) return (args, context, site) => call(args[0], args[1], context.environment, site);
  if (count === 3) return (args, context, site) => call(args[0], args[1], args[2], context.environment, site);
  return (args, context, site) => call(...args.slice(0, count), context.environment, site);
}

type Define = (name: string, parameters: readonly SqlType[], returns: SqlType, body: Body) => ScalarFunction;

function scalar(volatility: ScalarFunction['volatility']): Define {
  return (name, parameters, returns, body) => ({
    kind: 'scalar',
    name,
    parameters,
    returns,
    volatility,
    strict: true,
    run: spread(parameters.length, body),
    body,
  });
}

export const immutable = scalar('immutable');
export const stable = scalar('stable');
export const volatile = scalar('volatile');

/** The function is called with NULL arguments too. */
export function nonStrict(definition: ScalarFunction): ScalarFunction {
  return { ...definition, strict: false };
}

/** The last parameter repeats. The body takes all arguments as one list, NULLs included. */
export function variadic(
  volatility: ScalarFunction['volatility'],
  name: string,
  parameters: readonly SqlType[],
  returns: SqlType,
  body: (args: readonly Value[], environment: Environment, site: CallSite) => Value,
): ScalarFunction {
  return {
    kind: 'scalar',
    name,
    parameters,
    returns,
    volatility,
    variadic: true,
    strict: false,
    run: (args, context, site) => body(args, context.environment, site),
  };
}

export function setReturning(
  name: string,
  parameters: readonly SqlType[],
  returns: SqlType,
  body: Body<Iterable<Value>>,
): SetFunction {
  return { kind: 'set', name, parameters, returns, run: spread(parameters.length, body) };
}

/** The definition, and one shorter overload for each trailing parameter that has a default. */
export function withDefaults<Definition extends ScalarFunction | SetFunction>(
  definition: Definition,
  ...defaults: Value[]
): Definition[] {
  const shorter = defaults.map((_, i): Definition => {
    const missing = defaults.slice(i);
    const parameters = definition.parameters.slice(0, -missing.length);
    const run: SetFunction['run'] | ScalarFunction['run'] = (args, context, site) =>
      definition.run([...args.slice(0, parameters.length), ...missing], context, site) as never;
    return { ...definition, parameters, run, body: undefined };
  });
  return [...shorter, definition];
}

/** The definition, and copies of it under other names. */
export function aliased<Definition extends { name: string }>(definition: Definition, ...names: string[]): Definition[] {
  return [definition, ...names.map((name) => ({ ...definition, name }))];
}
