"""One batch of changes to the search server's index, and the start and end of a rebuild.

Searches go to the alias NAMESPACE. An index is called NAMESPACE.FORMAT.GENERATION. One that is
being built has the alias NAMESPACE.next, and every change goes to both until it takes over.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

from store.errors import NewerFormatError
from store.index.elastic_bulk import Bulk
from store.index.elastic_client import QUICK_SECONDS, Call, Client, Json
from store.index.elastic_schema import MOMENT, ORDINAL, definition, to_source
from store.index.entries import INDEX_FORMAT, Entry
from store.outages import ServiceDownError
from store.query.model import Field
from store.settings import Settings

# Each is two clauses of a query, of which a server may allow only 1,024.
DOCUMENTS_IN_A_QUERY = 200
LEFTOVERS_AT_ONCE = 5000


class Physical(NamedTuple):
    name: str
    format: int
    generation: str


class Layout(NamedTuple):
    live: Physical | None
    next: Physical | None

    @staticmethod
    def read(client: Client, namespace: str) -> Layout:
        found = client.ask(Call("GET", f"/{namespace}.*/_alias", seconds=QUICK_SECONDS))
        by_alias = {
            alias: _physical(name)
            for name, about in found.items()
            for alias in about["aliases"]
            if alias in (namespace, _next(namespace))
        }
        return Layout(by_alias.get(namespace), by_alias.get(_next(namespace)))

    @property
    def generation(self) -> str | None:
        newest = self.next or self.live
        return newest.generation if newest and newest.format == INDEX_FORMAT else None


def _next(namespace: str) -> str:
    return f"{namespace}.next"


def _physical(name: str) -> Physical:
    _, version, generation = name.split(".")
    if int(version) > INDEX_FORMAT:
        raise NewerFormatError(
            f"The index {name} has format {version}, and this pagehound reads up to "
            f"{INDEX_FORMAT}. Nothing was changed. Upgrade pagehound."
        )
    return Physical(name, int(version), generation)


class ElasticWriter:
    def __init__(self, client: Client, settings: Settings, is_locked: Callable[[], bool]) -> None:
        self._client = client
        self._settings = settings
        self._alias = settings.namespace
        self._is_locked = is_locked
        self._layout = Layout.read(client, self._alias)
        self._bulk = Bulk(client, self._check_lock)
        self._counts: dict[str, int] = {}

    def replace(self, document_id: str, entries: Iterable[Entry]) -> int:
        targets, passages = self._targets(), 0
        if not self._counts:
            self._refresh()  # so that what a writer left when it died is found
        if begun := self._counts.get(document_id):  # it failed half way, and is now taken out
            self._bulk.flush()
            self._delete(targets, document_id, begun)
        self._counts[document_id] = 0
        for ordinal, entry in enumerate(entries):
            source = to_source(entry, ordinal)
            for alias in targets:
                self._bulk.put(alias, f"{document_id}-{ordinal}", source)
            self._counts[document_id] += 1
            passages += entry.is_passage
        return passages

    def commit(self) -> None:
        if not self._counts:
            return
        self._bulk.flush()
        counts = list(self._counts.items())
        for alias in self._targets():
            for start in range(0, len(counts), DOCUMENTS_IN_A_QUERY):
                self._drop_leftovers(alias, counts[start : start + DOCUMENTS_IN_A_QUERY])
        self._bulk.flush()
        self._refresh()
        for alias in self._targets():
            self._bulk.put(alias, MOMENT, {})
        self._bulk.flush()
        self._counts.clear()

    def start_anew(self, generation: str) -> None:
        if self._layout.next:
            self._client.ask(Call("DELETE", f"/{self._layout.next.name}"))
        alias = _next(self._alias) if self._layout.live else self._alias
        body: Json = definition(self._settings.elasticsearch_shards) | {"aliases": {alias: {}}}
        self._client.ask(Call("PUT", f"/{self._alias}.{INDEX_FORMAT}.{generation}", body))
        self._layout = Layout.read(self._client, self._alias)

    def finish_rebuild(self) -> None:
        live, built = self._layout
        if not built:
            return
        self.commit()
        self._check_lock()
        actions: list[Json] = [
            {"add": {"index": built.name, "alias": self._alias}},
            {"remove": {"index": built.name, "alias": _next(self._alias)}},
            *([{"remove_index": {"index": live.name}}] if live else []),
        ]
        self._client.ask(Call("POST", "/_aliases", {"actions": actions}))
        self._layout = Layout(built, None)

    def _targets(self) -> list[str]:
        """An index of an older format is searched, but left as it is, until it is replaced."""
        named = zip((self._alias, _next(self._alias)), self._layout, strict=True)
        aliases = [alias for alias, index in named if index and index.format == INDEX_FORMAT]
        if not aliases:
            raise ServiceDownError("The index is missing. It is built again from the catalog.")
        return aliases

    def _delete(self, aliases: list[str], document_id: str, count: int) -> None:
        for alias, ordinal in product(aliases, range(count)):
            self._bulk.delete(alias, f"{document_id}-{ordinal}")
        self._bulk.flush()

    def _drop_leftovers(self, alias: str, counts: list[tuple[str, int]]) -> None:
        """New entries overwrite the old by their ids. These are the old ones past their end."""
        past_the_end = [
            {
                "bool": {
                    "filter": [{"term": {Field.DOCUMENT: id_}}, {"range": {ORDINAL: {"gte": n}}}]
                }
            }
            for id_, n in counts
        ]
        body: Json = {
            "query": {"bool": {"should": past_the_end}},
            "sort": [Field.DOCUMENT, ORDINAL],
            "size": LEFTOVERS_AT_ONCE,
            "_source": False,
        }
        whole = {"allow_partial_search_results": "false"}
        while True:
            hits = self._client.ask(Call("POST", f"/{alias}/_search", body, whole))["hits"]["hits"]
            for hit in hits:
                self._bulk.delete(alias, hit["_id"])
            if len(hits) < LEFTOVERS_AT_ONCE:
                return
            body["search_after"] = hits[-1]["sort"]

    def _refresh(self) -> None:
        shards = self._client.ask(Call("POST", f"/{','.join(self._targets())}/_refresh"))["_shards"]
        if shards["failed"]:
            raise ServiceDownError("Some shards of the index are not ready. See the server's log.")

    def _check_lock(self) -> None:
        if not self._is_locked():
            raise ServiceDownError("The lock on the index ran out. The batch is written again.")
