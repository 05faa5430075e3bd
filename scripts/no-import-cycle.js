// An ESLint rule: no module may reach itself through imports that exist at run time. `import type` is erased.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const IMPORT = /^(?:import|export) (?!type\b)(?:[^;']*? from )?'(\.[^']*)';/gm;
const known = new Map();

const target = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));

function importsOf(file) {
  if (!known.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    known.set(
      file,
      [...text.matchAll(IMPORT)].map((match) => target(file, match[1])),
    );
  }
  return known.get(file);
}

function pathBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCycle = {
  create: (context) => ({
    ImportDeclaration(node) {
      if (node.importKind === 'type' || !node.source.value.startsWith('.')) return;
      const cycle = pathBetween(target(context.filename, node.source.value), context.filename, new Set());
      const names = cycle?.map((file) => relative(context.cwd, file));
      if (names) context.report({ node, message: `Import cycle: ${names.join(' → ')}` });
    },
  }),
};
