import { claimMemory } from '../../storage/memory/budget.js';
import { task, type WorkerPool } from '../../storage/workers/worker-pool.js';
import { parseLiftingRows, valuesOf, type LiftedRows } from '../bind/lift-rows.js';
import { loadParser, type ParsedStatement } from '../bind/parse.js';

/** Parsing a text of this length takes some milliseconds, which the coordinator should not spend. */
export const LONG_TEXT_LENGTH = 64 * 1024;

const TREE_BYTES_PER_CHARACTER = 2;

/** The statements of a text. An array is one. */
export interface Script {
  readonly length: number;
  at(index: number): ParsedStatement | undefined;
}

/** Gives each statement's tree as JSON, which crosses threads far faster than objects do, and its rows beside it. */
export async function parseToJson(text: string): Promise<{ json: string; lifted: LiftedRows | undefined }[]> {
  await loadParser();
  return parseLiftingRows(text).map(({ node }) => {
    const values = valuesOf(node);
    const lifted = values?.lifted;
    delete values?.lifted;
    return { json: JSON.stringify(node), lifted };
  });
}

const parseTask = task(import.meta.url, parseToJson);

/** The coordinator builds each tree only when its statement's turn has come. */
export async function parseOnWorker(text: string, workers: WorkerPool, signal: AbortSignal): Promise<Script> {
  const trees = await workers.run(parseTask, text, signal);
  const at = (index: number): ParsedStatement => {
    const { json, lifted } = trees[index];
    claimMemory(TREE_BYTES_PER_CHARACTER * json.length);
    const node: ParsedStatement['node'] = JSON.parse(json);
    if (lifted) valuesOf(node)!.lifted = lifted;
    return { node, text };
  };
  return { length: trees.length, at };
}
