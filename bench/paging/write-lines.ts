import { closeSync, openSync, writeFileSync } from 'node:fs';

const LINES_PER_WRITE = 2000;

export function writeLines(path: string, count: number, lineAt: (index: number) => string): void {
  const file = openSync(path, 'w');
  for (let first = 0; first < count; first += LINES_PER_WRITE) {
    const lines = Array.from({ length: Math.min(LINES_PER_WRITE, count - first) }, (_, index) => lineAt(first + index));
    writeFileSync(file, `${lines.join('\n')}\n`);
  }
  closeSync(file);
}
