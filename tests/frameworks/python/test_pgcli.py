"""pgcli runs commands, and learns the schema for its completions."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from pgcli.completion_refresher import CompletionRefresher
from pgcli.pgcompleter import PGCompleter
from pgcli.pgexecute import PGExecute
from prompt_toolkit.document import Document

pytestmark = pytest.mark.usefixtures("routines")


def test_commands(url, tmp_path):
    commands = {
        r"\l": "postgres",
        r"\dn+": "public",
        r"\du": "postgres",
        r"\dt+": "For sale",
        r"\d+ items": "items_embedding_idx",
        r"\d items": "touch BEFORE UPDATE",
        r"\d items_id_seq": "items.id",
        r"\di": "shops_name_key",
        r"\dv": "cheap",
        r"\dm": "totals",
        r"\ds": "items_id_seq",
        r"\dT+": "draft",
        r"\dD": "positive",
        r"\df+ twice": "n integer DEFAULT 1",
        r"\sf twice": "SELECT 2 * n",
        r"\dx": "vector",
        r"\dx+": "type vector",
        r"\dp": "items",
        r"\db": "pg_default",
        "INSERT INTO shops VALUES (2, 'market')": "INSERT 0 1",
        "SELECT array(SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3)": "[10, 11, 9]",
    }
    settings = tmp_path / "config"
    settings.write_text("[main]\nkeyring = False\nenable_pager = False\n")
    program = [Path(sys.executable).with_name("pgcli"), "--pgclirc", settings, url]
    separator = "END-OF-ANSWER"
    for command in commands:
        program += ["-c", command, "-c", rf"\echo {separator}"]
    output = subprocess.check_output(program, env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}, text=True)
    answers = output.split(separator)[:-1]
    assert len(answers) == len(commands), output
    for (command, part), answer in zip(commands.items(), answers, strict=True):
        assert part in answer, f"{command}\n{answer}"


def test_completions(url):
    executor = PGExecute(dsn=url)
    completer = PGCompleter()
    for refresh in CompletionRefresher.refreshers.values():
        refresh(completer, executor)
    executor.conn.close()

    def complete(text):
        return [completion.text for completion in completer.get_completions(Document(text), None)]

    assert "cheap" in complete("SELECT * FROM che")
    assert "embedding" in complete("SELECT * FROM items WHERE emb")
    assert "shops ON shops.id = items.shop" in complete("SELECT * FROM items JOIN ")
    assert "twice(n := 1)" in complete("SELECT twi") or "twice()" in complete("SELECT twi")
    assert "status" in complete("SELECT 'live'::stat")
