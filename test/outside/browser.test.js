// With SCREENSHOTS set to a folder, it leaves pictures of the console there. docs/console.png is its line.png.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { launchBrowser } from '../support/browser.js';
import { connectFor, until } from '../support/sdk.js';
import { startTestServer } from '../support/server.js';

const browser = await launchBrowser();
after(() => browser.close());

/** Opens the console. `problems` has the page's errors, and its requests to any other server. */
async function openConsole(t, url) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 880 } });
  t.after(() => page.close());
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url().startsWith(url) || problems.push(request.url()));
  const response = await page.goto(url);
  assert.match(response.headers()['content-security-policy'], /default-src 'none'/);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const run = (sql) =>
    page
      .getByLabel('SQL')
      .fill(sql)
      .then(() => page.keyboard.press('Control+Enter'));
  const picture = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  return { page, problems, press, run, picture };
}

test('the SDK works in a page of an allowed origin, and of no other', async (t) => {
  const stdin = { contents: `export * from 'alluvium/client'`, resolveDir: process.cwd() };
  const { outputFiles, metafile } = await build({ stdin, bundle: true, format: 'esm', write: false, metafile: true });
  assert.deepEqual(
    Object.keys(metafile.inputs).filter((path) => !/dist\/client\/|\/msgpackr\/|^<stdin>|^\(disabled\)/.test(path)),
    [],
  );
  const site = createServer((request, response) => {
    const isScript = request.url === '/sdk.js';
    response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html' });
    response.end(isScript ? outputFiles[0].text : '');
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  const origin = `http://127.0.0.1:${site.address().port}`;
  const server = await startTestServer({ allowOrigins: [origin] });
  t.after(() => (site.close(), site.closeAllConnections(), server.close()));

  const use = async (url) => {
    const { connect, sql } = await import('/sdk.js');
    const db = await connect(url).catch((error) => error);
    if (db instanceof Error) return db.code;
    await db.query('create table t (n bigint, note text)');
    const total = new Promise((resolve) =>
      db.live('select sum(n) from t', ({ rows }) => rows[0].sum && resolve(rows[0].sum)),
    );
    const rows = Array.from({ length: 20_000 }, (_row, n) => ({ n: 2n ** 62n + BigInt(n), note: `\ufeff😀${n}` }));
    await db.transaction((tx) => tx.insert('t', rows));
    let last;
    for await (last of db.stream(sql`select * from t where n >= ${0}`));
    const { columns } = await db.columns('select n from t');
    const canceled = await db
      .query('select pg_sleep(100)', { signal: AbortSignal.timeout(50) })
      .catch((error) => error.code);
    return [await total, last, columns[0].values.constructor.name, canceled];
  };
  const page = await browser.newPage();
  await page.goto(origin);
  assert.deepEqual(await page.evaluate(use, server.httpUrl), [
    String(20_000n * 2n ** 62n + 199_990_000n),
    { n: 2n ** 62n + 19_999n, note: '\ufeff😀19999' },
    'BigInt64Array',
    '57014',
  ]);
  await page.goto(origin.replace('127.0.0.1', 'localhost'));
  assert.equal(await page.evaluate(use, server.httpUrl), '08001');
  await page.close();
});

test('the console browses, runs, follows commits and shows values as text', async (t) => {
  const server = await startTestServer();
  const { page, problems, press, run, picture } = await openConsole(t, server.httpUrl);
  const db = await connectFor(t, server.httpUrl);
  t.after(() => server.close());
  const markup = '<img src=x><b id=made>bold</b>';
  await db.query(
    `create table "${markup}" ("${markup}" text, n int); insert into "${markup}" values ('${markup}', 1), (null, 2)`,
  );
  await press(`Show the rows of ${markup}`);
  await page.getByRole('cell', { name: markup }).first().waitFor();
  await page.getByRole('cell', { name: 'NULL' }).waitFor();
  await page.getByText('delta 2 rows').waitFor();
  await page.getByRole('switch').check();
  await db.query(`update "${markup}" set n = 4242 where n = 1`);
  await page.getByRole('cell', { name: '4242' }).waitFor();
  // A merge keeps the old version if one of the page's queries can still see it. A later merge drops it.
  await until(() => db.query('vacuum').then(() => page.getByText('main 2 rows').isVisible()));
  await page.emulateMedia({ colorScheme: 'dark' });
  await picture('table');
  await run(`select 'x', "${markup}", n from "${markup}"`);
  await press('Bar');
  await page.locator('.u-legend').getByText(markup).waitFor();
  assert.equal(await page.locator('#made, main img').count(), 0);

  await press('Table');
  await page.getByRole('switch').uncheck();
  await run('select nothing');
  assert.match(await page.getByRole('alert').textContent(), /42703 column "nothing"/);
  await run('select pg_sleep(100)');
  await press('Cancel');
  await page.getByText('57014').waitFor();
  await run('select generate_series(1, 50000)');
  await page.getByText('50,000 rows').waitFor();
  await page.locator('.grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await page.getByRole('cell', { name: '50000' }).waitFor();
  assert.deepEqual(problems, []);
});

test('serve --demo opens on a live chart', async (t) => {
  const cli = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));
  const flags = ['--demo', '--port', '0', '--http-port', '0', '--log-level', 'error'];
  const child = spawn(process.execPath, [cli, 'serve', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => child.kill());
  const [url] = /http:\S+/.exec((await once(child.stdout.setEncoding('utf8'), 'data'))[0]);
  const { page, problems, press, picture } = await openConsole(t, url);
  await page.locator('.u-legend').getByText('north').waitFor();
  const drawing = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
  const first = await drawing();
  await until(async () => (await drawing()) !== first);
  await page.locator('summary').getByText('sale', { exact: true }).click();
  if (process.env.SCREENSHOTS) await page.locator('.merges b').getByText('sale', { exact: true }).nth(1).waitFor();
  await picture('line');
  await press('Categories');
  await page.locator('.u-legend').getByText('category').waitFor();
  await picture('bar');
  assert.deepEqual(problems, []);
  await page.close();
  child.kill();
  assert.deepEqual(await once(child, 'exit'), [0, null]);
});

test('with a password the console asks for one, and shows a role what it may read', async (t) => {
  const cli = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));
  const flags = ['--demo', '--port', '0', '--http-port', '0', '--log-level', 'error'];
  const env = { ...process.env, ALLUVIUM_PASSWORD: 'top' };
  const child = spawn(process.execPath, [cli, 'serve', ...flags], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => child.kill());
  const [url] = /http:\S+/.exec((await once(child.stdout.setEncoding('utf8'), 'data'))[0]);
  const db = await connectFor(t, url, { password: 'top' });
  await db.query("create user dashboard password 'look'; grant select on sale, product, customer to dashboard");
  await db.query('create database other');
  const { page, problems, press, run, picture } = await openConsole(t, url);
  await page.getByLabel('User').fill('dashboard');
  await page.getByLabel('Password').fill('wrong');
  await press('Sign in');
  await page.getByRole('alert').getByText('password authentication failed').waitFor();
  await picture('sign-in');
  await page.getByLabel('Password').fill('look');
  await press('Sign in');
  await page.locator('.u-legend').getByText('north').waitFor();
  assert.deepEqual(await page.locator('summary span').allTextContents(), ['customer', 'product', 'sale']);
  await picture('signed-in');
  await run('table sale_archive');
  await page.getByText('permission denied for table sale_archive').waitFor();
  await page.getByLabel('Database').selectOption('other');
  await page.getByText('There are no tables yet.').waitFor();
  await press('Sign out dashboard');
  assert.equal(await page.getByLabel('Password').inputValue(), '');
  assert.deepEqual(problems, []);
  assert.doesNotMatch(page.url(), /look/);
});
