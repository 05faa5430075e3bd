import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';

/** What scripts/build-console.js makes of app/, by path. */
const ASSETS = new Map([
  ['/', { file: 'index.html', type: 'text/html' }],
  ['/console.js', { file: 'console.js', type: 'text/javascript' }],
  ['/console.css', { file: 'console.css', type: 'text/css' }],
  ['/icon.svg', { file: 'icon.svg', type: 'image/svg+xml' }],
]);

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  // The browser itself sets these while text is edited.
  "style-src-attr 'unsafe-inline'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export function isConsolePath(path: string): boolean {
  return ASSETS.has(path);
}

export async function serveConsole(path: string, response: ServerResponse): Promise<void> {
  const { file, type } = ASSETS.get(path)!;
  const body = await readFile(new URL(`assets/${file}`, import.meta.url)).catch(() => undefined);
  if (body === undefined) return void response.writeHead(404).end('the console has not been built: npm run build\n');
  response.writeHead(200, {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'referrer-policy': 'no-referrer',
  });
  response.end(body);
}
