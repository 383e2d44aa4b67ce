"""pandas, polars, connectorx and ADBC read a search, and write a table."""

import adbc_driver_postgresql.dbapi as adbc
import connectorx
import pandas
import polars
import pyarrow
import pytest
import sqlalchemy

pytestmark = pytest.mark.usefixtures("items")

SEARCH = "SELECT id, created, tags FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3"
SALES = {"id": [1, 2], "amount": [0.5, 1.5], "note": ["a", "é"]}


def test_pandas(url):
    engine = sqlalchemy.create_engine(url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sqlalchemy.NullPool)
    assert list(pandas.read_sql(SEARCH, engine)["id"]) == [10, 11, 9]
    for _ in range(2):
        pandas.DataFrame(SALES).to_sql("sales", engine, index=False, if_exists="replace")
    assert pandas.read_sql_table("sales", engine).to_dict("list") == SALES


def test_polars(url):
    assert polars.read_database_uri(SEARCH, url)["id"].to_list() == [10, 11, 9]
    polars.DataFrame(SALES).write_database("sales", url, engine="adbc")
    assert polars.read_database_uri("SELECT * FROM sales", url, engine="adbc").to_dict(as_series=False) == SALES


def test_connectorx(url):
    table = connectorx.read_sql(url, "SELECT id, price FROM items", partition_on="id", partition_num=3, return_type="arrow")
    assert sorted(table["id"].to_pylist()) == list(range(1, 51))


def test_adbc(url):
    with adbc.connect(url) as conn, conn.cursor() as cursor:
        cursor.execute(SEARCH)
        assert cursor.fetch_arrow_table()["id"].to_pylist() == [10, 11, 9]
        assert cursor.adbc_ingest("sales", pyarrow.table(SALES)) == 2
        assert conn.adbc_get_table_schema("sales") == pyarrow.table(SALES).schema
        catalogs = conn.adbc_get_objects(db_schema_filter="public", table_name_filter="shops").read_all().to_pylist()
        (shops,) = (table for c in catalogs for schema in c["catalog_db_schemas"] for table in schema["db_schema_tables"])
        assert [column["column_name"] for column in shops["table_columns"]] == ["id", "name"]
