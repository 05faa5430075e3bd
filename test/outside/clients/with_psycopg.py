import os
import threading
import unittest
from datetime import datetime, timedelta, timezone
from decimal import Decimal

import psycopg
from psycopg import errors
from psycopg.types import TypeInfo
from psycopg.types.enum import EnumInfo, register_enum
from psycopg.types.json import Json, Jsonb
from psycopg_pool import ConnectionPool

from sample_values import VALUES

URL = os.environ["DATABASE_URL"]


class Psycopg(unittest.TestCase):
    def setUp(self):
        self.db = self.enterContext(psycopg.connect(URL, autocommit=True))
        self.db.execute("drop schema public cascade; create schema public")

    def column(self, query, *parameters):
        return [row[0] for row in self.db.execute(query, parameters or None)]

    def test_types_in_text_and_binary(self):
        for type_name, values in VALUES.items():
            self.db.execute(f"drop table if exists t; create table t (n serial, one {type_name}, many {type_name}[])")
            rows = [(value, [value, None]) for value in values]
            for mark, binary in [("%t", True), ("%b", False)]:
                with self.subTest(type_name, binary=binary):
                    self.db.execute("truncate t")
                    self.db.cursor().executemany(f"insert into t (one, many) values ({mark}, {mark})", rows)
                    found = self.db.execute("select one, many from t order by n", binary=binary).fetchall()
                    self.assertEqual(found, rows)

    def test_json_records_and_enums(self):
        document = {"a": [1, None, "é"]}
        self.db.execute("create type mood as enum ('low', 'high')")
        info = EnumInfo.fetch(self.db, "mood")
        register_enum(info, self.db)
        self.assertEqual(info.labels, ["low", "high"])
        self.assertEqual(TypeInfo.fetch(self.db, "numeric").array_oid, 1231)
        high = info.enum.high
        sent = [Json(document), [Jsonb(document)], high, [high]]
        row = self.db.execute("select %b, %b, %b, %b, row(1, 'x'::text, null::date)", sent, binary=True).fetchone()
        self.assertEqual(row, (document, [document], high, [high], (1, "x", None)))

    def test_parameters_of_the_types_that_python_picks(self):
        self.db.execute("create table t (id bigint primary key, price numeric(8, 2), name varchar(9), at timestamptz)")
        now = datetime.now(timezone.utc)
        self.db.execute("insert into t values (%s, %s, %s, %s)", [1, 2.5, "tea", now])
        for _ in range(7):  # The sixth run is prepared.
            found = self.column(
                """select round(price * %s, %s) from t
                   where id = any(%s) and at > %s - %s and name like %s and (%s::text is null or false) limit %s""",
                *(3, 1, [1, 70000], now, timedelta(hours=1), "t%", None, 10),
            )
            self.assertEqual(found, [Decimal("7.5")])
        self.assertEqual(self.column("select count(*) from t where id = any(%s)", []), [0])
        with self.assertRaises(errors.IndeterminateDatatype):
            self.column("select %s is null", "a")

    def test_transactions_and_diagnostics(self):
        self.db.execute("create table t (id int primary key)")
        with self.db.transaction():
            self.db.execute("insert into t values (1)")
            with self.assertRaises(errors.UniqueViolation) as caught, self.db.transaction():
                self.db.execute("insert into t values (2), (1)")
            self.assertEqual(self.db.info.transaction_status.name, "INTRANS")
        diag = caught.exception.diag
        self.assertEqual((diag.severity_nonlocalized, diag.table_name, diag.constraint_name), ("ERROR", "t", "t_pkey"))
        self.assertEqual(self.column("select id from t"), [1])

    def test_a_pipeline_is_undone_back_to_its_last_sync(self):
        self.db.execute("create table t (id int primary key)")
        with self.db.pipeline() as pipeline:
            self.db.execute("insert into t values (%s)", [1])
            pipeline.sync()
            with self.assertRaises(errors.UniqueViolation):
                self.db.cursor().executemany("insert into t values (%s)", [[2], [1], [3]])
                pipeline.sync()
        self.assertEqual(self.column("select id from t"), [1])

    def test_server_side_cursors(self):
        with self.db.transaction(), self.db.cursor("numbers", binary=True) as cursor:
            cursor.execute("select n from generate_series(1, %s::int) n order by n", [250])
            self.assertEqual(cursor.description[0].name, "n")
            self.assertEqual(cursor.fetchmany(2), [(1,), (2,)])
            cursor.scroll(7)
            self.assertEqual([n for n, in cursor], list(range(10, 251)))
        with self.db.cursor("held", withhold=True, scrollable=True) as cursor:
            cursor.execute("select generate_series(1, 3)")
            self.assertEqual(len(cursor.fetchall()), 3)
            cursor.scroll(1, "absolute")
            self.assertEqual(cursor.fetchone(), (2,))

    def test_copy(self):
        rows = [(n, f"tab\t{n}", [Decimal(n) / 4, None]) for n in range(500)]
        self.db.execute("create table t (id int, note text, parts numeric[])")
        for form in ["text", "binary"]:
            self.db.execute("truncate t")
            with self.db.cursor().copy(f"copy t from stdin (format {form})") as copy:
                copy.set_types(["int4", "text", "numeric[]"])
                for row in rows:
                    copy.write_row(row)
            with self.db.cursor().copy(f"copy (select * from t order by id) to stdout (format {form})") as copy:
                copy.set_types(["int4", "text", "numeric[]"])
                self.assertEqual(list(copy.rows()), rows)

    def test_notices_notifications_and_settings(self):
        heard = []
        self.db.add_notice_handler(lambda notice: heard.append(notice.message_primary))
        self.db.add_notify_handler(lambda notification: heard.append(notification.payload))
        self.db.execute("drop table if exists t; listen news; notify news, 'hello'; set time zone 'Asia/Tokyo'")
        self.assertEqual(heard, ['table "t" does not exist, skipping', "hello"])
        self.assertEqual(self.column("select now()")[0].utcoffset(), timedelta(hours=9))
        self.db.execute("set client_encoding to latin1")
        self.assertEqual(self.column("select %s || length(%s)", "é", "é"), ["é1"])

    def test_cancel(self):
        done = threading.Event()

        def keep_cancelling():
            while not done.wait(0.1):
                self.db.cancel()

        canceller = threading.Thread(target=keep_cancelling)
        canceller.start()
        self.addCleanup(canceller.join)
        self.addCleanup(done.set)
        with self.assertRaises(errors.QueryCanceled):
            self.db.execute("select pg_sleep(60)")

    def test_a_pool_resets_its_connections(self):
        def reset(connection):
            connection.execute("discard all")

        with ConnectionPool(URL, min_size=1, kwargs={"autocommit": True}, reset=reset) as pool:
            for _ in range(2):
                with pool.connection() as connection:
                    self.assertEqual(connection.execute("show lock_timeout").fetchone(), ("0",))
                    connection.execute("create temp table mine (); prepare p as select 1; set lock_timeout = 5000")


unittest.main()
