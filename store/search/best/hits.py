"""Picks what to show of a chunk, and says which of the typed words that lacks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, groupby

from indexer.model.document import Role
from store.catalog.records import Record
from store.index.base import IndexView
from store.index.chunks import title_text
from store.index.unit import Unit
from store.query.analyzer import GAP, streams
from store.query.highlight import Highlighter, is_found
from store.query.matching import Clause
from store.query.model import (
    CHUNK_KIND,
    OWN,
    AllOf,
    Field,
    Kind,
    Query,
    Sort,
    Term,
    TermSet,
    positive_leaves,
)
from store.query.plan import Plan
from store.search.best.constraints import Constraints
from store.search.best.ranking import Candidate
from store.search.best.terms import QueryTerm, Terms, bag_of
from store.search.hit import Hit, Matched, MissingWord
from store.search.passage_window import as_one_unit

# Of one chunk, where several are equally good.
MOST_ROWS = 3
# Bounds the search for a window where a chunk is a list of many short lines.
MOST_SENTENCES = 12


def members(view: IndexView, chunks: Sequence[Unit], among: Query | None) -> dict[str, list[Unit]]:
    """By chunk, in reading order, the units that pass the query's constraints."""
    keys = TermSet(Field.CHUNK, tuple(each.chunk_key or "" for each in chunks))
    query = AllOf((keys, *([among] if among else [])), (Term(Field.KIND, CHUNK_KIND),))
    found = defaultdict(list)
    for unit, _ in view.scan(query, Sort.PLACE) if chunks else ():
        found[unit.chunk_key or ""].append(unit)
    return found


class HitMaker:
    def __init__(self, plan: Plan, constraints: Constraints, terms: Terms, is_short: bool) -> None:
        self._plan = plan
        self._optional = constraints.optional
        self._terms = terms
        self._is_short = is_short
        typed = [word for group in self._optional for word in group if word in terms.mattering]
        self._near = {x: [Clause(text, 0) for text in terms.near_spellings(x)] for x in typed}
        pieces = [Clause(x.text, 0) for x in terms.all if not x.is_code] if typed else []
        lit = [*constraints.required, *typed, *pieces, *(y for x in self._near.values() for y in x)]
        self.highlighter = Highlighter(
            leaf for word in lit for leaf in positive_leaves(plan.in_scope(word, OWN))
        )
        self._has_required = bool(constraints.required)

    def hits(
        self,
        candidate: Candidate,
        units: list[Unit],
        by_meaning: Callable[[Candidate, list[Unit]], Unit | None],
    ) -> Iterator[Hit]:
        """`by_meaning` is asked for the row of a table in which no row has any of the words."""
        terms = [term for term in self._terms.all if term.is_present]
        bags = [bag_of(unit.passage.text, candidate.record.language) for unit in units]
        has = [{at for at, term in enumerate(terms) if term.count(bag)} for bag in bags]
        if candidate.chunk.kind is Kind.SENTENCE:
            window = self._window(units, has, terms)
            yield self._hit(candidate, as_one_unit(window), window[-1].number)
            return
        weights = [sum(terms[at].weight for at in each) for each in has]
        best = [x for x, weight in zip(units, weights, strict=True) if weight == max(weights) > 0]
        for unit in best[:MOST_ROWS] or [by_meaning(candidate, units) or units[0]]:
            yield self._hit(candidate, unit, unit.number)

    def _window(self, units: list[Unit], has: list[set[int]], terms: list[QueryTerm]) -> list[Unit]:
        """The fewest sentences in a row that have the most; for a question, with neighbours."""
        body = [
            at for at, x in enumerate(units) if x.details.role not in (Role.TITLE, Role.HEADING)
        ]
        if not body or (self._is_short and any(has) and not any(has[at] for at in body)):
            body = [max(range(len(units)), key=lambda at: len(has[at]))]
        runs = [[at for _, at in run] for _, run in groupby(enumerate(body), _run_of(units))]

        def worth(span: tuple[list[int], int, int]) -> tuple[float, int]:
            run, first, last = span
            found = set().union(*(has[at] for at in run[first : last + 1]))
            return sum(terms[at].weight for at in sorted(found)), (
                first - last if found else last - first
            )

        spans = (
            (run, first, last)
            for run in runs
            for first, last in combinations_with_replacement(range(len(run)), 2)
            if last - first < MOST_SENTENCES
        )
        run, first, last = max(spans, key=worth)
        margin = 0 if self._is_short else 1
        return [units[at] for at in run[max(0, first - margin) : last + margin + 1]]

    def _hit(self, candidate: Candidate, unit: Unit, last: int) -> Hit:
        missing, has_a_word = self._missing(unit, candidate.record)
        some = Matched.SOME if has_a_word or self._has_required else Matched.MEANING
        return Hit(
            unit,
            candidate.score,
            candidate.record,
            self._plan.typed,
            self.highlighter,
            matched=some if missing or not self._optional else Matched.ALL,
            missing=missing,
            through=last,
        )

    def _missing(self, unit: Unit, record: Record) -> tuple[tuple[MissingWord, ...], bool]:
        """And whether it has any word that matters. Its heading, caption and title count."""
        about = unit.details
        context = about.section, about.caption, about.notes, *about.columns, *about.cited_by
        whole = GAP.join(filter(None, (unit.passage.text, *context, title_text(record))))
        text = streams(whole, record.language)

        def has(word: Clause) -> bool:
            return is_found(self._plan.in_scope(word, OWN), text)

        missing = []
        for group in (each for each in self._optional if not any(map(has, each))):
            is_near = any(has(near) for word in group for near in self._near.get(word, ()))
            missing += [
                MissingWord(x.text, x.start, x in self._near and not is_near) for x in group
            ]
        bag = bag_of(whole, record.language)
        has_a_word = any(term.count(bag) for term in self._terms.all if not term.only_ranks)
        return tuple(missing), has_a_word and bool(self._optional)


def _run_of(units: list[Unit]) -> Callable[[tuple[int, int]], int]:
    """The same for units with none left out between them."""
    return lambda pair: units[pair[1]].number - pair[0]
