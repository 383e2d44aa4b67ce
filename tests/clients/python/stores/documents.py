"""The documents that the stores share. Document i points i/50 radians off the first axis."""

import math

IDS = range(1, 151)


def embed(text):
    angle = float(text) / 50
    return [math.cos(angle), math.sin(angle), 0.0]


def metadata(i):
    return {"number": i, "kind": f"kind {i % 3}", "odd": i % 2 == 1, "tags": [f"tag {i % 5}"]}
