"""Picks what to show of a chunk, and says which of the typed words that lacks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations_with_replacement, groupby

from indexer.model.document import HEADING_ROLES
from store.catalog.records import Record
from store.index.base import IndexView
from store.index.chunks import title_text
from store.index.unit import Unit
from store.query.analyzer import GAP, Streams, streams
from store.query.highlight import Highlighter
from store.query.matching import Clause
from store.query.model import (
    ALL_CHUNKS,
    OWN,
    AllOf,
    Field,
    Kind,
    Phrase,
    Query,
    Sort,
    Term,
    TermSet,
    positive_leaves,
)
from store.query.plan import Plan
from store.search.best.constraints import Constraints
from store.search.best.ranking import Candidate
from store.search.best.terms import Terms, tokens_in
from store.search.hit import Hit, Matched, MissingWord
from store.search.passage_window import as_one_unit

# Of one chunk, where several are equally good.
MOST_ROWS = 3
# Bounds the search for a window where a chunk is a list of very many short lines.
MOST_SENTENCES = 50
# An answer often stands a sentence or two from the question's words.
QUESTION_MARGIN = 2


def members(view: IndexView, chunks: Sequence[Unit], among: Query | None) -> dict[str, list[Unit]]:
    """By chunk, in reading order, the units that pass the query's constraints."""
    keys = TermSet(Field.CHUNK, tuple(each.chunk_key or "" for each in chunks))
    query = AllOf((keys, *([among] if among else [])), (ALL_CHUNKS,))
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
        words = chain(*self._optional, *self._near.values())
        self._needles = {word: _needles(plan.in_scope(word, OWN)) for word in words}
        self._has_required = constraints.names_units

    def hits(
        self,
        candidate: Candidate,
        units: list[Unit],
        by_meaning: Callable[[Candidate, list[Unit]], Unit | None],
    ) -> Iterator[Hit]:
        """`by_meaning` is asked for the row of a table in which no row has any of the words."""
        language = candidate.record.language
        has = [set(self._terms.counts(tokens_in(unit.passage.text, language))) for unit in units]
        if candidate.chunk.kind is Kind.SENTENCE:
            yield self._hit(candidate, self._window(units, has))
            return
        weights = list(map(self._terms.weight_of, has))
        most = max(weights)
        best = [x for x, weight in zip(units, weights, strict=True) if weight == most > 0]
        for unit in best[:MOST_ROWS] or [by_meaning(candidate, units) or units[0]]:
            yield self._hit(candidate, [unit])

    def _window(self, units: list[Unit], has: list[set[int]]) -> list[Unit]:
        """The fewest sentences in a row that have the most; for a question, with neighbours."""
        body = [at for at, unit in enumerate(units) if unit.details.role not in HEADING_ROLES]
        if not body or (self._is_short and any(has) and not any(has[at] for at in body)):
            body = [max(range(len(units)), key=lambda at: len(has[at]))]
        # Units that a constraint left out, or a table, part the runs.
        by_gaps = groupby(enumerate(body), key=lambda pair: units[pair[1]].number - pair[0])
        whole = [[at for _, at in run] for _, run in by_gaps]
        step = MOST_SENTENCES
        runs = [run[at : at + step] for run in whole for at in range(0, len(run), step)]

        def worth(span: tuple[list[int], int, int]) -> tuple[float, int]:
            run, first, last = span
            found = set().union(*(has[at] for at in run[first : last + 1]))
            # With none of the words, it is the whole that has the meaning.
            return self._terms.weight_of(found), first - last if found else last - first

        spans = (
            (run, first, last)
            for run in runs
            for first, last in combinations_with_replacement(range(len(run)), 2)
            if (has[run[first]] and has[run[last]]) or last - first == len(run) - 1
        )
        run, first, last = max(spans, key=worth)
        margin = 0 if self._is_short else QUESTION_MARGIN
        return [units[at] for at in run[max(0, first - margin) : last + margin + 1]]

    def _hit(self, candidate: Candidate, parts: list[Unit]) -> Hit:
        unit = as_one_unit(parts, with_words=False) if parts[1:] else parts[0]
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
            parts=tuple(parts),
        )

    def _missing(self, unit: Unit, record: Record) -> tuple[tuple[MissingWord, ...], bool]:
        """And whether it has any word that matters. Its heading, caption and title count."""
        about = unit.details
        context = about.section, about.caption, about.notes, *about.columns, *about.cited_by
        whole = GAP.join(filter(None, (unit.passage.text, *context, title_text(record))))
        text = streams(whole, record.language)
        padded = Streams(*(f" {each} " for each in text))

        def has(word: Clause) -> bool:
            return any(tokens in padded[reading] for reading, tokens in self._needles[word])

        missing = []
        for group in (each for each in self._optional if not any(map(has, each))):
            is_near = any(has(near) for word in group for near in self._near.get(word, ()))
            for word in group:
                missing.append(
                    MissingWord(word.text, word.start, word in self._near and not is_near)
                )
        found = self._terms.counts(f"{text.words} {text.forms}".split())
        has_a_word = any(not self._terms.all[at].only_ranks for at in found)
        return tuple(missing), has_a_word and bool(self._optional)


def _needles(query: Query) -> list[tuple[int, str]]:
    """What a word's query finds in each of a text's Streams. Far quicker than finding where."""
    return [
        (
            OWN.index(leaf.field),
            f" {leaf.token if isinstance(leaf, Term) else ' '.join(leaf.tokens)} ",
        )
        for leaf in positive_leaves(query)
        if isinstance(leaf, Term | Phrase)
    ]
