import enum
from datetime import datetime

import pytest
import sqlalchemy as sa
from items import IDS, INDEX_SCAN, TARGET
from pgvector.sqlalchemy import VECTOR, avg
from sqlalchemy import orm
from sqlalchemy.dialects import postgresql


class Base(orm.DeclarativeBase):
    pass


class Size(enum.Enum):
    small = 1
    large = 2


class Category(Base):
    __tablename__ = "categories"
    __table_args__ = (sa.CheckConstraint("id >= 0", name="not_negative"), {"comment": "kinds of item"})
    id: orm.Mapped[int] = orm.mapped_column(sa.Identity(start=5), primary_key=True)
    name: orm.Mapped[str] = orm.mapped_column(sa.String(20), unique=True, comment="shown to users")
    size: orm.Mapped[Size | None] = orm.mapped_column(sa.Enum(Size, native_enum=False))


class Item(Base):
    __tablename__ = "items"
    __table_args__ = (
        sa.Index(
            "items_embedding_idx",
            "embedding",
            postgresql_using="hnsw",
            postgresql_with={"m": 16},
            postgresql_ops={"embedding": "vector_l2_ops"},
        ),
        sa.Index("items_recent", sa.text("created DESC"), postgresql_where=sa.text("category_id > 0")),
    )
    id: orm.Mapped[int] = orm.mapped_column(primary_key=True)
    category_id: orm.Mapped[int] = orm.mapped_column(sa.ForeignKey(Category.id, ondelete="CASCADE"))
    category: orm.Mapped[Category] = orm.relationship()
    details = orm.mapped_column(postgresql.JSONB)
    created: orm.Mapped[datetime] = orm.mapped_column(sa.DateTime(timezone=True), server_default=sa.func.now())
    embedding = orm.mapped_column(VECTOR(3))


@pytest.fixture(params=["psycopg", "psycopg2"])
def engine(url, request):
    engine = sa.create_engine(sa.make_url(url).set(drivername=f"postgresql+{request.param}"))
    with engine.begin() as conn:
        conn.execute(sa.text("CREATE EXTENSION vector"))
    Base.metadata.create_all(engine)
    yield engine
    Base.metadata.drop_all(engine)
    engine.dispose()


def test_life_of_a_table(engine, url, searches):
    search = sa.select(Item.id).order_by(Item.embedding.l2_distance(TARGET)).limit(3)
    with orm.Session(engine) as session:
        session.add_all(Category(id=i, name=f"kind {i}", size=Size.small) for i in range(3))
        items = [Item(category_id=i % 3, details={"odd": i % 2 == 1}, embedding=[i, 0, 1]) for i in IDS]
        session.add_all(items)
        session.flush()
        assert [item.id for item in items] == list(IDS)
        session.commit()

        assert session.scalars(search).all() == [10, 11, 9]
        assert INDEX_SCAN in searches.last_plan(url)
        assert session.scalars(search.join(Item.category).where(Category.name == "kind 0")).all() == [9, 12, 6]
        assert session.scalars(search.where(Item.details["odd"].as_boolean())).all() == [11, 9, 13]
        assert list(session.scalar(sa.select(avg(Item.embedding)))) == [150.5, 0, 1]

        session.get(Item, 200, with_for_update=True).embedding = TARGET
        upsert = postgresql.insert(Item).values(id=9, category_id=0, embedding=[999, 0, 1])
        session.execute(upsert.on_conflict_do_update(index_elements=["id"], set_={"embedding": upsert.excluded.embedding}))
        session.execute(sa.delete(Category).where(Category.id == 1))
        session.commit()
        assert session.scalars(search).all() == [200, 11, 12]


def test_reflection(engine):
    inspector = sa.inspect(engine)
    assert sorted(inspector.get_table_names()) == ["categories", "items"]
    assert inspector.get_schema_names() == ["information_schema", "public"]
    assert sorted(inspector.get_sequence_names()) == ["categories_id_seq", "items_id_seq"]

    columns = {column["name"]: column for column in inspector.get_columns("items")}
    assert columns["embedding"]["type"].dim == 3
    assert columns["id"]["default"] == "nextval('items_id_seq'::regclass)"
    assert (columns["created"]["default"], columns["created"]["type"].timezone) == ("now()", True)
    key, name, _ = inspector.get_columns("categories")
    assert key["identity"]["start"] == 5
    assert (name["type"].length, name["nullable"], name["comment"]) == (20, False, "shown to users")

    graph, recent = inspector.get_indexes("items")
    assert graph["dialect_options"]["postgresql_using"] == "hnsw"
    assert graph["dialect_options"]["postgresql_with"] == {"m": "16"}
    assert graph["dialect_options"]["postgresql_ops"] == {"embedding": "vector_l2_ops"}
    assert recent["column_sorting"] == {"created": ("desc",)}
    assert recent["dialect_options"]["postgresql_where"] == "(category_id > 0)"

    (foreign_key,) = inspector.get_foreign_keys("items")
    assert (foreign_key["referred_table"], foreign_key["options"]) == ("categories", {"ondelete": "CASCADE"})
    assert inspector.get_pk_constraint("items")["constrained_columns"] == ["id"]
    assert inspector.get_unique_constraints("categories")[0]["column_names"] == ["name"]
    assert inspector.get_check_constraints("categories")[0]["sqltext"] == "id >= 0"
    assert inspector.get_table_comment("categories") == {"text": "kinds of item"}

    # What was reflected is enough to make the tables again.
    reflected = sa.MetaData()
    reflected.reflect(engine)
    reflected.drop_all(engine)
    reflected.create_all(engine)
    assert [index["name"] for index in sa.inspect(engine).get_indexes("items")] == [graph["name"], recent["name"]]
