/**
 * The engine's way to the code that reads files, which is too much for every start and every worker to load. A server
 * loads it at its start if it has `--files`, and a worker with its first task that reads a file.
 */
export const FILE_FUNCTIONS = ['read_parquet', 'read_csv'] as const;
export type FileFunction = (typeof FILE_FUNCTIONS)[number];

type FileSupport = typeof import('./file-tables.js');

let loaded: FileSupport | undefined;

export async function loadFileSupport(): Promise<FileSupport> {
  return (loaded ??= await import('./file-tables.js'));
}

export function hasFileSupport(): boolean {
  return loaded !== undefined;
}

/** Wherever there is a file table, it has been loaded. */
export function fileSupport(): FileSupport {
  return loaded!;
}
