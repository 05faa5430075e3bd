import type { Value } from '../types/value.js';
import type { Frame, Scalar } from './compile-scalar.js';

/**
 * Evaluates an expression whose functions may wait, such as `pg_sleep`, without making every closure asynchronous.
 * A call that returns a promise ends the attempt. Once it has settled the expression starts over, and the calls that
 * were already made are answered from a log, so that each happens once.
 */
export async function evaluateWaiting(scalar: Scalar, row: readonly Value[], base: Frame): Promise<Value> {
  const log: Value[] = [];
  for (;;) {
    let calls = 0;
    const frame: Frame = {
      parameters: base.parameters,
      environment: base.environment,
      session: base.session,
      bindings: base.bindings,
      runSubplan: (plan, outer) => base.runSubplan!(plan, outer),
      intercept(call) {
        if (calls === log.length) {
          const result = call();
          if (result instanceof Promise) throw result;
          log.push(result);
        }
        return log[calls++];
      },
    };
    try {
      return scalar(row, frame);
    } catch (thrown) {
      if (!(thrown instanceof Promise)) throw thrown;
      log.push(await thrown);
    }
  }
}
