"""Vectors in the search server's own field for nearest neighbours: one field for each model.

Elasticsearch has such fields built in. OpenSearch has them through its k-NN plugin, which all but
its minimal build include; without it, the index holds no vectors.
"""

from __future__ import annotations

from array import array

from store.index.elastic.client import ElasticClient, Json, ServerRequest
from store.vectors import Vector

# The graph search follows this many times the wanted number, and so misses few.
OVERSAMPLING = 4
# OpenSearch needs it before an index has such a field, and knows it only with the plugin.
PLUGIN_SETTING = "index.knn"


def field_name(vector: Vector) -> str:
    return f"vector_{vector.model}"


def to_values(vector: Vector) -> list[int]:
    return array("b", vector.data).tolist()


def add_field(client: ElasticClient, alias: str, vector: Vector) -> bool:
    """Safe to repeat. Returns whether the server has such fields."""
    size = len(vector.data)
    field: Json = {"type": "dense_vector", "dims": size, "element_type": "byte"}
    field |= {"index": True, "similarity": "cosine"}
    if client.is_opensearch:
        if not has_plugin(client, alias):
            return False
        method = {"name": "hnsw", "engine": "lucene", "space_type": "cosinesimil"}
        field = {"type": "knn_vector", "dimension": size, "data_type": "byte", "method": method}
    body = {"properties": {field_name(vector): field}}
    client.ask(ServerRequest("PUT", f"/{alias}/_mapping", body))
    return True


def has_plugin(client: ElasticClient, alias: str) -> bool:
    """Whether the index was made on an OpenSearch that had it."""
    found = client.ask(ServerRequest("GET", f"/{alias}/_settings/{PLUGIN_SETTING}"))
    return any(each["settings"] for each in found.values())


def has_field(client: ElasticClient, alias: str, vector: Vector) -> bool:
    found = client.ask(ServerRequest("GET", f"/{alias}/_mapping/field/{field_name(vector)}"))
    return any(each["mappings"] for each in found.values())


def search(client: ElasticClient, vector: Vector, within: Json | None, limit: int) -> Json:
    """The body of a search, whose scores `cosine` reads."""
    name, values = field_name(vector), to_values(vector)
    wanted: Json = {"k": limit} | ({"filter": within} if within else {})
    if client.is_opensearch:
        wanted |= {"vector": values, "k": limit * OVERSAMPLING}
        return {"query": {"knn": {name: wanted}}, "size": limit}
    wanted |= {"field": name, "query_vector": values, "num_candidates": limit * OVERSAMPLING}
    return {"knn": wanted, "size": limit}


def cosine(score: float) -> float:
    return 2 * score - 1
