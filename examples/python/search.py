"""Finds functions of Python's standard library by what they do.

    pip install -r examples/python/requirements.txt
    python examples/python/search.py "wipe out a folder and all that is in it"

The first run downloads a 23 MB model and stores the embeddings of some docstrings.
DATABASE_URL names the server, if it is not on localhost:5432.
"""

import argparse
import importlib
import inspect
import os
from collections.abc import Iterator

import numpy as np
import onnxruntime
import psycopg
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from pgvector.psycopg import register_vector
from tokenizers import Tokenizer

MODEL = "Xenova/all-MiniLM-L6-v2"
MODULES = ["heapq", "os.path", "random", "shutil", "statistics", "textwrap"]


class Embedder:
    def __init__(self) -> None:
        tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
        tokenizer.padding = None
        self.tokenizer = tokenizer.compile()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # the texts are too short to share out
        self.model = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model_quantized.onnx"), options)

    def embed(self, text: str) -> NDArray[np.float32]:
        """Returns the mean of the embeddings of the text's tokens."""
        ids = np.array([self.tokenizer.encode(text).ids], dtype=np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        tokens = self.model.run(None, inputs)[0][0]
        return np.asarray(tokens.mean(axis=0), dtype=np.float32)


def summaries(modules: list[str]) -> Iterator[tuple[str, str]]:
    """Yields the name of each public function, and the first paragraph of its docstring."""
    for module in modules:
        for name, member in inspect.getmembers(importlib.import_module(module), callable):
            if not name.startswith("_") and (docstring := inspect.getdoc(member)):
                yield f"{module}.{name}", " ".join(docstring.split("\n\n")[0].split())


def load(conn: psycopg.Connection, embedder: Embedder) -> None:
    conn.execute("CREATE TABLE docstrings (name text PRIMARY KEY, summary text, embedding vector(384))")
    conn.execute("CREATE INDEX ON docstrings USING hnsw (embedding vector_cosine_ops)")
    with conn.cursor().copy("COPY docstrings FROM STDIN") as copy:
        for name, summary in summaries(MODULES):
            copy.write_row((name, summary, embedder.embed(summary)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("question")
    question = parser.parse_args().question

    embedder = Embedder()
    with psycopg.connect(os.environ.get("DATABASE_URL", "postgres://postgres@localhost/postgres")) as conn:
        conn.execute("CREATE EXTENSION IF NOT EXISTS vector")
        register_vector(conn)
        if conn.execute("SELECT to_regclass('docstrings')").fetchone() == (None,):
            load(conn, embedder)
        search = "SELECT name, summary, embedding <=> %s AS distance FROM docstrings ORDER BY distance LIMIT 3"
        for name, summary, distance in conn.execute(search, [embedder.embed(question)]):
            print(f"{distance:.2f}  {name}: {summary}")


if __name__ == "__main__":
    main()
