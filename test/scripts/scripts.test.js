import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { startTestServer } from '../support/server.js';
import { checkScript, findScripts } from './runner/check-script.js';

function playAll(paths) {
  let server;
  before(async () => (server = await startTestServer({ logLevel: 'error' })));
  after(() => server.close());

  for (const path of paths) {
    const file = relative('.', path);
    for (const merging of [false, true]) {
      it(`${file}${merging ? ', with merges' : ''}`, async () => {
        const faults = await checkScript(server.url, file, { merging });
        if (faults.length > 0) assert.fail(`\n${faults.join('\n')}`);
      });
    }
  }
}

// Roles belong to the whole server, so the scripts that make them take turns on one of their own.
const scripts = findScripts([import.meta.dirname]);
const withRoles = findScripts([join(import.meta.dirname, 'access')]);
describe('SQL scripts', { concurrency: 4 }, () => playAll(scripts.filter((path) => !withRoles.includes(path))));
describe('SQL scripts with roles', () => playAll(withRoles));
