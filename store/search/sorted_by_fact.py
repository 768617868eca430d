"""The documents that a search finds, by their totals or their issuers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal

from indexer.model.document import Passage
from store.catalog.records import Record
from store.errors import RefusedError
from store.index.base import FOREIGN_CURSOR, Match
from store.index.unit import Unit
from store.library import Library
from store.query.filter_values import category_key
from store.query.model import Kind, Sort
from store.search.all_words import BATCH, AllWordsSearch
from store.search.caching import cached
from store.search.hit import Group, Hit, Overview
from store.search.request import Request
from store.search.results import Results, all_document_ids, records_in_order

# Their records are read and sorted here, in about a second.
MOST_SORTED = 10_000
# Then an offset in the list. No engine's cursor is this short before its dash.
_CURSOR = "f-"


class SortedByFact:
    """Those that lack the fact come last. Among equals, the newest is first."""

    def __init__(
        self, library: Library, request: Request, found: Results, exact: AllWordsSearch
    ) -> None:
        self._library, self._request, self._found, self._exact = library, request, found, exact

    def page(self) -> tuple[list[Hit], str | None]:
        offset = re.fullmatch(f"{_CURSOR}([0-9]{{1,12}})", self._request.cursor or f"{_CURSOR}0")
        if not offset:
            raise RefusedError(FOREIGN_CURSOR)
        end = int(offset[1]) + self._request.limit
        return self._hits(self._ids[int(offset[1]) : end]), f"{_CURSOR}{end}" if self._ids[
            end:
        ] else None

    def all_hits(self) -> Iterator[Hit]:
        for start in range(0, len(self._ids), BATCH):
            yield from self._hits(self._ids[start : start + BATCH])

    def groups(self, skip: int, count: int, hits_in_each: int) -> tuple[list[Group], bool]:
        hits = self._hits(self._ids[skip : skip + count])
        return [Group(hit.record, 1, [hit]) for hit in hits], len(self._ids) > skip + count

    def document_ids(self, limit: int) -> list[str]:
        return self._ids[:limit]

    def overview(self) -> Overview:
        return self._found.overview()

    @property
    def total(self) -> int:
        return self._found.total

    @property
    def has_any_kind(self) -> bool:
        return self._found.has_any_kind

    @property
    @cached
    def _ids(self) -> list[str]:
        ids = all_document_ids(self._found, MOST_SORTED, f"sorted by {self._request.sort}")
        key = _by_total if self._request.sort is Sort.TOTAL else _by_issuer
        keys = {record.id: key(record) for record in records_in_order(self._library, ids)}
        return sorted(keys, key=keys.__getitem__)

    def _hits(self, ids: list[str]) -> list[Hit]:
        return self._exact.hits_of(Match(Unit(x, 0, Kind.DOCUMENT, 1, Passage()), 0.0) for x in ids)


def _by_total(record: Record) -> tuple[bool, Decimal | str]:
    total = record.fact("total")
    return not total, -Decimal(total.value if total else 0)


def _by_issuer(record: Record) -> tuple[bool, Decimal | str]:
    issuer = record.fact("issuer")
    return not issuer, category_key(issuer.value if issuer else "")
