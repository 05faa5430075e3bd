"""Values of each common type, as both psycopg and asyncpg give them back."""
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from ipaddress import ip_address, ip_interface
from uuid import UUID

VALUES = {
    "boolean": [True, False],
    "smallint": [-32768, 32767],
    "integer": [-(2**31), 0],
    "bigint": [-(2**63), 2**63 - 1, 2**53 + 1],
    "oid": [2**32 - 1],
    "real": [1.5, float("-inf")],
    "double precision": [0.1, 5e-324, float("inf")],
    "numeric": [Decimal("0"), Decimal("-0.00001"), Decimal("10000"), Decimal("1234567890123456789012.3456789")],
    "numeric(12, 3)": [Decimal("-123456789.120")],
    "text": ["", "NULL", 'a "b", \\ {é😀}\n'],
    "varchar(5)": ["five!"],
    "char(3)": ["ab "],
    "name": ["a_name"],
    "bytea": [b"", bytes(range(256))],
    "uuid": [UUID("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")],
    "date": [date(2, 1, 1), date(2024, 2, 29)],
    "time": [time(0, 0), time(23, 59, 59, 999999)],
    "timestamp": [datetime(1969, 12, 31, 23, 59, 59, 1), datetime(9000, 1, 1, 0, 0, 0, 999999)],
    "timestamptz": [datetime(2024, 2, 29, 12, 0, 0, 5, timezone(timedelta(hours=5, minutes=30)))],
    "interval": [timedelta(0), timedelta(days=-3, microseconds=7)],
    "inet": [ip_address("192.0.2.1"), ip_interface("2001:db8::1/64")],
}
