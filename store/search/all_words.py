"""`match=all`: what has every word, on one moment of the index."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import islice

from store.catalog.records import Record
from store.errors import RefusedError
from store.fields import FACETS, facet_query, grouped_counts
from store.index.base import Match
from store.index.unit import Unit
from store.library import Library
from store.query.highlight import Highlighter
from store.query.matching import Clause
from store.query.model import (
    CHUNK_KIND,
    COPY_KIND,
    PARAGRAPH_KIND,
    PASSAGE_KINDS,
    AllOf,
    AnyOf,
    Between,
    Field,
    Kind,
    Query,
    Sort,
    Term,
    narrowed,
    one_of,
)
from store.query.plan import Plan
from store.search.caching import cached
from store.search.hit import Group, Hit, Overview
from store.search.passage_window import passage_window
from store.search.request import MatchMode, Request
from store.search.spelling import spelling_suggestions

FACET_SIZE = 50
MOST_YEARS = 1000
BEST_PASSAGES = 3
# This many words are taken for a remembered passage, which may run over a full stop. Fewer, like
# `miller invoice 2019`, describe a document.
WORDS_OF_A_PASSAGE = 4
# Hits are matched with their documents' records this many at a time.
BATCH = 200
TRY_BEST = "Nothing has every word. With match=best, a hit may lack some, or say it in other words."

_PASSAGES = one_of(Field.KIND, PASSAGE_KINDS)


class AllWordsSearch:
    def __init__(self, library: Library, request: Request) -> None:
        self._library = library
        self._request = request
        self.view = library.view(request.cursor)
        self.plan = self._plan_within_limits(request.query)
        self.chosen = [facet_query(*each) for each in request.chosen.items() if each[1]]
        # With nothing typed, a kind or a facet lists what it holds.
        blank = not request.query.strip() and (request.kinds or self.chosen or request.like)
        if self.plan.is_empty and not blank:
            self.chosen = [AnyOf()]

    def page(self) -> tuple[list[Hit], str | None]:
        """The hits that the request asks for, and the cursor of those after them."""
        request = self._request
        best = partial(self.view.search, sort=self._sort, limit=request.limit, after=request.cursor)
        # Only the counts settle the query, but it is nearly always this one, so both run at once.
        likely = self._of_single_units(request.kinds) if request.kinds else self._of_passages
        with ThreadPoolExecutor(1) as pool:
            early = pool.submit(best, likely)
            found = early.result() if self._query == likely else best(self._query)
        return self.hits_of(found.matches), found.after

    def all_hits(self) -> Iterator[Hit]:
        matches = self.view.scan(self._query, self._sort)
        while batch := list(islice(matches, BATCH)):
            yield from self.hits_of(batch)

    def groups(self, skip: int, count: int, hits_in_each: int) -> tuple[list[Group], bool]:
        """Documents in order, each with its best hits, and whether more follow."""
        top_documents = self.view.top_documents(self._query, self._sort, skip + count + 1)[skip:]
        order = Sort.RELEVANCE if self.plan.clauses else Sort.PLACE
        groups = []
        for document_id in top_documents[:count]:
            found = self.view.search(_within(self._query, document_id), order, hits_in_each)
            if hits := self.hits_of(found.matches):
                groups.append(Group(hits[0].record, found.total, hits))
        return groups, len(top_documents) > count

    def document_ids(self, limit: int) -> list[str]:
        return self.view.top_documents(self._query, self._sort, limit)

    def hits_within(self, document_id: str, *also: Query) -> Iterator[Hit]:
        """In reading order. Where no passage has all the words, those that have any."""
        query = _within(self._of_kinds(PASSAGE_KINDS), document_id)
        if not self.view.count(query):
            query = _within(narrowed(self.plan.any_word(self.plan.clauses), _PASSAGES), document_id)
        record = self._library.record(document_id)
        for match in self.view.scan(narrowed(query, *also), Sort.PLACE):
            yield self._hit(match, record)

    def best_hits(self, kinds: Sequence[Kind], limit: int) -> list[Hit]:
        """Of those kinds, whatever the request's kinds and order."""
        if not any(self.kind_counts[kind] for kind in kinds):
            return []
        return self.hits_of(self.view.search(self._of_kinds(kinds), Sort.RELEVANCE, limit).matches)

    def document_hits(self, limit: int) -> list[Hit]:
        """Without their best passages, which `hits_of` adds at the cost of a few searches each."""
        query = narrowed(self.plan.documents, *self.chosen)
        matches = self.view.search(query, Sort.RELEVANCE, limit).matches
        records = self._library.catalog.records({unit.document_id for unit, _ in matches})
        return [
            Hit(unit, score, records[unit.document_id], self.plan.typed, self.highlighter)
            for unit, score in matches
            if unit.document_id in records
        ]

    @property
    def highlighter(self) -> Highlighter:
        return self.plan.highlighter

    @property
    def has_any_kind(self) -> bool:
        return any(self.kind_counts.values())

    @property
    def total(self) -> int:
        return sum(self.kind_counts[kind] for kind in self._kinds)

    def overview(self) -> Overview:
        needs_all = self._request.match == MatchMode.ALL
        if self._query == self._of_passages:
            facets = {field: self._passage_facets[field] for field in FACETS}
        else:
            facets = self.view.facets(self._query, list(FACETS), FACET_SIZE)
        if len(facets[Field.YEAR]) == FACET_SIZE:  # a timeline needs the rare ones too
            facets |= self.view.facets(self._query, [Field.YEAR], MOST_YEARS)
        facets = {field: grouped_counts(field, counts) for field, counts in facets.items()}
        return Overview(
            total=self.total,
            facets={Field.KIND: self.kind_counts, **facets},
            document_names=self._library.catalog.names(facets[Field.DOCUMENT]),
            fell_back=self._falls_back,
            suggestion=None if self.total else self.suggestion(),
            hint=TRY_BEST if needs_all and self.plan.clauses and not self.total else None,
        )

    @property
    def _sort(self) -> Sort:
        """Without words, nothing is more relevant than anything else."""
        unranked = self._request.sort is Sort.RELEVANCE and not self.plan.clauses
        return Sort.PLACE if unranked else self._request.sort

    @property
    @cached
    def _single_counts(self) -> dict[str, int]:
        counts = self._passage_facets[Field.KIND]
        documents = self.view.count(narrowed(self.plan.documents, *self.chosen))
        return {k.value: documents if k is Kind.DOCUMENT else counts.get(k, 0) for k in Kind}

    @property
    @cached
    def _passage_facets(self) -> dict[str, dict[str, int]]:
        """All in one pass, as nearly every search is for passages."""
        return self.view.facets(self._of_passages, (Field.KIND, *FACETS), FACET_SIZE)

    @property
    @cached
    def _of_passages(self) -> Query:
        return self._of_single_units(PASSAGE_KINDS)

    def _of_single_units(self, kinds: Sequence[Kind]) -> Query:
        query = narrowed(self.plan.query, *self.chosen)
        if Kind.SENTENCE not in kinds:
            return narrowed(query, one_of(Field.KIND, kinds))
        # Most units are sentences, so it is far quicker to rule out the others.
        others: list[str] = [kind for kind in Kind if kind not in kinds]
        others.append(COPY_KIND)
        others += [] if self.plan.clauses else [PARAGRAPH_KIND, CHUNK_KIND]  # no word finds those
        return AllOf((query,), tuple(Term(Field.KIND, kind) for kind in others))

    @property
    def kind_counts(self) -> dict[str, int]:
        counts = self._single_counts
        return counts | {Kind.SENTENCE.value: counts[Kind.SENTENCE] + self._window_count}

    @property
    def _of_paragraphs(self) -> Query:
        return narrowed(self.plan.in_one_paragraph, *self.chosen)

    @property
    @cached
    def _window_count(self) -> int:
        """Where no single passage has all the words, how many paragraphs do."""
        words = sum(len(clause.text.split()) for clause in self.plan.clauses)
        if words < WORDS_OF_A_PASSAGE or any(self._single_counts[kind] for kind in PASSAGE_KINDS):
            return 0
        return self.view.count(self._of_paragraphs)

    @property
    def _falls_back(self) -> bool:
        if self._request.kinds or self.plan.mentions_kind:
            return False
        counts = self.kind_counts
        return counts[Kind.DOCUMENT] > 0 and not any(counts[kind] for kind in PASSAGE_KINDS)

    @property
    @cached
    def _kinds(self) -> tuple[Kind, ...]:
        if self._falls_back:
            return (Kind.DOCUMENT,)
        return self._request.kinds or (
            tuple(Kind) if self.plan.asks_for_documents else PASSAGE_KINDS
        )

    @property
    @cached
    def _query(self) -> Query:
        return self._of_kinds(self._kinds)

    def _of_kinds(self, kinds: Sequence[Kind]) -> Query:
        query = self._of_single_units(kinds)
        if self._window_count and Kind.SENTENCE in kinds:
            return AnyOf((query, self._of_paragraphs))
        return query

    def _plan_within_limits(self, typed: str) -> Plan:
        settings = self._library.settings
        if len(typed) > settings.max_query_length:
            raise RefusedError(
                f"The query has {len(typed):,} characters, and the limit is "
                f"{settings.max_query_length:,}. Shorten it, or raise PAGEHOUND_MAX_QUERY_LENGTH."
            )
        plan = Plan(typed, self.view.languages(), lambda rows: self.view.count(rows) > 0)
        if plan.terms > settings.max_query_terms:
            raise RefusedError(
                f"The query has {plan.terms:,} words, and the limit is "
                f"{settings.max_query_terms:,}. Shorten it, or raise PAGEHOUND_MAX_QUERY_TERMS."
            )
        return plan

    def hits_of(self, matches: Iterable[Match]) -> list[Hit]:
        """Leaves out what was removed since this moment of the index."""
        matches = list(matches)
        records = self._library.catalog.records({unit.document_id for unit, _ in matches})
        matches = [each for each in matches if each.unit.document_id in records]
        whole = {
            x.document_id: records[x.document_id] for x, _ in matches if x.kind is Kind.DOCUMENT
        }
        passages = self._best_passages(whole)
        hits = (self._hit(each, records[each.unit.document_id]) for each in matches)
        return [
            replace(x, passages=passages[x.record.id]) if x.unit.kind is Kind.DOCUMENT else x
            for x in hits
        ]

    def _hit(self, match: Match, record: Record) -> Hit:
        unit = self._window(match.unit, record) if match.unit.is_paragraph else match.unit
        return Hit(unit, match.score, record, self.plan.typed, self.plan.highlighter)

    def _window(self, paragraph: Unit, record: Record) -> Unit:
        index = paragraph.details.index
        query = narrowed(Term(Field.KIND, Kind.SENTENCE), Between(Field.PARAGRAPH, index, index))
        sentences = [unit for unit, _ in self.view.scan(_within(query, record.id), Sort.PLACE)]
        highlighters = (self.plan.highlighter_of([clause]) for clause in self.plan.clauses)
        return passage_window(
            sentences, (partial(x.spans, language=record.language) for x in highlighters)
        )

    def _best_passages(self, records: dict[str, Record]) -> dict[str, tuple[Hit, ...]]:
        """For each document, first those that between them show every word, then the next best."""
        covering: dict[str, list[Hit]] = defaultdict(list)
        spare: dict[str, list[Hit]] = defaultdict(list)
        lacking = {tuple(self.plan.clauses): list(records)} if self.plan.clauses and records else {}
        for _ in range(BEST_PASSAGES):
            asked, lacking = lacking, defaultdict(list)
            for missing, ids in asked.items():
                query = narrowed(self.plan.any_word(missing), _PASSAGES)
                for each, matches in self.view.best_of_each(query, ids, BEST_PASSAGES).items():
                    hits = [self._hit(match, records[each]) for match in matches]
                    covering[each] += hits[:1]
                    spare[each] += hits[1:]
                    still = tuple(x for x in missing if hits and not self._shows(hits[0], x))
                    if 0 < len(still) < len(missing):
                        lacking[still].append(each)
        distinct = {x: {y.unit.number: y for y in covering[x] + spare[x]} for x in records}
        return {each: tuple(hits.values())[:BEST_PASSAGES] for each, hits in distinct.items()}

    def _shows(self, hit: Hit, clause: Clause) -> bool:
        text = f"{hit.text} {hit.unit.aside.text}"
        return bool(self.plan.highlighter_of([clause]).spans(text, hit.record.language))

    def suggestion(self) -> str | None:
        """Only a spelling that has hits is offered."""
        for typed in spelling_suggestions(self.plan, self.view):
            if (
                len(typed) <= self._library.settings.max_query_length
                and AllWordsSearch(
                    self._library, replace(self._request, query=typed, cursor=None)
                ).total
            ):
                return typed
        return None


def _within(query: Query, document_id: str) -> Query:
    return narrowed(query, Term(Field.DOCUMENT, document_id))
