"""A view of the index that has only the entries in some folders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from store.index.access import DIFFERING_COPIES, FolderScope
from store.index.base import IndexView, Match, Matches
from store.query.model import AllOf, Field, Query, Sort, Term, narrowed
from store.vectors import Vector

# Some of the commonest values may be other people's folders, and several may be one label.
FOLDER_VALUES_FACTOR = 10


class ScopedView:
    def __init__(self, view: IndexView, scope: FolderScope) -> None:
        self._view, self._scope = view, scope

    def _scoped(self, query: Query) -> Query:
        """In most libraries no copies differ, which spares much."""
        return (
            self._scope.query(query)
            if self._copies_differ
            else narrowed(query, self._scope.readable)
        )

    @cached_property
    def _copies_differ(self) -> bool:
        return any(self._view.frequencies([DIFFERING_COPIES]))

    def search(self, query: Query, sort: Sort, limit: int, after: str | None = None) -> Matches:
        return self._view.search(self._scoped(query), sort, limit, after)

    def scan(self, query: Query, sort: Sort) -> Iterator[Match]:
        return self._view.scan(self._scoped(query), sort)

    def best_of_each(self, query: Query, ids: Sequence[str], limit: int) -> dict[str, list[Match]]:
        return self._view.best_of_each(self._scoped(query), ids, limit)

    def count(self, query: Query) -> int:
        return self._view.count(self._scoped(query))

    def facets(self, query: Query, fields: Sequence[str], size: int) -> dict[str, dict[str, int]]:
        scoped = self._scoped(query)
        asked = [Field.COPY_FOLDER if each == Field.FOLDER else each for each in fields]
        counts = self._view.facets(scoped, asked, size)
        if (values := counts.pop(Field.COPY_FOLDER, None)) is not None:
            if len(self._scope.folder_counts(values)) < len(values) == size:
                more = self._view.facets(scoped, [Field.COPY_FOLDER], size * FOLDER_VALUES_FACTOR)
                values = more[Field.COPY_FOLDER]
            counts[Field.FOLDER] = dict(islice(self._scope.folder_counts(values).items(), size))
        return counts

    def top_documents(self, query: Query, sort: Sort, limit: int) -> list[str]:
        return self._view.top_documents(self._scoped(query), sort, limit)

    def frequencies(self, terms: Sequence[Term], within: Query | None = None) -> list[int]:
        return self._view.frequencies(
            terms, self._scoped(within) if within else self._scope.readable
        )

    def nearest(self, vector: Vector, within: Query | None, limit: int) -> list[Match]:
        return self._view.nearest(vector, self._scoped(within or AllOf()), limit)

    def languages(self) -> list[str]:
        """The whole library's. They choose the stemmers, which match only their own documents."""
        return self._view.languages()
