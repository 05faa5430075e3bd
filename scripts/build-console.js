// Bundles the console, with the SDK and its libraries, into the few files that the server serves.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const app = 'server/console/app';
const outdir = 'dist/server/console/assets';
const { metafile } = await build({
  entryPoints: [
    { in: `${app}/main.tsx`, out: 'console' },
    ...['console.css', 'index.html', 'icon.svg'].map((file) => `${app}/${file}`),
  ],
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  // Its main entry would try `new Function`, which the content security policy forbids.
  alias: { msgpackr: 'msgpackr/index-no-eval' },
  metafile: true,
  logLevel: 'warning',
});

const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^[^(]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const licenses = [...libraries].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
});
writeFileSync(`${outdir}/licenses.txt`, licenses.join('\n\n'));
