"""The hits of `match=best` beyond those that have every word, from one moment of the index."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from indexer.pretrained.folder import InstalledModel, ModelError
from store.catalog.records import Record
from store.index.chunks import model_text
from store.index.entries import place_key
from store.index.unit import Unit
from store.library import Library
from store.query.model import (
    CHUNK_KIND,
    COPY_KIND,
    OWN,
    PARAGRAPH_KIND,
    AllOf,
    Between,
    Field,
    Kind,
    Query,
    Sort,
    Term,
    TermSet,
    narrowed,
)
from store.search.all_words import AllWordsSearch
from store.search.best import ranking
from store.search.best.constraints import Constraints
from store.search.best.hits import HitMaker, members
from store.search.best.likeness import exemplar
from store.search.best.meaning import NEAREST, Neighbour, Probe, closest, models_for
from store.search.best.terms import Terms
from store.search.hit import Hit
from store.search.passage_window import as_one_unit
from store.vectors import NO_MODELS, Encoders

DEPTH = 50
# With more words that matter, or more that do not, a query is a question or a sentence.
MOST_KEYWORDS, MOST_SMALL_WORDS = 4, 1
# Where quotes or a condition name units, the chunks of this many of them are ranked.
NAMED_UNITS = 300
# More than any hit has.
MOST_UNITS = 50
# Each row costs a run of the model.
TABLES_SEARCHED_BY_MEANING, MOST_ROWS_COMPARED = 2, 30

_NO_UNITS = tuple(
    Term(Field.KIND, kind) for kind in (CHUNK_KIND, COPY_KIND, PARAGRAPH_KIND, Kind.DOCUMENT)
)


class RankedSearch:
    def __init__(self, library: Library, exact: AllWordsSearch, like: str | None) -> None:
        self._library, self._exact = library, exact
        self._view, self._plan = exact.view, exact.plan
        self._encoders = Encoders(library.settings.models)
        self._exemplar = exemplar(library, self._encoders, like) if like else None
        typed = [word for group in self._constraints(()).optional for word in group]
        self._terms = Terms(self._exemplar.words if self._exemplar else typed, self._view)
        keywords = len(self._terms.mattering)
        is_keywords = keywords <= MOST_KEYWORDS and len(typed) - keywords <= MOST_SMALL_WORDS
        self.is_short = is_keywords and not like and "?" not in self._plan.typed
        self._probes = self._exemplar.probes if self._exemplar else None
        self.hint = None if self._encoders.installed else NO_MODELS
        self._is_weighed = False
        self._tables_searched = 0

    @property
    def has_terms(self) -> bool:
        return bool(self._terms.all)

    def hits(self, kinds: Sequence[Kind], shown: Sequence[Hit]) -> list[Hit]:
        """Best first, and none from a chunk of which something is `shown` already."""
        constraints = self._constraints(kinds)
        maker = self._hit_maker(constraints)
        taken = {hit.unit.chunk_key for hit in shown}
        ranked = [x for x in self._ranked(constraints) if x.chunk.chunk_key not in taken]
        hits: list[Hit] = []
        self._tables_searched = 0
        while ranked and len(hits) < DEPTH:
            batch, ranked = ranked[:DEPTH], ranked[DEPTH:]
            units = members(self._view, [each.chunk for each in batch], constraints.of_units)
            for candidate in batch:
                if len(hits) < DEPTH and (own := units.get(candidate.chunk.chunk_key or "")):
                    hits += maker.hits(candidate, own, self._row_by_meaning)
        return hits[:DEPTH]

    def without_excluded_words(self, document_ids: list[str]) -> list[str]:
        """A passage may lack such a word while its document has it."""
        if not (document_ids and (lacking := self._constraints(()).excluded_words)):
            return document_ids
        among = TermSet(Field.DOCUMENT, tuple(document_ids))
        query = AllOf((among, Term(Field.KIND, Kind.DOCUMENT), lacking))
        kept = {unit.document_id for unit, _ in self._view.scan(query, Sort.PLACE)}
        return [each for each in document_ids if each in kept]

    def passage(self, record: Record, first: int, last: int) -> Hit | None:
        """A hit again, by the numbers of its first and last unit."""
        numbers = (place_key(record.number, x) for x in (first, min(last, first + MOST_UNITS)))
        query = AllOf((Term(Field.DOCUMENT, record.id), Between(Field.PLACE, *numbers)), _NO_UNITS)
        if not (units := [unit for unit, _ in self._view.scan(query, Sort.PLACE)]):
            return None
        highlighter = self._hit_maker(self._constraints(())).highlighter
        return Hit(as_one_unit(units), 0.0, record, self._plan.typed, highlighter)

    def _hit_maker(self, constraints: Constraints) -> HitMaker:
        if not self._is_weighed:
            self._terms.weigh(loosely=not self._exemplar)
            self._is_weighed = True
        return HitMaker(self._plan, constraints, self._terms, self.is_short)

    def _constraints(self, kinds: Sequence[Kind]) -> Constraints:
        return Constraints(self._plan, self._exact.chosen, kinds, optional=not self._exemplar)

    def _ranked(self, constraints: Constraints) -> list[ranking.Candidate]:
        named = constraints.names_units
        within = self._named_chunks(constraints) if named else constraints.of_chunks
        if self._exemplar:
            within = AllOf((within,) if within else (), (self._exemplar.itself,))
        terms = self._terms
        with ThreadPoolExecutor(1) as pool:  # both free the GIL for most of their time
            neighbours = pool.submit(self._neighbours, within)
            found = ranking.by_words(self._view, terms.all, within, needs_a_word=not named)
            ranked = ranking.rank(self._library, terms, found, neighbours.result(), named)
        if self.is_short or self._exemplar or not self._probes:
            return ranked
        return ranking.with_feedback(ranked, self._view, self._model_for)

    def _named_chunks(self, constraints: Constraints) -> Query:
        words = [word for group in constraints.optional for word in group]
        lifts = (self._plan.in_scope(word, OWN) for word in words if word in self._terms.mattering)
        query = AllOf(
            (narrowed(AllOf(), constraints.of_units or AllOf()),), _NO_UNITS, tuple(lifts)
        )
        units = self._view.search(query, Sort.RELEVANCE, NAMED_UNITS).matches
        return TermSet(Field.CHUNK, tuple({x.chunk_key for x, _ in units if x.chunk_key}))

    def _neighbours(self, within: Query | None) -> list[list[Neighbour]]:
        if self._probes is None:
            models = models_for(self._encoders, self._terms.language, self._view.languages())
            has_meaning = models and self._terms.has_meaning
            try:
                self._probes = [Probe.of(model, self._text) for model in models if has_meaning]
            except ModelError as error:  # the words still find what they can
                self._probes, self.hint = [], str(error)
        return [probe.neighbours(self._view, within, NEAREST) for probe in self._probes]

    @property
    def _text(self) -> str:
        """The typed words without their syntax, and as they were meant to be spelt."""
        return " ".join(self._terms.as_meant(word) for word in self._plan.clauses)

    def _model_for(self, language: str | None) -> InstalledModel | None:
        """Only one that has given the query its vector, and so is known to work."""
        model = self._encoders.for_language(language)
        return model if any(probe.model == model for probe in self._probes or ()) else None

    def _row_by_meaning(self, candidate: ranking.Candidate, units: list[Unit]) -> Unit | None:
        rows = [unit for unit in units if unit.kind is Kind.ROW][:MOST_ROWS_COMPARED]
        model = self._model_for(candidate.record.language)
        is_worth_it = self._tables_searched < TABLES_SEARCHED_BY_MEANING and not self._exemplar
        if not (rows and model and candidate.is_close and is_worth_it):
            return None
        self._tables_searched += 1
        texts = [model_text(Kind.ROW, "", row.passage.text) for row in rows]
        return rows[closest(model, self._text, texts)]
