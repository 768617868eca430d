"""Which of the search server's indexes are a library's, and under what names.

Searches go to the alias NAMESPACE. An index is called NAMESPACE.FORMAT.GENERATION. One that is
being built has the alias NAMESPACE.next, and every change goes to both until it takes over.
"""

from __future__ import annotations

from typing import NamedTuple

from store.errors import NewerFormatError
from store.index.elastic.client import QUICK_SECONDS, ElasticClient, ServerRequest
from store.index.entries import INDEX_FORMAT


class ConcreteIndex(NamedTuple):
    """An index itself, as against an alias of it."""

    name: str
    format: int
    generation: str

    @staticmethod
    def named(name: str) -> ConcreteIndex:
        _, version, generation = name.split(".")
        if int(version) > INDEX_FORMAT:
            raise NewerFormatError(
                f"The index {name} has format {version}, and this pagehound reads up to "
                f"{INDEX_FORMAT}. Nothing was changed. Upgrade pagehound."
            )
        return ConcreteIndex(name, int(version), generation)

    @property
    def is_current(self) -> bool:
        return self.format == INDEX_FORMAT


class IndexAliases(NamedTuple):
    live: ConcreteIndex | None
    next: ConcreteIndex | None

    @staticmethod
    def read(client: ElasticClient, namespace: str) -> IndexAliases:
        found = client.ask(ServerRequest("GET", f"/{namespace}.*/_alias", seconds=QUICK_SECONDS))
        by_alias = {
            alias: ConcreteIndex.named(name)
            for name, about in found.items()
            for alias in about["aliases"]
            if alias in (namespace, next_alias(namespace))
        }
        return IndexAliases(by_alias.get(namespace), by_alias.get(next_alias(namespace)))

    @property
    def generation(self) -> str | None:
        newest = self.next or self.live
        return newest.generation if newest and newest.is_current else None


def next_alias(namespace: str) -> str:
    return f"{namespace}.next"


def index_name(namespace: str, generation: str) -> str:
    return f"{namespace}.{INDEX_FORMAT}.{generation}"
