// Debian's Python and Java clients. Each program gets a database in DATABASE_URL, and fails by its exit status.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { databasePerTest } from '../support/client-database.js';

// Other Pythons on the PATH do not see Debian's packages.
const PYTHON = [process.env.TEST_PYTHON ?? '/usr/bin/python3', '-B'];
const JAVA = ['java', '-cp', process.env.TEST_JDBC_JAR ?? '/usr/share/java/postgresql.jar'];

const PROGRAMS = {
  'psycopg 3': [...PYTHON, 'with_psycopg.py'],
  asyncpg: [...PYTHON, 'with_asyncpg.py'],
  'SQLAlchemy and Alembic': [...PYTHON, 'with_sqlalchemy.py'],
  Django: [...PYTHON, 'with_django.py'],
  JDBC: [...JAVA, 'WithJdbc.java'],
};

describe("Debian's clients", () => {
  const database = databasePerTest();
  for (const [name, [command, ...args]] of Object.entries(PROGRAMS)) {
    it(name, async () => {
      const child = spawn(command, args, {
        cwd: fileURLToPath(new URL('clients', import.meta.url)),
        env: { ...process.env, DATABASE_URL: database.url },
        stdio: ['ignore', 'inherit', 'pipe'],
        timeout: 200_000,
      });
      const [report, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
      assert.equal(status, 0, report);
    });
  }
});
