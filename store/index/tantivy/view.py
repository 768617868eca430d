"""Searches one moment of the embedded index."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence, Set
from functools import cached_property, partial

import tantivy

from store.errors import RefusedError
from store.index.base import CURSOR, FOREIGN_CURSOR, Match, Matches
from store.index.tantivy.schema import (
    DOCUMENT_NUMBER,
    SORT_FIELDS,
    UNIT,
    WEIGHT,
    WEIGHT_SCALE,
    to_query,
)
from store.index.unit import Unit, decode
from store.query.model import ALL_CHUNKS, Field, Query, Sort, Term, TermSet, narrowed, one_of
from store.vectors import Vector

# Counts are exact while no segment has more values than this among the matches.
FACET_VALUES_IN_A_SEGMENT = 5000
# A document's units lie together, so only each segment's best are needed. Past this many among the
# matches, it is left to chance which of those with equal counts are shown.
DOCUMENTS_COUNTED = 200
# How many matches to look at for each document wanted, and how fast to widen the look.
LOOK_AHEAD = 16


# Gives the ids of the documents with some numbers.
Ids = Callable[[Collection[int]], dict[int, str]]
# As `VectorFile.nearest`.
VectorSearch = Callable[[Vector, Collection[int] | None, int], dict[str, float]]


def read_cursor(after: str) -> tuple[str, int]:
    if not re.fullmatch(CURSOR, after):
        raise RefusedError(FOREIGN_CURSOR)
    moment, offset = after.split("-")
    return moment, int(offset)


class TantivyView:
    """Within one moment the order is fixed, ties included, so an offset is an exact cursor."""

    def __init__(
        self, index: tantivy.Index, lacks: Set[str], moment: str, ids: Ids, vectors: VectorSearch
    ) -> None:
        self._compiled = partial(to_query, schema=index.schema, lacks=lacks)
        self._lacks = lacks
        self._vectors = vectors
        self._searcher = index.searcher()
        self._ids = ids
        self.moment = moment
        self.has_cursors = False

    def search(self, query: Query, sort: Sort, limit: int, after: str | None = None) -> Matches:
        offset = min(read_cursor(after)[1] if after else 0, self._searcher.num_docs)
        limit = min(limit, self._searcher.num_docs + 1)  # Tantivy sets memory aside for all of it
        result = self._top(self._compiled(query), sort, limit, offset)
        total, end = _total(result), offset + limit
        self.has_cursors |= end < total
        matches = list(self._load(result, sort))
        return Matches(total, matches, f"{self.moment}-{end}" if end < total else None)

    def scan(self, query: Query, sort: Sort) -> Iterator[Match]:
        return self._load(self._top(self._compiled(query), sort, max(1, self.count(query))), sort)

    def best_of_each(self, query: Query, ids: Sequence[str], limit: int) -> dict[str, list[Match]]:
        """In one search, as setting one up for every segment is most of its cost."""
        found: dict[str, list[Match]] = {each: [] for each in ids}
        while short := [each for each in ids if len(found[each]) < limit]:
            within = self._compiled(narrowed(query, one_of(Field.DOCUMENT, short)))
            result = self._top(within, Sort.RELEVANCE, len(short) * limit * LOOK_AHEAD)
            numbers = self._searcher.fast_field_values(DOCUMENT_NUMBER, [x for _, x in result.hits])
            found |= {each: [] for each in short}
            seen: Counter[object] = Counter()
            for number, (score, address) in zip(numbers, result.hits, strict=True):
                seen[number] += 1
                if seen[number] <= limit:
                    unit = self._unit(address)
                    found[unit.document_id].append(Match(unit, score / WEIGHT_SCALE))
            if _total(result) == len(result.hits):
                break
        return found

    def count(self, query: Query) -> int:
        request = {"count": {"value_count": {"field": DOCUMENT_NUMBER}}}  # spares the scoring
        return int(self._searcher.aggregate(self._compiled(query), request)["count"]["value"])

    def facets(self, query: Query, fields: Sequence[str], size: int) -> dict[str, dict[str, int]]:
        terms: dict[str, object] = {"size": size, "segment_size": FACET_VALUES_IN_A_SEGMENT}
        counted = [field for field in fields if field not in self._lacks]
        request = {str(field): {"terms": terms | {"field": str(field)}} for field in counted}
        if Field.DOCUMENT in fields:  # Tantivy would unpack all of the library's ids
            most = max(size, DOCUMENTS_COUNTED)
            by_number = {"field": DOCUMENT_NUMBER, "size": most, "segment_size": most}
            request[Field.DOCUMENT.value] = {"terms": by_number}
        answer = self._searcher.aggregate(self._compiled(query), request)
        counts = {
            field: {bucket["key"]: bucket["doc_count"] for bucket in answer[field]["buckets"]}
            for field in counted
        }
        if numbered := counts.get(Field.DOCUMENT):
            counts[Field.DOCUMENT] = {id_: numbered[n] for n, id_ in self._ids(numbered).items()}
        return {field: _commonest(counts.get(field, {}), size) for field in fields}

    def top_documents(self, query: Query, sort: Sort, limit: int) -> list[str]:
        compiled, depth = self._compiled(query), limit
        while True:
            depth = min(depth * LOOK_AHEAD, self._searcher.num_docs + 1)
            addresses = [address for _, address in self._top(compiled, sort, depth).hits]
            numbers = self._searcher.fast_field_values(DOCUMENT_NUMBER, addresses)
            best: dict[object, tantivy.DocAddress] = {}
            for number, address in zip(numbers, addresses, strict=True):
                best.setdefault(number, address)
            if len(best) >= limit or len(addresses) < depth:
                return [self._unit(address).document_id for address in list(best.values())[:limit]]

    def frequencies(self, terms: Sequence[Term], within: Query | None = None) -> list[int]:
        doc_freq = self._searcher.doc_freq
        counts = [0 if x.field in self._lacks else doc_freq(x.field, x.token) for x in terms]
        if within is None:
            return counts
        return [n and self.count(narrowed(x, within)) for x, n in zip(terms, counts, strict=True)]

    def nearest(self, vector: Vector, within: Query | None, limit: int) -> list[Match]:
        """The vectors are as they are now, so chunks that this moment lacks are dropped."""
        keys = None if within is None else self._places(narrowed(ALL_CHUNKS, within))
        if not (cosines := self._vectors(vector, keys, limit)):
            return []
        query = narrowed(TermSet(Field.CHUNK, tuple(cosines)), ALL_CHUNKS)
        found = self._load(self._top(self._compiled(query), Sort.PLACE, len(cosines)), Sort.PLACE)
        matches = [Match(unit, cosines[unit.chunk_key or ""]) for unit, _ in found]
        return sorted(matches, key=lambda match: -match.score)

    def _places(self, query: Query) -> list[int]:
        """Sorted by a field, Tantivy gives its value in place of the score."""
        found = self._top(self._compiled(query), Sort.PLACE, max(1, self.count(query)))
        return [int(place) for place, _ in found.hits]

    def languages(self) -> list[str]:
        return self._languages

    @cached_property
    def _languages(self) -> list[str]:
        return [code for code, _ in self._searcher.terms_with_prefix(Field.LANGUAGE, "")]

    def _top(
        self, query: tantivy.Query, sort: Sort, limit: int, offset: int = 0
    ) -> tantivy.SearchResult:
        if sort is Sort.RELEVANCE:
            return self._searcher.search(query, limit, offset=offset, weight_by_field=WEIGHT)
        return self._searcher.search(
            query, limit, offset=offset, order_by_field=SORT_FIELDS[sort], order=tantivy.Order.Asc
        )

    def _load(self, result: tantivy.SearchResult, sort: Sort) -> Iterator[Match]:
        for score, address in result.hits:
            yield Match(
                self._unit(address), score / WEIGHT_SCALE if sort is Sort.RELEVANCE else 0.0
            )

    def _unit(self, address: tantivy.DocAddress) -> Unit:
        return decode(self._searcher.doc(address)[UNIT][0])


def _total(result: tantivy.SearchResult) -> int:
    return int(result.count)  # type: ignore[attr-defined]  # missing from Tantivy's stubs


def _commonest(counts: dict[str, int], size: int) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))[:size])
