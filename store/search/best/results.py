"""Puts the hits of `match=best` in order, and pages, groups and counts them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from indexer.model.document import Passage, Role
from store.categories.assignment import CategoryAssignment
from store.errors import RefusedError
from store.fields import FACETS, FIELDS, EntryContext, grouped_counts
from store.index.base import FOREIGN_CURSOR, Match
from store.index.unit import Unit
from store.library import Library
from store.query.model import ALL_CHUNKS, PASSAGE_KINDS, Field, Kind, Sort
from store.search.all_words import BEST_PASSAGES, FACET_SIZE, AllWordsSearch
from store.search.best.ranked_search import RankedSearch
from store.search.caching import cached
from store.search.hit import Group, Hit, Matched, Overview
from store.search.request import Request

# With this many hits that have every word, nobody would read on to those that lack some.
ENOUGH_EXACT = 100
# Of the documents that have every word, but in no one passage.
MOST_DOCUMENTS = 20

# Running heads, and earlier mail that a reply quotes.
_RANKED_LAST = (Role.FURNITURE, Role.QUOTED)
# An offset in the list. No engine's cursor is this short before its dash.
_CURSOR = "b-"


def best_results(
    library: Library, request: Request
) -> tuple[AllWordsSearch, AllWordsSearch | BestResults]:
    """The search for every word; and that again, where there is nothing to add to it."""
    is_ours = (request.cursor or _CURSOR).startswith(_CURSOR)
    exact = AllWordsSearch(library, replace(request, cursor=None) if is_ours else request)
    has_words = is_ours and exact.plan.clauses and not exact.plan.asks_for_documents
    if request.like or (has_words and not _has_enough(exact, request.kinds) and _has_chunks(exact)):
        ranked = RankedSearch(library, exact, request.like)
        if request.like or ranked.has_terms:
            return exact, BestResults(request, exact, ranked)
    if request.cursor and is_ours:  # the exact search would begin again from its first hit
        raise RefusedError(FOREIGN_CURSOR)
    return exact, exact


def _has_chunks(exact: AllWordsSearch) -> bool:
    """An index of format 2 has none, and is searched until the new one is built."""
    return any(exact.view.frequencies([ALL_CHUNKS]))


def _has_enough(exact: AllWordsSearch, kinds: Sequence[Kind]) -> bool:
    return sum(exact.kind_counts[kind] for kind in kinds or PASSAGE_KINDS) >= ENOUGH_EXACT


class BestResults:
    def __init__(self, request: Request, exact: AllWordsSearch, ranked: RankedSearch) -> None:
        self._request, self._exact, self._ranked = request, exact, ranked

    def page(self) -> tuple[list[Hit], str | None]:
        offset = (self._request.cursor or f"{_CURSOR}0").removeprefix(_CURSOR)
        if not re.fullmatch("[0-9]{1,12}", offset):
            raise RefusedError(FOREIGN_CURSOR)
        start, end = int(offset), int(offset) + self._request.limit
        hits = [self._with_passages(hit) for hit in self._hits[start:end]]
        return hits, f"{_CURSOR}{end}" if end < self.total else None

    def all_hits(self) -> Iterator[Hit]:
        return map(self._with_passages, self._hits)

    def groups(self, skip: int, count: int, hits_in_each: int) -> tuple[list[Group], bool]:
        by_document = list(_by_document(self._hits).values())
        groups = [
            Group(hits[0].record, len(hits), list(map(self._with_passages, hits[:hits_in_each])))
            for hits in by_document[skip : skip + count]
        ]
        return groups, len(by_document) > skip + count

    def document_ids(self, limit: int) -> list[str]:
        return list(_by_document(self._hits))[:limit]

    @property
    def total(self) -> int:
        return len(self._hits)

    @property
    def has_any_kind(self) -> bool:
        return any(self._kind_counts().values())

    def overview(self) -> Overview:
        counts: dict[str, Counter[str]] = {field: Counter() for field in FACETS}
        for hit, field in product(self._hits, (x for x in FIELDS if x.facet)):
            if field.of_document:
                counts[field.name].update(map(str, field.of_document(hit.record)))
            elif field.of_entry:
                counts[field.name].update(map(str, field.of_entry(_context(hit))))
        facets = {
            field: grouped_counts(field, dict(each.most_common(FACET_SIZE)))
            for field, each in counts.items()
        }
        names = {hit.record.id: hit.record.name for hit in self._hits}
        return Overview(
            total=self.total,
            facets={Field.KIND: self._kind_counts(), **facets},
            document_names={each: names[each] for each in facets[Field.DOCUMENT]},
            suggestion=None if self.total else self._exact.suggestion(),
            hint=self._ranked.hint,
        )

    def _kind_counts(self) -> dict[str, int]:
        """As with no kind chosen, except for a chosen kind, which is searched deeper."""
        if not self._request.like and _has_enough(self._exact, ()):
            counts = Counter(self._exact.kind_counts)
        else:
            counts = Counter(hit.unit.kind.value for hit in self._mixed)
            counts[Kind.DOCUMENT] = len(self._documents)
        chosen = Counter(hit.unit.kind.value for hit in self._hits)
        return {x.value: (chosen if x in self._request.kinds else counts)[x] for x in Kind}

    @property
    @cached
    def _hits(self) -> list[Hit]:
        kinds = self._request.kinds
        passages = [kind for kind in kinds if kind is not Kind.DOCUMENT]
        hits = self._of_kinds(passages) if passages else [] if kinds else self._mixed
        hits = _with_falling_scores(hits + (self._documents if Kind.DOCUMENT in kinds else []))
        if self._request.sort is Sort.RELEVANCE:
            return hits
        by_date = self._request.sort is Sort.DATE
        hits.sort(
            key=lambda x: (-x.record.day.toordinal() * by_date, x.record.number, x.unit.number)
        )
        return [replace(hit, score=0.0) for hit in hits]

    @property
    @cached
    def _mixed(self) -> list[Hit]:
        return self._of_kinds(())

    def _of_kinds(self, kinds: Sequence[Kind]) -> list[Hit]:
        if self._request.like:
            return self._ranked.hits(kinds, ())
        exact = self._exact.best_hits(kinds or PASSAGE_KINDS, ENOUGH_EXACT)
        if len(exact) >= ENOUGH_EXACT:
            return exact
        others = self._ranked.hits(kinds, exact)
        last = [hit for hit in exact + others if hit.unit.details.role in _RANKED_LAST]
        first, others = (
            [hit for hit in each if hit.unit.details.role not in _RANKED_LAST]
            for each in (exact, others)
        )
        if self._ranked.is_short:
            first += [hit for hit in others if hit.matched is Matched.ALL]
            others = [hit for hit in others if hit.matched is not Matched.ALL]
            if not (kinds or self._exact.plan.mentions_kind):
                shown = {hit.record.id for hit in first + exact}
                whole = [hit for hit in self._whole_documents if hit.record.id not in shown]
                first += whole[:MOST_DOCUMENTS]
        return first + others + last

    @property
    @cached
    def _whole_documents(self) -> list[Hit]:
        """Those that have every word somewhere."""
        if self._request.like or not self._exact.kind_counts[Kind.DOCUMENT]:
            return []
        return self._exact.document_hits(ENOUGH_EXACT + MOST_DOCUMENTS)

    @property
    @cached
    def _documents(self) -> list[Hit]:
        """Then those of the other hits, each as good as its best."""
        whole = {hit.record.id: hit for hit in self._whole_documents}
        others = _by_document(self._mixed)
        for document_id in self._ranked.without_excluded_words(list(others)):
            hits = others[document_id]
            unit, best = Unit(document_id, 0, Kind.DOCUMENT, 1, Passage()), hits[:BEST_PASSAGES]
            whole.setdefault(document_id, replace(hits[0], unit=unit, passages=tuple(best)))
        return list(whole.values())

    def _with_passages(self, hit: Hit) -> Hit:
        """A document's cost a few searches, so they are found only for those that are shown."""
        if hit.unit.kind is not Kind.DOCUMENT or hit.passages:
            return hit
        return next(iter(self._exact.hits_of([Match(hit.unit, hit.score)])), hit)


def _by_document(hits: Sequence[Hit]) -> dict[str, list[Hit]]:
    grouped = defaultdict(list)
    for hit in hits:
        grouped[hit.record.id].append(hit)
    return grouped


def _with_falling_scores(hits: list[Hit]) -> list[Hit]:
    """The parts of the list are scored on different scales."""
    falling: list[Hit] = []
    for hit in hits:
        is_higher = falling and hit.score > falling[-1].score
        falling.append(replace(hit, score=falling[-1].score) if is_higher else hit)
    return falling


def _context(hit: Hit) -> EntryContext:
    assignment, pages = CategoryAssignment(hit.record), hit.unit.pages
    is_whole = hit.unit.kind is Kind.DOCUMENT
    categories = assignment.everywhere() if is_whole else assignment.on_pages(pages)
    return EntryContext(hit.unit, pages, categories)
