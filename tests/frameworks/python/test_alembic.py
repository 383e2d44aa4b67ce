"""Alembic writes its migrations from SQLAlchemy's models, and finds nothing more to write."""

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from pgvector.sqlalchemy import VECTOR
from sqlalchemy.dialects.postgresql import ARRAY, JSONB, insert

ENV = """
from alembic import context

attributes = context.config.attributes
with attributes["engine"].connect() as connection:
    context.configure(connection=connection, target_metadata=attributes["metadata"], compare_server_default=True)
    with context.begin_transaction():
        context.run_migrations()
"""

metadata = sa.MetaData()
shops = sa.Table(
    "shops",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(start=5), primary_key=True),
    sa.Column("name", sa.String(40), nullable=False, unique=True, comment="The shop's name"),
    sa.Column("key", sa.Uuid, server_default=sa.text("gen_random_uuid()")),
    comment="Who sells",
)
items = sa.Table(
    "items",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("shop", sa.ForeignKey("shops.id", ondelete="CASCADE"), index=True),
    sa.Column("status", sa.Enum("draft", "live", name="status"), nullable=False, server_default="draft"),
    sa.Column("title", sa.Text, server_default="new"),
    sa.Column("price", sa.Numeric(8, 2), sa.CheckConstraint("price > 0", name="items_price"), server_default="1.5"),
    sa.Column("doubled", sa.Numeric, sa.Computed("price * 2", persisted=True)),
    sa.Column("tags", ARRAY(sa.Text), server_default="{}"),
    sa.Column("details", JSONB, server_default="{}"),
    sa.Column("created", sa.DateTime, server_default=sa.func.now()),
    sa.Column("embedding", VECTOR(3)),
    sa.Index("items_trimmed", sa.text("TRIM(BOTH FROM title)")),
    sa.Index("items_year", sa.text("EXTRACT(year FROM created)")),
    sa.Index("items_recent", "shop", sa.text("created DESC"), postgresql_where=sa.text("status = 'live'")),
    sa.Index("items_details", "details", postgresql_using="gin"),
    sa.Index(
        "items_embedding",
        "embedding",
        postgresql_using="hnsw",
        postgresql_with={"m": 8},
        postgresql_ops={"embedding": "vector_l2_ops"},
    ),
)


def test_alembic(url, conn, tmp_path):
    conn.execute("CREATE EXTENSION vector")
    engine = sa.create_engine(url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sa.NullPool)
    scripts = tmp_path / "migrations"
    config = Config(tmp_path / "alembic.ini", attributes={"engine": engine, "metadata": metadata})
    command.init(config, str(scripts))
    config = Config(tmp_path / "alembic.ini", attributes=config.attributes)
    (scripts / "env.py").write_text(ENV)
    template = scripts / "script.py.mako"
    template.write_text(template.read_text().replace("import sqlalchemy as sa", "import pgvector.sqlalchemy, sqlalchemy as sa"))

    command.revision(config, "create", autogenerate=True)
    command.upgrade(config, "head")
    command.check(config)

    items.append_column(sa.Column("stock", sa.Integer, nullable=False, server_default="0"))
    shops.c.name.type = sa.String(80)
    command.revision(config, "change", autogenerate=True)
    command.upgrade(config, "head")
    command.check(config)

    with engine.begin() as db:
        shop = db.scalar(shops.insert().values(name="corner").returning(shops.c.id))
        db.execute(items.insert(), [{"shop": shop, "embedding": [i, 0, 1]} for i in range(1, 51)])
        db.execute(insert(items).values(id=7).on_conflict_do_update(index_elements=["id"], set_={"status": "live"}))
        assert db.scalars(sa.select(items.c.id).where(items.c.status == "live")).all() == [7]
        search = sa.select(items.c.id).order_by(items.c.embedding.l2_distance([10.25, 0, 1])).limit(3)
        assert db.scalars(search).all() == [10, 11, 9]
    assert [(enum["name"], enum["labels"]) for enum in sa.inspect(engine).get_enums()] == [("status", ["draft", "live"])]

    command.downgrade(config, "base")
    assert sa.inspect(engine).get_table_names() == ["alembic_version"]
