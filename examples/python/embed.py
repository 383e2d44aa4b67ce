"""Turns text into embeddings, for the tutorial in docs/tutorial.md.

    python embed.py "some text"     prints the text's embedding, as a vector literal
    python embed.py --docstrings    prints JSON Lines: summaries from Python's standard library, with embeddings

The first run downloads a 23 MB model.
"""

import argparse
import json

from search import Embedder, summaries

MODULES = """
    ast asyncio base64 bisect calendar cmath codecs collections csv datetime decimal difflib filecmp fnmatch functools
    gc glob gzip hashlib heapq inspect io ipaddress itertools json locale logging math mimetypes operator os os.path
    pickle platform pprint random re secrets shlex shutil signal socket statistics struct subprocess sys tempfile
    textwrap threading time traceback unicodedata urllib.parse uuid warnings zlib
""".split()  # noqa: SIM905


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("text", nargs="?")
    what.add_argument("--docstrings", action="store_true")
    arguments = parser.parse_args()

    embedder = Embedder()
    if not arguments.docstrings:
        print(json.dumps(embedder.embed(arguments.text).tolist()))
        return
    for name, summary in summaries(MODULES):
        module = name.rpartition(".")[0]
        print(json.dumps({"name": name, "module": module, "summary": summary, "embedding": embedder.embed(summary).tolist()}))


if __name__ == "__main__":
    main()
