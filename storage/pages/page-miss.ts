/**
 * A thread that misses a page reads it there and then, which is right for a worker. The coordinator serves everyone,
 * so it runs its reads inside one of the functions here, where a miss throws instead and the work is done again later:
 * on a worker, or once the page has been read in the background.
 */
import type { PageChain } from './page-file.js';

/** Work that has been repeated for this long finishes with plain reads, or many misses would cost it their square. */
const MOST_REPEATED_MILLISECONDS = 50;

/** Not an `Error`, which would collect a stack. */
class PageMiss {
  constructor(
    readonly chain: PageChain,
    readonly from: number,
    readonly to: number,
  ) {}
}

/** Pages that were read in the background, by file and page. They outlast eviction, so that every retry gets further. */
type Fetched = Map<string, Uint8Array>;

let mayBlock = true;
let fetched: Fetched | undefined;

const keyOf = (chain: PageChain, page: number): string => `${chain.file.id}/${chain.first + page}`;

/** The page's bytes if they are at hand, and undefined if the caller is to read them. It also wants those up to `to`. */
export function onMiss(chain: PageChain, page: number, to: number): Uint8Array | undefined {
  const bytes = fetched?.get(keyOf(chain, page));
  if (bytes === undefined && !mayBlock) throw new PageMiss(chain, page, to);
  return bytes;
}

function attempt<Result>(work: () => Result, pages: Fetched | undefined, blocking: boolean): Result | PageMiss {
  const outerMayBlock = mayBlock;
  const outerFetched = fetched;
  mayBlock = blocking;
  fetched = pages;
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof PageMiss) return thrown;
    throw thrown;
  } finally {
    mayBlock = outerMayBlock;
    fetched = outerFetched;
  }
}

/** Undefined if `work` needs a page that is not in the pool. */
export function withLoadedPages<Result>(work: () => Result): Result | undefined {
  const outcome = attempt(work, undefined, false);
  return outcome instanceof PageMiss ? undefined : outcome;
}

/**
 * Runs `work`, which changes nothing before its last read, until no page is missing. The result is a promise only if
 * one was. `check` runs after each wait, and throws if the work is no longer wanted.
 */
export function loadingPages<Result>(work: () => Result, check: () => void): Result | Promise<Result> {
  const outcome = attempt(work, undefined, false);
  return outcome instanceof PageMiss ? retry(outcome, work, check) : outcome;
}

async function retry<Result>(first: PageMiss, work: () => Result, check: () => void): Promise<Result> {
  const pages: Fetched = new Map();
  let outcome: Result | PageMiss = first;
  for (let repeated = 0; outcome instanceof PageMiss;) {
    const { chain, from, to }: PageMiss = outcome;
    (await chain.fetch(from, to)).forEach((bytes, index) => pages.set(keyOf(chain, from + index), bytes));
    check();
    const start = performance.now();
    outcome = attempt(work, pages, repeated > MOST_REPEATED_MILLISECONDS);
    repeated += performance.now() - start;
  }
  return outcome;
}
