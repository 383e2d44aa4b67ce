"""LangGraph's checkpointer and store."""

import math
import operator
from typing import Annotated, TypedDict

from langgraph.checkpoint.postgres import PostgresSaver
from langgraph.graph import START, StateGraph
from langgraph.store.postgres import PostgresStore


class State(TypedDict):
    said: Annotated[list[str], operator.add]


def embed(texts):
    """Puts "item 7" and the like on a circle, so that near numbers are near under cosine distance."""
    angles = [float(text.split()[1]) / 50 for text in texts]
    return [[math.cos(angle), math.sin(angle), 0.0] for angle in angles]


def test_checkpointer(url):
    with PostgresSaver.from_conn_string(url) as saver:
        saver.setup()
        builder = StateGraph(State).add_node("answer", lambda _: {"said": ["yes"]}).add_edge(START, "answer")
        graph = builder.compile(checkpointer=saver)
        thread = {"configurable": {"thread_id": "one"}}
        graph.invoke({"said": ["hello"]}, thread)
        assert graph.invoke({"said": ["again"]}, thread) == {"said": ["hello", "yes", "again", "yes"]}
        assert len(list(graph.get_state_history(thread))) == 6
        saver.delete_thread("one")
        assert saver.get_tuple(thread) is None


def test_store(url):
    index = {"dims": 3, "embed": embed, "fields": ["text"]}
    with PostgresStore.from_conn_string(url, index=index, ttl={"default_ttl": 60, "refresh_on_read": True}) as store:
        store.setup()
        store.setup()
        namespace = ("shop", "items")
        for i in range(1, 51):
            store.put(namespace, str(i), {"text": f"item {i}", "odd": i % 2})

        def search(**options):
            return [int(item.key) for item in store.search(("shop",), query="item 10.25", limit=3, **options)]

        assert search() == [10, 11, 9]
        assert search(filter={"odd": 1}) == [11, 9, 13]
        assert store.get(namespace, "7").value == {"text": "item 7", "odd": 1}
        assert store.list_namespaces(max_depth=1) == [("shop",)]
        store.delete(namespace, "10")
        assert search() == [11, 9, 12]
        assert store.sweep_ttl() == 0
