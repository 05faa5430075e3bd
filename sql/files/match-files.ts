import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { RE2JS } from 're2js';
import { DatabaseError } from '../../storage/database-error.js';
import type { FileArea } from './file-area.js';
import { fileError } from './file-error.js';
import type { FilePath } from './open-file.js';

const WILDCARD = /\*|\?|\[[!^]?[^\]]+\]/;
/** Folders are listed on the coordinator. */
const MOST_FILES = 10_000;
const MOST_ENTRIES = 100_000;

function matcherOf(segment: string): (name: string) => boolean {
  const source = segment.replace(new RegExp(`${WILDCARD.source}|[^]`, 'gu'), (token) => {
    if (token === '*' || token === '?') return token === '*' ? '.*' : '.';
    if (!WILDCARD.test(token)) return RE2JS.quote(token);
    return `[${token.slice(1, -1).replace(/^!/, '^').replace(/[\\[]/g, '\\$&')}]`;
  });
  try {
    const expression = RE2JS.compile(source, RE2JS.DOTALL);
    return (name) => (segment.startsWith('.') || !name.startsWith('.')) && expression.matches(name);
  } catch {
    throw new DatabaseError('22023', `invalid file pattern "${segment}"`);
  }
}

/**
 * The files that a pattern matches, in the order of their names. As in a shell, wildcards pass over hidden names, and
 * `**` follows no links. Every folder that is listed and every match goes through `FileArea.locate`.
 */
export function matchFiles(area: FileArea, pattern: string): FilePath[] {
  const literal = area.locate(pattern);
  if (!WILDCARD.test(pattern) || existsSync(literal.path)) return [literal];
  const found = new Map<string, FilePath>();
  let entries = 0;
  const list = (folder: string): Dirent[] => {
    const { path } = area.locate(folder || '.');
    try {
      const listed = readdirSync(path, { withFileTypes: true });
      entries += listed.length;
      return listed.filter(({ name }) => !area.isData(join(path, name)));
    } catch (error) {
      if (/^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? '')) return [];
      throw fileError(error, `open directory "${folder}"`);
    }
  };
  const visit = (name: string, [segment, ...rest]: readonly string[]): void => {
    if (found.size > MOST_FILES || entries > MOST_ENTRIES) {
      throw new DatabaseError('54000', `the pattern "${pattern}" reaches too many files`, {
        detail: `It may match ${MOST_FILES} files, in folders of ${MOST_ENTRIES} entries in all.`,
      });
    }
    if (segment === undefined) {
      const file = area.locate(name);
      if (existsSync(file.path) && statSync(file.path).isFile()) found.set(name, file);
    } else if (segment === '**') {
      visit(name, rest.length > 0 ? rest : ['*']);
      const folders = list(name).filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'));
      for (const entry of folders) visit(join(name, entry.name), [segment, ...rest]);
    } else if (WILDCARD.test(segment)) {
      const matches = matcherOf(segment);
      const fitting = list(name).filter((entry) => matches(entry.name) && (rest.length === 0 || !entry.isFile()));
      for (const entry of fitting) visit(join(name, entry.name), rest);
    } else visit(join(name, segment), rest);
  };
  visit(pattern.startsWith('/') ? '/' : '', pattern.split('/').filter(Boolean));
  if (found.size === 0) throw new DatabaseError('58P01', `no file matches the pattern "${pattern}"`);
  return [...found.keys()].sort().map((name) => found.get(name)!);
}
