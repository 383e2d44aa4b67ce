"""Compares yisql's text search with PostgreSQL's, for its answers and for its speed.

    python benchmarks/text_search.py answers YISQL_URL POSTGRES_URL FOLDER...
    python benchmarks/text_search.py speed YISQL_URL POSTGRES_URL FOLDER... --pid YISQL_PID

The documents are the paragraphs of the text files in the folders. It needs psycopg, and makes a table named "paragraphs".
Speed is the processor time of the servers, so they must run on this machine, under Linux.
"""

import argparse
import gzip
import random
import re
import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import psycopg

SUFFIXES = (".md", ".rst", ".txt", ".pod", ".html", "README", "README.gz", "NEWS.gz", "changelog.gz")
PARSERS = ("to_tsquery", "plainto_tsquery", "phraseto_tsquery", "websearch_to_tsquery")
OPERATORS = (" & ", " & ", " | ", " <-> ", " <2> ", " & !", " <-> !")
Servers = Sequence[psycopg.Connection]
Rows = Sequence[tuple[str, ...]]


def paragraphs_of(path: Path) -> Iterator[str]:
    try:
        data = path.read_bytes()
        text = (gzip.decompress(data) if path.suffix == ".gz" else data).decode()
    except (OSError, UnicodeDecodeError):
        return
    found = (p for p in re.split(r"\n\s*\n", text) if 150 <= len(p) <= 3000 and "\0" not in p)
    yield from (p for p, _ in zip(found, range(300), strict=False))


def read_corpus(folders: Sequence[Path], count: int, rng: random.Random) -> list[str]:
    files = sorted(path for folder in folders for path in folder.rglob("*") if path.name.endswith(SUFFIXES))
    corpus = sorted({paragraph for path in files for paragraph in paragraphs_of(path)})
    return rng.sample(corpus, min(count, len(corpus)))


def words_of(text: str, count: int, rng: random.Random) -> list[str]:
    words = re.findall(r"[A-Za-z]{2,}", text) or ["none"]
    start = rng.randrange(len(words))
    return words[start : start + count]


def query_for(text: str, rng: random.Random) -> str:
    words = [w + rng.choice(("", "", "", "", ":*", ":A", ":BD")) for w in words_of(text, rng.randint(1, 5), rng)]
    while len(words) > 1:
        i = rng.randrange(len(words) - 1)
        words[i : i + 2] = [f"({words[i]}{rng.choice(OPERATORS)}{words[i + 1]})"]
    return words[0]


def noise(rng: random.Random) -> str:
    pieces = [
        "cat",
        "Rats",
        "the",
        "or",
        "OR",
        "a-b",
        "1",
        " ",
        " ",
        " ",
        " ",
        "<->",
        "<2>",
        ":*",
        ":A",
        ":2",
        *"&&||!()<'\"\\:-,é",
    ]
    return "".join(rng.choices(pieces, k=rng.randint(0, 7)))


def answers(server: psycopg.Connection, expression: str, rows: Rows) -> list[str]:
    """Evaluates an expression of a and b for each row. An error's answer is its SQLSTATE."""
    query = f"SELECT ({expression})::text FROM unnest(%s::text[], %s::text[]) WITH ORDINALITY AS r(a, b, n) ORDER BY n"
    try:
        return [answer for (answer,) in server.execute(query, ([row[0] for row in rows], [row[-1] for row in rows]))]
    except psycopg.DatabaseError as error:
        if len(rows) == 1:
            return [f"error {error.sqlstate}"]
        return [answers(server, expression, [row])[0] for row in rows]


def compare(servers: Servers, expression: str, rows: Rows) -> None:
    batches = [rows[i : i + 500] for i in range(0, len(rows), 500)]
    ours, theirs = ([answer for batch in batches for answer in answers(server, expression, batch)] for server in servers)
    different = [(row, a, b) for row, a, b in zip(rows, ours, theirs, strict=True) if a != b]
    print(f"{len(rows) - len(different)} of {len(rows)} are identical: {expression}", flush=True)
    for row, a, b in sorted(different, key=lambda d: len(str(d)))[:4]:
        print(f"    {row!r:.400}\n      yisql      {a!r:.400}\n      PostgreSQL {b!r:.400}")


