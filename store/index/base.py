"""What every index does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from store.catalog.records import OutboxItem
from store.index.entries import IndexEntry
from store.index.erasure import PendingErasure
from store.index.unit import Unit
from store.query.model import Query, Sort, Term
from store.vectors import Vector

# A moment of the index, and a place in its results.
CURSOR = "[0-9a-f]+-[0-9]{1,12}"
FOREIGN_CURSOR = "This cursor is not one that a search gave. Start again without it."


class Match(NamedTuple):
    unit: Unit
    score: float  # 0 unless sorted by relevance


class Matches(NamedTuple):
    total: int
    matches: list[Match]
    after: str | None  # where the next page begins, in the engine's own terms


class IndexWriter(Protocol):
    def share(self, items: Sequence[OutboxItem], are_last: bool) -> Iterator[OutboxItem]:
        """Those of a batch that are this writer's. From here on, others may write the rest."""

    def replace(self, document_id: str, entries: Iterable[IndexEntry]) -> int:
        """Returns how many were passages. No entries remove the document."""

    def start_rebuild(self, generation: str) -> None:
        """Begins an empty index of this name. The engine may go on searching the old one."""

    def finish_rebuild(self) -> None:
        """The new index, if there is one, now has every document, and is to be searched."""

    def commit(self) -> None:
        """Makes the changes searchable, as the end of the block does, but keeps the lock."""

    def refused(self) -> Mapping[str, str]:
        """After a commit: the documents that the engine would not take whole, and why."""


class IndexView(Protocol):
    """The index at one moment, so that the parts of an answer agree."""

    def search(self, query: Query, sort: Sort, limit: int, after: str | None = None) -> Matches:
        """Raises RefusedError for an `after` that it did not give."""

    def scan(self, query: Query, sort: Sort) -> Iterator[Match]:
        """Every match, without holding them all."""

    def best_of_each(self, query: Query, ids: Sequence[str], limit: int) -> dict[str, list[Match]]:
        """The most relevant matches in each of those documents."""

    def count(self, query: Query) -> int: ...

    def facets(self, query: Query, fields: Sequence[str], size: int) -> dict[str, dict[str, int]]:
        """The commonest values of each field, commonest first."""

    def top_documents(self, query: Query, sort: Sort, limit: int) -> list[str]:
        """The ids of the documents whose matches come first, in that order."""

    def frequencies(self, terms: Sequence[Term], within: Query | None = None) -> list[int]:
        """How many entries have each. Some that were deleted may still count."""

    def nearest(self, vector: Vector, within: Query | None, limit: int) -> list[Match]:
        """The chunks whose vectors, of the same model, are nearest. The score is the cosine."""

    def languages(self) -> list[str]: ...


class Index(Protocol):
    def describe(self) -> str:
        """What and where it is, without secrets."""

    def generation(self) -> str | None:
        """As `start_rebuild` was last given. None if the index is missing or of an older format."""

    def is_rebuilding(self) -> bool:
        """Whether a new index waits for `finish_rebuild`."""

    def view(self, after: str | None = None) -> IndexView:
        """With `after`, the view that gave it, if that can still be had."""

    def writing(self, seconds: float | None) -> AbstractContextManager[IndexWriter | None]:
        """Holds the write lock, or gives None if that is not free within `seconds`.

        What was written is searchable, in every process, once the block has ended.
        """

    def pending_erasure(self) -> PendingErasure | None:
        """None if there is nothing of removed documents for `erase` to take out of its files."""

    def erase(self, seconds: float | None) -> bool:
        """Erases some of that. Returns whether the write lock was free within `seconds`."""
