"""What the jobs of hybrid search share: documents, stand-in embeddings, and PostgreSQL's answers.

The files in hybrid_answers/ were recorded from PostgreSQL with pgvector:

    RECORD_ANSWERS=1 go test -tags clients,frameworks ./tests/frameworks -run TestHybridSearch -postgres URL
"""

import hashlib
import json
import math
import os
from collections.abc import Iterable
from pathlib import Path

import pytest

DIMENSIONS = 8

# No two documents rank the same for a query, since servers may break a tie differently.
DOCUMENTS = [
    "Our refund policy lasts thirty days.",
    "A refund is paid to the card, as the policy says.",
    "The policy on shipping is separate from any refund; see the refund form at example.com/forms.",
    "Refund policy, part two: the refund policy for gift-cards.",
    "Shipping to Europe takes 3.5 days on average.",
    "Shipping is free, and express shipping to Europe costs 12 euros.",
    "Passwords are reset by e-mail to help@example.com.",
    "The café opens at nine, and closes when the last guest leaves.",
    "Version 2.1.0 mends error E1234 in the importer.",
    "Cats chase rats, and dogs chase cats.",
    "Invoices are sent on the first day of each month.",
    "Nothing here is about money.",
]
QUERIES = ["refund policy", "shipping Europe", "E1234", "zebra"]

Ranking = Iterable[tuple[str, float]]


def embed(text: str) -> list[float]:
    """A unit vector that has nothing to do with the words, so that a search which lost its text half would show."""
    vector = [byte + 1 for byte in hashlib.sha256(text.encode()).digest()[:DIMENSIONS]]
    return [x / math.hypot(*vector) for x in vector]


def url_for(driver: str) -> str:
    return os.environ["DATABASE_URL"].replace("postgresql://", f"postgresql+{driver}://")


def check(name: str, rankings: dict[str, Ranking]) -> None:
    """Compares rankings of (text, score) with those that PostgreSQL gave."""
    found = {label: [[DOCUMENTS.index(text), round(float(score), 6)] for text, score in hits] for label, hits in rankings.items()}
    path = Path(__file__).parent / "hybrid_answers" / f"{name}.json"
    if os.environ.get("RECORD_ANSWERS"):
        path.write_text("{\n" + ",\n".join(f"  {json.dumps(label)}: {hits}" for label, hits in found.items()) + "\n}\n")
    expected = json.loads(path.read_text())
    assert any(expected.values()), "PostgreSQL found nothing, so the job is at fault"
    assert found == {label: [[i, pytest.approx(score, abs=1e-5)] for i, score in hits] for label, hits in expected.items()}
