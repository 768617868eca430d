"""One search, by whichever way of matching its request asks for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from store.library import Library
from store.query.highlight import Highlighter
from store.query.model import BY_FACTS, Kind, Query, Sort
from store.search.all_words import AllWordsSearch
from store.search.hit import Group, Hit, Overview
from store.search.request import MatchMode, Request
from store.search.results import Results, all_document_ids
from store.search.sorted_by_fact import SortedByFact


class Search:
    def __init__(self, library: Library, request: Request) -> None:
        self._library = library
        self._results: Results
        asked = request
        if asked.sort in BY_FACTS:
            request = replace(asked, kinds=(Kind.DOCUMENT,), sort=Sort.DATE, cursor=None)
        if request.match == MatchMode.ALL and not request.like:
            self._results = self._all_words = AllWordsSearch(library, request)
        else:
            from store.search.best.results import best_results

            self._all_words, self._results = best_results(library, request)
        if asked.sort in BY_FACTS:
            self._results = SortedByFact(library, asked, self._results, self._all_words)

    def page(self) -> tuple[list[Hit], str | None]:
        """The hits that the request asks for, and the cursor of those after them."""
        return self._results.page()

    def all_hits(self) -> Iterator[Hit]:
        return self._results.all_hits()

    def groups(self, skip: int, count: int, hits_in_each: int) -> tuple[list[Group], bool]:
        """Documents in order, each with its best hits, and whether more follow."""
        return self._results.groups(skip, count, hits_in_each)

    def document_ids(self, most: int, purpose: str) -> list[str]:
        """Of all that have a hit, in order. Refuses a search that finds more than `most`."""
        return all_document_ids(self._results, most, purpose)

    def hits_within(self, document_id: str, *also: Query) -> Iterator[Hit]:
        """In reading order. Where no passage has all the words, those that have any."""
        return self._all_words.hits_within(document_id, *also)

    def passage(self, document_id: str, first: int, last: int) -> Hit | None:
        """A hit of `match=best` again, by the numbers of its first and last unit."""
        from store.search.best.ranked_search import RankedSearch

        ranked = RankedSearch(self._library, self._all_words, like=None)
        return ranked.passage(self._library.record(document_id), first, last)

    def overview(self) -> Overview:
        return self._results.overview()

    @property
    def highlighter(self) -> Highlighter:
        return self._all_words.highlighter

    @property
    def has_any_kind(self) -> bool:
        return self._results.has_any_kind

    @property
    def total(self) -> int:
        return self._results.total
