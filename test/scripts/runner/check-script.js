import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { playScript } from './play-script.js';
import { parseScript } from './script-file.js';

/** The scripts among and under `paths`. */
export function findScripts(paths) {
  const under = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths
    .flatMap((path) => (statSync(path).isDirectory() ? under(path).filter((name) => name.endsWith('.sql')) : path))
    .sort();
}

/** Describes each step of the script whose output is not the expected one. */
export async function checkScript(url, file, { merging }) {
  const { steps } = parseScript(readFileSync(file, 'utf8'));
  const errors = new Map();
  const onError = (step, error) => errors.set(step, [`  the server said: ${error.message}`]);
  const outputs = await playScript(url, steps, { merging, onError });
  return outputs.flatMap((output, index) => {
    const { line, sql, expected } = steps[index];
    if (output.join('\n') === expected.join('\n')) return [];
    const reasons = errors.get(steps[index]) ?? [];
    const block = (title, lines) => [`  ${title}`, ...lines.map((text) => `    ${text}`)];
    return [`${file}:${line}: ${sql}`, ...block('expected', expected), ...block('got', output), ...reasons].join('\n');
  });
}
