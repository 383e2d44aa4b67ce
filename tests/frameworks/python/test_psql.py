"""psql and pg_dump 18, which are first on the PATH."""

import subprocess

import pytest

pytestmark = pytest.mark.usefixtures("routines")

SEARCH = "SELECT array(SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3)"


def psql(url, script):
    return subprocess.check_output(["psql", "-X", "-v", "ON_ERROR_STOP=1", url], input=script, text=True)


def test_commands(url):
    commands = {
        r"\echo :VERSION_NAME": "18.",
        r"\conninfo": "postgres",
        r"\l+": "UTF8",
        r"\dn+": "public",
        r"\du+": "Superuser",
        r"\d": "items_id_seq",
        r"\dt+": "For sale",
        r"\d+ items": "hnsw (embedding vector_l2_ops)",
        r"\d items": "touch BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION touch()",
        r"\d shops": 'TABLE "items" CONSTRAINT "items_shop_fkey"',
        r"\d items_id_seq": "Owned by: public.items.id",
        r"\d+ cheap": "price < 2::numeric",
        r"\di+": "hnsw",
        r"\dm+": "totals",
        r"\dT+ status": "draft",
        r"\dD+": "CHECK (VALUE > 0)",
        r"\df+ twice": "n integer DEFAULT 1",
        r"\sf touch": "NEW.created := now()",
        r"\sv cheap": "CREATE OR REPLACE VIEW public.cheap",
        r"\do+ <->": "halfvec",
        r"\dx": "plpgsql",
        r"\dx+ vector": "type vector",
        r"\dL": "plpgsql",
        r"\dA+": "hnsw",
        r"\dAc hnsw": "vector_l2_ops",
        r"\dp": "items",
        r"\dconfig+ work_mem": "4MB",
        r"INSERT INTO shops VALUES ($1, $2) \bind 2 market \g": "INSERT 0 1",
        r"\startpipeline" + f"\n{SEARCH};\n" + r"\endpipeline": "{10,11,9}",
    }
    for command, part in commands.items():
        assert part in psql(url, command), command


def test_lists_of_what_is_absent_are_empty(url):
    for command in ["dP", "dRp", "dRs", "dX", "dy", "des", "det", "deu", "dew", "dE", "ddp", "drds", "drg", "dl", "dc"]:
        answer = psql(url, "\\" + command)
        assert answer == "" or "(0 rows)" in answer, command


def test_a_dump_restores(url):
    def dump():
        return subprocess.check_output(["pg_dump", "--restrict-key=test", "--clean", "--if-exists", url], text=True)

    before = dump()
    psql(url, before)
    assert dump() == before
    assert "{10,11,9}" in psql(url, SEARCH)
