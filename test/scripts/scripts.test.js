import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { startTestServer } from '../support/server.js';
import { checkScript, findScripts } from './runner/check-script.js';

describe('SQL scripts', { concurrency: 4 }, () => {
  let server;
  before(async () => (server = await startTestServer({ logLevel: 'error' })));
  after(() => server.close());

  for (const path of findScripts([import.meta.dirname])) {
    const file = relative('.', path);
    for (const merging of [false, true]) {
      it(`${file}${merging ? ', with merges' : ''}`, async () => {
        const faults = await checkScript(server.url, file, { merging });
        if (faults.length > 0) assert.fail(`\n${faults.join('\n')}`);
      });
    }
  }
});
