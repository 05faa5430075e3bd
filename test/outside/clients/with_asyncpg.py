import asyncio
import io
import os
import unittest

import asyncpg

from sample_values import VALUES

URL = os.environ["DATABASE_URL"]


class Asyncpg(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        asyncio.get_running_loop().set_debug(False)
        self.db = await asyncpg.connect(URL)
        self.addAsyncCleanup(self.db.close)
        await self.db.execute("drop schema public cascade; create schema public")

    async def rows(self, query, *parameters):
        return [tuple(row) for row in await self.db.fetch(query, *parameters)]

    async def test_types_in_binary(self):
        """asyncpg looks each array type up in the catalog, with a recursive query."""
        await self.db.execute("create type mood as enum ('low', 'high')")
        more = {"mood": ["high"], "json": ['{"a":  1}'], "jsonb": ['{"a": [1.50]}'], '"char"': [b"r"]}
        for n, (type_name, values) in enumerate({**VALUES, **more}.items()):
            with self.subTest(type_name):
                await self.db.execute(f"create table t{n} (n serial, one {type_name}, many {type_name}[])")
                rows = [(value, [[value], [None]]) for value in values] + [(None, [])]
                await self.db.executemany(f"insert into t{n} (one, many) values ($1, $2)", rows)
                await self.db.copy_records_to_table(f"t{n}", records=rows, columns=["one", "many"])
                self.assertEqual(await self.rows(f"select one, many from t{n} order by n"), rows + rows)

    async def test_parameter_inference(self):
        await self.db.execute("create table t (id int8, name varchar(9), at timestamptz, doc jsonb, tags text[])")
        for query, expected in {
            "select $1, $2 + 1, $3 || 'x' limit $4 offset $5": "text int4 text int8 int8",
            "select from t where id = any($1) and name in ($2, $3) and $4": "int8[] varchar varchar bool",
            "select from t where at between $1 and now() - $2::interval and $3 = any(tags)": "timestamptz interval text",
            "select doc -> $1, doc @> $2, doc ?| $3, tags[$4], tags && $5 from t": "text jsonb text[] int4 text[]",
            "select coalesce($1, id), case when $2 then $3 else at end from t": "int8 bool timestamptz",
            "select date_trunc($1, at), lag(id, $2) over (rows $3 preceding) from t": "text int4 int8",
            "select from t where (id, at) > ($1, $2)": "int8 timestamptz",
            "insert into t (id, name) select $1, $2 returning $3": "int8 varchar text",
            "update t set name = $1, doc = jsonb_set(doc, $2, $3) where id = $4": "varchar text[] jsonb int8",
            "select id from t union select $1": "int8",
            "explain select from t where id = $1": "int8",
        }.items():
            with self.subTest(query):
                statement = await self.db.prepare(query)
                self.assertEqual(" ".join(type.name for type in statement.get_parameters()), expected)

    async def test_a_cached_statement_follows_its_table(self):
        await self.db.execute("create table t as select 1 as a")
        self.assertEqual(await self.rows("select * from t"), [(1,)])
        await self.db.execute("alter table t alter a type text")
        self.assertEqual(await self.rows("select * from t"), [("1",)])

    async def test_executemany_is_atomic(self):
        await self.db.execute("create table t (id int primary key)")
        with self.assertRaises(asyncpg.UniqueViolationError) as caught:
            await self.db.executemany("insert into t values ($1)", [[n % 3000] for n in range(3001)])
        self.assertEqual(caught.exception.detail, "Key (id)=(0) already exists.")
        self.assertEqual(await self.rows("select * from t"), [])

    async def test_cursors_interleave_in_a_transaction(self):
        async with self.db.transaction(isolation="repeatable_read", readonly=True):
            first, second = [await self.db.cursor("select generate_series($1::int, 500)", n) for n in (1, 101)]
            self.assertEqual(await first.forward(10), 10)
            with self.assertRaises(asyncpg.DivisionByZeroError):
                async with self.db.transaction():
                    await self.db.fetch("select 1 / $1", 0)
            self.assertEqual([(await cursor.fetchrow())[0] for cursor in (first, second, first)], [11, 101, 12])

    async def test_copy_out(self):
        output = io.BytesIO()
        tag = await self.db.copy_from_query("select $1::text as a", "x,y", output=output, format="csv", header=True)
        self.assertEqual((tag, output.getvalue()), ("COPY 1", b'a\n"x,y"\n'))

    async def test_a_timeout_cancels(self):
        with self.assertRaises(asyncio.TimeoutError):
            await self.db.fetch("select pg_sleep(600)", timeout=0.5)
        self.assertEqual(await self.db.fetchval("select 1"), 1)

    async def test_a_pool_notifies_and_releases_its_locks(self):
        heard = asyncio.Queue()
        await self.db.add_listener("jobs", lambda _connection, _pid, _channel, payload: heard.put_nowait(payload))
        async with asyncpg.create_pool(URL, min_size=2, max_size=2) as pool:
            work = "select pg_advisory_lock(1), pg_notify('jobs', $1)"
            await asyncio.gather(*(pool.execute(work, payload) for payload in "abcd"))
        self.assertEqual({await heard.get() for _ in range(4)}, set("abcd"))


unittest.main()
