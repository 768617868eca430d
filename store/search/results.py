"""What every way of matching and sorting gives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from store.catalog.records import Record
from store.errors import RefusedError
from store.library import BATCH_DOCUMENTS, Library
from store.search.hit import Group, Hit, Overview


class Results(Protocol):
    def page(self) -> tuple[list[Hit], str | None]: ...

    def all_hits(self) -> Iterator[Hit]: ...

    def groups(self, skip: int, count: int, hits_in_each: int) -> tuple[list[Group], bool]: ...

    def document_ids(self, limit: int) -> list[str]: ...

    def overview(self) -> Overview: ...

    @property
    def total(self) -> int: ...

    @property
    def has_any_kind(self) -> bool: ...


def all_document_ids(results: Results, most: int, purpose: str) -> list[str]:
    """`purpose` completes "the most that can be ...", for a search that finds more."""
    if len(ids := results.document_ids(most + 1)) > most:
        raise RefusedError(
            f"The search finds more than {most:,} documents, the most that can be {purpose} at "
            "once. Narrow it, for example with after: and before:."
        )
    return ids


def records_in_order(library: Library, document_ids: list[str]) -> Iterator[Record]:
    """Leaves out what was removed since it was found."""
    for start in range(0, len(document_ids), BATCH_DOCUMENTS):
        batch = document_ids[start : start + BATCH_DOCUMENTS]
        yield from filter(None, map(library.catalog.records(batch).get, batch))
