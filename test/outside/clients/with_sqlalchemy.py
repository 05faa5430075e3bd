import os
import unittest
from decimal import Decimal

import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import orm
from sqlalchemy.dialects import postgresql as pg

Base = orm.declarative_base()


class Artist(Base):
    __tablename__ = "artist"
    __table_args__ = {"comment": "Who plays"}
    id = sa.Column(sa.Integer, primary_key=True)
    name = sa.Column(sa.String(40), nullable=False, unique=True, comment="As billed")
    kind = sa.Column(sa.Enum("solo", "band", name="kind"), server_default="band")
    tags = sa.Column(pg.ARRAY(sa.Text))
    facts = sa.Column(pg.JSONB)
    added = sa.Column(sa.DateTime(timezone=True), server_default=sa.func.now())
    albums = orm.relationship("Album", order_by="Album.id", passive_deletes="all")


class Album(Base):
    __tablename__ = "album"
    __table_args__ = (sa.CheckConstraint("price > 0", name="priced"), sa.Index("by_artist", "artist_id", "price"))
    id = sa.Column(sa.BigInteger, sa.Identity(start=10), primary_key=True)
    artist_id = sa.Column(sa.ForeignKey("artist.id", ondelete="CASCADE"), nullable=False)
    price = sa.Column(sa.Numeric(6, 2))
    doubled = sa.Column(sa.Numeric, sa.Computed("price * 2::numeric"))


class SqlAlchemy(unittest.TestCase):
    def setUp(self):
        self.engine = sa.create_engine(os.environ["DATABASE_URL"].replace("postgres:", "postgresql:", 1), future=True)
        self.addCleanup(self.engine.dispose)
        Base.metadata.create_all(self.engine)
        self.addCleanup(Base.metadata.drop_all, self.engine)

    def test_reflection(self):
        inspector = sa.inspect(self.engine)
        self.assertEqual(sorted(inspector.get_table_names()), ["album", "artist"])
        columns = inspector.get_columns("artist")
        self.assertEqual(
            [(column["type"].compile(self.engine.dialect), column["default"]) for column in columns],
            [
                ("INTEGER", "nextval('artist_id_seq'::regclass)"),
                ("VARCHAR(40)", None),
                ("kind", "'band'::kind"),
                ("TEXT[]", None),
                ("JSONB", None),
                ("TIMESTAMP WITH TIME ZONE", "now()"),
            ],
        )
        self.assertEqual((columns[1]["comment"], columns[2]["type"].enums), ("As billed", ["solo", "band"]))
        identity, _, _, computed = inspector.get_columns("album")
        self.assertEqual(identity["identity"]["start"], 10)
        self.assertEqual(computed["computed"]["sqltext"], "(price * (2)::numeric)")
        [key] = inspector.get_foreign_keys("album")
        self.assertEqual((key["referred_table"], key["options"]), ("artist", {"ondelete": "CASCADE"}))
        self.assertEqual(inspector.get_pk_constraint("album")["constrained_columns"], ["id"])
        self.assertEqual(inspector.get_indexes("album")[0]["column_names"], ["artist_id", "price"])
        self.assertEqual(inspector.get_check_constraints("album")[0]["sqltext"], "price > (0)::numeric")

    def test_alembic_sees_exactly_what_a_migration_changed(self):
        with self.engine.connect() as connection, connection.begin() as transaction:
            context = MigrationContext.configure(connection, opts={"compare_type": True})
            self.assertEqual(compare_metadata(context, Base.metadata), [])
            operations = Operations(context)
            operations.add_column("album", sa.Column("year", sa.SmallInteger, server_default="2000", nullable=False))
            operations.alter_column("artist", "name", type_=sa.String(80))
            operations.drop_index("by_artist")
            changes = [each[0] if isinstance(each, list) else each for each in compare_metadata(context, Base.metadata)]
            self.assertEqual(sorted(change[0] for change in changes), ["add_index", "modify_type", "remove_column"])
            transaction.rollback()

    def test_a_unit_of_work(self):
        with orm.Session(self.engine, future=True) as session:
            ann = Artist(name="Ann", tags=["folk"], facts={"born": 1970}, albums=[Album(price=5), Album(price=7.5)])
            session.add_all([ann, Artist(name="Bo", kind="solo")])
            session.commit()
            self.assertEqual([(album.id, album.doubled) for album in ann.albums], [(10, 10), (11, 15)])
            with self.assertRaises(sa.exc.IntegrityError), session.begin_nested():
                session.add(Artist(name="Ann"))
            upsert = pg.insert(Artist).values(name="Bo", tags=["folk", "new"])
            session.execute(upsert.on_conflict_do_update("artist_name_key", set_={"tags": upsert.excluded.tags}))
            totals = (
                sa.select(Artist.name, Artist.facts["born"].as_integer(), sa.func.sum(Album.price))
                .outerjoin(Album)
                .where(Artist.tags.contains(["folk"]))
                .group_by(Artist.id)
                .order_by(Artist.name)
                .execution_options(stream_results=True)
            )
            self.assertEqual(session.execute(totals).all(), [("Ann", 1970, Decimal("12.50")), ("Bo", None, None)])
            session.delete(session.get(Artist, ann.id, with_for_update=True))
            session.commit()
            self.assertEqual(session.query(Album).count(), 0)


unittest.main()
