"""One batch of changes to the search server's index, and the start and end of a rebuild."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product, starmap

from store.catalog.records import OutboxItem
from store.index.elastic import knn
from store.index.elastic.aliases import IndexAliases, index_name, next_alias
from store.index.elastic.bulk import BulkWriter
from store.index.elastic.client import ALL_SHARDS, ElasticClient, Json, ServerRequest
from store.index.elastic.locks import WriteLocks
from store.index.elastic.schema import MOMENT, ORDINAL, definition, to_source
from store.index.entries import IndexEntry
from store.query.model import Field
from store.settings import Settings
from store.system.retry import ServiceDownError
from store.vectors import Vector

# Each is two clauses of a query, of which a server may allow only 1,024.
DOCUMENTS_IN_A_QUERY = 200
LEFTOVERS_AT_ONCE = 5000


class ElasticWriter:
    def __init__(self, client: ElasticClient, settings: Settings, locks: WriteLocks) -> None:
        self._client = client
        self._settings = settings
        self._alias = settings.namespace
        self._locks = locks
        self._layout = IndexAliases.read(client, self._alias)
        self._bulk = BulkWriter(client, self._check_lock)
        self._counts: dict[str, int] = {}
        self._takes_vectors: dict[tuple[str, str], bool] = {}

    def share(self, items: Sequence[OutboxItem], are_last: bool) -> Iterator[OutboxItem]:
        if not (are_last and self._layout.next):  # or it is this batch that ends the rebuild
            self._locks.release_main()
        return self._locks.unlocked(items)

    def replace(self, document_id: str, entries: Iterable[IndexEntry]) -> int:
        targets, passages = self._targets(), 0
        if begun := self._counts.get(document_id):  # it failed half way, and is now taken out
            self._bulk.flush()
            self._delete(targets, document_id, begun)
        self._counts[document_id] = 0
        for ordinal, entry in enumerate(entries):
            source = to_source(entry, ordinal)
            for alias in targets:
                fields = source | self._vector_field(alias, entry.vector)
                self._bulk.put(alias, f"{document_id}-{ordinal}", fields)
            self._counts[document_id] += 1
            passages += entry.is_passage
        return passages

    def commit(self) -> None:
        if not self._counts:
            return
        self._bulk.flush()
        self._drop_all_leftovers()
        self._refresh()
        if self._drop_all_leftovers():  # those of a writer that died, which show only now
            self._refresh()
        for alias in self._targets():
            self._bulk.put(alias, MOMENT, {})
        self._bulk.flush()
        self._counts.clear()

    def refused(self) -> dict[str, str]:
        return self._bulk.refused

    def start_rebuild(self, generation: str) -> None:
        if self._layout.next:
            self._client.ask(ServerRequest("DELETE", f"/{self._layout.next.name}"))
        alias = next_alias(self._alias) if self._layout.live else self._alias
        body: Json = definition(self._settings.elasticsearch_shards) | {"aliases": {alias: {}}}
        path = f"/{index_name(self._alias, generation)}"
        is_made = False
        if self._client.is_opensearch:
            with_plugin = body | {"settings": body["settings"] | {knn.PLUGIN_SETTING: True}}
            is_made = self._client.send(ServerRequest("PUT", path, with_plugin)).ok
        if not is_made:
            self._client.ask(ServerRequest("PUT", path, body))
        self._layout = IndexAliases.read(self._client, self._alias)

    def finish_rebuild(self) -> None:
        live, built = self._layout
        if not built:
            return
        self.commit()
        self._check_lock()
        actions: list[Json] = [
            {"add": {"index": built.name, "alias": self._alias}},
            {"remove": {"index": built.name, "alias": next_alias(self._alias)}},
            *([{"remove_index": {"index": live.name}}] if live else []),
        ]
        self._client.ask(ServerRequest("POST", "/_aliases", {"actions": actions}))
        self._layout = IndexAliases(built, None)

    def _vector_field(self, alias: str, vector: Vector | None) -> Json:
        if not vector:
            return {}
        if (key := (alias, vector.model)) not in self._takes_vectors:
            self._takes_vectors[key] = knn.add_field(self._client, alias, vector)
        return {knn.field_name(vector): knn.to_values(vector)} if self._takes_vectors[key] else {}

    def _targets(self) -> list[str]:
        """An index of an older format is searched, but left as it is, until it is replaced."""
        named = zip((self._alias, next_alias(self._alias)), self._layout, strict=True)
        aliases = [alias for alias, index in named if index and index.is_current]
        if not aliases:
            raise ServiceDownError("The index is missing. It is built again from the catalog.")
        return aliases

    def _delete(self, aliases: list[str], document_id: str, count: int) -> None:
        for alias, ordinal in product(aliases, range(count)):
            self._bulk.delete(alias, f"{document_id}-{ordinal}")
        self._bulk.flush()

    def _drop_all_leftovers(self) -> int:
        counts = list(self._counts.items())
        dropped = sum(
            self._drop_leftovers(alias, counts[start : start + DOCUMENTS_IN_A_QUERY])
            for alias in self._targets()
            for start in range(0, len(counts), DOCUMENTS_IN_A_QUERY)
        )
        self._bulk.flush()
        return dropped

    def _drop_leftovers(self, alias: str, counts: list[tuple[str, int]]) -> int:
        """New entries overwrite the old by their ids. These are the old ones past their end."""
        body: Json = {
            "query": {"bool": {"should": list(starmap(_past_the_end, counts))}},
            "sort": [Field.DOCUMENT, ORDINAL],
            "size": LEFTOVERS_AT_ONCE,
            "_source": False,
        }
        dropped = 0
        while True:
            found = self._client.ask(ServerRequest("POST", f"/{alias}/_search", body, ALL_SHARDS))
            hits = found["hits"]["hits"]
            for hit in hits:
                self._bulk.delete(alias, hit["_id"])
            dropped += len(hits)
            if len(hits) < LEFTOVERS_AT_ONCE:
                return dropped
            body["search_after"] = hits[-1]["sort"]

    def _refresh(self) -> None:
        shards = self._client.ask(ServerRequest("POST", f"/{','.join(self._targets())}/_refresh"))[
            "_shards"
        ]
        if shards["failed"]:
            raise ServiceDownError("Some shards of the index are not ready. See the server's log.")

    def _check_lock(self) -> None:
        if not self._locks.are_held():
            raise ServiceDownError("The lock on the index ran out. The batch is written again.")


def _past_the_end(document_id: str, count: int) -> Json:
    own, later = {"term": {Field.DOCUMENT: document_id}}, {"range": {ORDINAL: {"gte": count}}}
    return {"bool": {"filter": [own, later]}}
