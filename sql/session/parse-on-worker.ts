import { task, type WorkerPool } from '../../storage/workers/worker-pool.js';
import { loadParser, parse, type ParsedStatement } from '../bind/parse.js';

/** Parsing a text of this length takes some milliseconds, which the coordinator should not spend. */
export const LONG_TEXT_LENGTH = 64 * 1024;

/** The statements of a text. An array is one. */
export interface Script {
  readonly length: number;
  at(index: number): ParsedStatement | undefined;
}

/** Gives each statement's tree as JSON, which crosses threads far faster than objects do. */
export async function parseToJson(text: string): Promise<string[]> {
  await loadParser();
  return parse(text).map(({ node }) => JSON.stringify(node));
}

const parseTask = task(import.meta.url, parseToJson);

/** The coordinator builds each tree only when its statement's turn has come. */
export async function parseOnWorker(text: string, workers: WorkerPool): Promise<Script> {
  const trees = await workers.run(parseTask, text);
  return { length: trees.length, at: (index) => ({ node: JSON.parse(trees[index]), text }) };
}
