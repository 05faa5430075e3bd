import { brokenOff } from '../evaluate/watched-call.js';

const MAX_ENTRIES = 128;
const MAX_KEY_LENGTH = 8192;

/** Keeps what was compiled from a pattern, which is mostly the same for every row. Memory is bounded. */
export function memoize<Result>(compile: (source: string) => Result): (source: string) => Result {
  const cache = new Map<string, Result>();
  let lastSource: string | undefined;
  let last: Result;
  let calls = brokenOff.calls;
  return (source) => {
    if (calls !== brokenOff.calls) {
      cache.clear();
      [lastSource, calls] = [undefined, brokenOff.calls];
    }
    if (source === lastSource) return last;
    let result = cache.get(source);
    if (result === undefined) {
      result = compile(source);
      if (cache.size >= MAX_ENTRIES) cache.clear();
      if (source.length <= MAX_KEY_LENGTH) cache.set(source, result);
    }
    lastSource = source;
    return (last = result);
  };
}
