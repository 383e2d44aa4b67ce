"""Supabase's vecs."""

import vecs


def test_vecs(url):
    with vecs.create_client(url.replace("postgresql:", "postgresql+psycopg2:")) as client:
        items = client.get_or_create_collection("items", dimension=3)
        items.upsert([(str(i), [i, 0, 1], {"odd": i % 2}) for i in range(1, 51)])
        items.create_index(measure=vecs.IndexMeasure.l2_distance)
        assert items.is_indexed_for_measure(vecs.IndexMeasure.l2_distance)
        assert items.query([10.25, 0, 1], limit=3, measure="l2_distance") == ["10", "11", "9"]
        assert items.query([10.25, 0, 1], limit=3, measure="l2_distance", filters={"odd": {"$eq": 1}}) == ["11", "9", "13"]
        assert [(found.name, found.dimension) for found in client.list_collections()] == [("items", 3)]
        client.delete_collection("items")
        assert client.list_collections() == []