def compare_answers(servers: Servers, corpus: Sequence[str], rng: random.Random) -> None:
    compare(servers, "to_tsvector('english', a)", [(text,) for text in corpus])
    sample = corpus[: len(corpus) // 10]
    searches = [(text, query_for(text, rng)) for text in sample]
    vector, query = "setweight(to_tsvector(left(a, 60)), 'A') || to_tsvector(a)", "to_tsquery(b)"
    for expression in (
        "to_tsvector('simple', a)",
        f"{vector} @@ {query}",
        f"strip({vector}) @@ {query}",
        f"ts_rank({vector}, {query}, length(a) %% 64)",
        f"ts_rank_cd({vector}, {query}, length(a) %% 64)",
        f"ts_headline(a, {query})",
        f"ts_headline(a, {query}, 'MaxWords=6, MinWords=3')",
        f"ts_headline(a, {query}, 'MaxFragments=3, MaxWords=7, MinWords=2')",
        f"querytree({query}) || ts_rewrite({query} && 'x & y', 'y & x', 'z | w')::text",
        "show_trgm(a)",
        "ARRAY[similarity(b, a), word_similarity(b, a), strict_word_similarity(b, a)]",
        "unaccent(a)",
    ):
        compare(servers, expression, searches)
    typed = [(noise(rng),) for _ in range(len(sample) // 2)]
    for expression in ("a::tsvector", "a::tsquery", *(f"{parser}(a)" for parser in PARSERS)):
        compare(servers, expression, typed)


def load(server: psycopg.Connection, pid: int, corpus: Sequence[str]) -> None:
    server.execute("DROP TABLE IF EXISTS paragraphs")
    server.execute(
        "CREATE TABLE paragraphs (id serial, body text, words tsvector GENERATED ALWAYS AS (to_tsvector('english', body)) STORED)"
    )
    started = processor_ms(pid)
    with server.cursor().copy("COPY paragraphs (body) FROM STDIN") as copy:
        for text in corpus:
            copy.write_row([text])
    server.execute("CREATE INDEX ON paragraphs USING gin (words)")
    server.execute("CREATE INDEX ON paragraphs USING gin (to_tsvector('english', body))")
    server.execute("VACUUM ANALYZE paragraphs")
    print(f"loaded and indexed {len(corpus)} paragraphs in {(processor_ms(pid) - started) / 1000:.1f} s")


def processor_ms(pid: int) -> float:
    """Reads the clock of a process's processor time, whose id Linux derives from the pid."""
    return 1000 * time.clock_gettime(~pid << 3 | 2)


def compare_speed(servers: Servers, pids: Sequence[int], corpus: Sequence[str], rng: random.Random) -> None:
    """The servers take turns at each query, and each is given the best of three runs."""
    for key, rank, joint, count in (
        ("words", "ts_rank", " & ", 1),
        ("words", "ts_rank", " & ", 2),
        ("words", "ts_rank", " & ", 5),
        ("words", "ts_rank_cd", " & ", 2),
        ("words", "ts_rank", " <-> ", 2),
        ("words", "ts_rank", " | ", 5),
        ("to_tsvector('english', body)", "ts_rank_cd", " & ", 2),
    ):
        terms = "to_tsquery('english', %(q)s)"
        query = f"SELECT id FROM paragraphs WHERE {key} @@ {terms} ORDER BY {rank}({key}, {terms}) DESC, id LIMIT 10"
        times: list[list[float]] = [[], []]
        for text in rng.sample(corpus, 40):
            words = joint.join(words_of(" ".join(re.findall(r"[A-Za-z]{5,}", text)), count, rng))
            found, runs = [], []
            for server, pid in [*zip(servers, pids, strict=True)] * 3:
                started = processor_ms(pid)
                found.append(server.execute(query, {"q": words}).fetchall())
                runs.append(processor_ms(pid) - started)
            if found[0] != found[1]:
                print(f"    the answers differ for {words!r}")
            for i, own in enumerate(times):
                own.append(min(runs[i::2]))
        ours, theirs = (f"median {statistics.median(own):.2f} ms, mean {statistics.mean(own):.2f} ms" for own in times)
        print(f"{rank} of {key}, {count} joined by '{joint}': yisql {ours}; PostgreSQL {theirs}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("answers", "speed"))
    parser.add_argument("urls", nargs=2, metavar="URL")
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--paragraphs", type=int, default=20000)
    parser.add_argument("--pid", type=int, help="that of yisql, for speed")
    args = parser.parse_args()
    rng = random.Random(1)
    servers = [psycopg.connect(url, autocommit=True, prepare_threshold=None) for url in args.urls]
    for server in servers:
        server.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm; CREATE EXTENSION IF NOT EXISTS unaccent")
        server.execute("SET client_min_messages = warning; SET default_text_search_config = english")
    corpus = read_corpus(args.folders, args.paragraphs, rng)
    if args.what == "answers":
        compare_answers(servers, corpus, rng)
        return
    if args.pid is None:
        parser.error("speed needs --pid")
    pids = (args.pid, servers[1].info.backend_pid)
    for server, pid in zip(servers, pids, strict=True):
        server.execute("SET max_parallel_workers_per_gather = 0")
        load(server, pid, corpus)
    compare_speed(servers, pids, corpus, rng)


if __name__ == "__main__":
    main()
