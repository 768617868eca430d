"""From a typed query to the tree that an engine runs: what a search means."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from store.query import parser
from store.query.highlight import Highlighter
from store.query.matching import Clause, Mode, clauses
from store.query.model import (
    CONTEXT,
    OWN,
    AllOf,
    AnyOf,
    Field,
    Kind,
    Phrase,
    Query,
    Term,
    Weighted,
    any_of,
    narrowed,
    one_of,
    sought,
)
from store.query.stemming import stemming_language

CONTEXT_WEIGHT = 0.4
# Neighbours in the query get a lift for standing within a few words, and again for touching.
NEAR_WORDS = 4
NEAR_WEIGHT = 0.25
# A pasted paragraph is told apart by its first words; more pairs would only cost time.
MOST_NEAR_PAIRS = 8

# These are found by their context alone. A row is not, or a caption would bring every row.
_FOUND_BY_CONTEXT = one_of(Field.KIND, (Kind.TABLE, Kind.FIGURE, Kind.DOCUMENT))


class Plan:
    def __init__(self, typed: str, languages: Iterable[str]) -> None:
        """`languages` are those of the library's documents: a word is stemmed in each."""
        self.typed = parser.without_controls(typed)
        self._stemmers = sorted(filter(None, {stemming_language(x) for x in (*languages, None)}))
        self._own: dict[Clause, Query] = {}
        self.clauses: list[Clause] = []  # those that are sought, not those excluded
        self.kinds: set[str] = set()  # that `kind:` asks for
        self.mentions_kind = False
        self.terms = 0
        self._tree = self._compile(parser.parse(typed), wanted=True)
        self.highlighter = self.highlighter_of(self.clauses)

    @property
    def is_empty(self) -> bool:
        return self._tree is None

    @property
    def query(self) -> Query:
        """Matches units of every kind. An empty plan matches all of them."""
        if self._tree is None:
            return AllOf()
        if not self.clauses:
            return self._tree
        return narrowed(self._tree, AnyOf((_FOUND_BY_CONTEXT, *self._own_of(self.clauses))))

    def any_word(self, among: Iterable[Clause] | None = None) -> Query:
        """The passages that make a document match, when no single one has all the words."""
        chosen = self.clauses if among is None else list(among)
        own = any_of(self._own_of(chosen))
        in_context = any_of(clause.query(CONTEXT, self._stemmers) for clause in chosen)
        return AnyOf((own, Weighted(narrowed(in_context, _FOUND_BY_CONTEXT), CONTEXT_WEIGHT)))

    def highlighter_of(self, among: Iterable[Clause]) -> Highlighter:
        return Highlighter(leaf for query in self._own_of(among) for leaf in sought(query))

    def anywhere(self, clause: Clause) -> Query:
        in_context = Weighted(clause.query(CONTEXT, self._stemmers), CONTEXT_WEIGHT)
        return AnyOf((*self._own_of([clause]), in_context))

    def _own_of(self, among: Iterable[Clause]) -> Iterator[Query]:
        for clause in among:
            if clause not in self._own:
                self._own[clause] = clause.query(OWN, self._stemmers)
            yield self._own[clause]

    def _compile(self, node: parser.Node, wanted: bool) -> Query | None:
        """None for a part with nothing in it to search for."""
        match node:
            case parser.Text():
                return self._compile_text(node, wanted)
            case parser.Filter():
                return self._compile_filter(node, wanted)
            case parser.Not(part):
                inner = self._compile(part, not wanted)
                return inner and AllOf(excluded=(inner,))
            case parser.Or(parts):
                options = [query for part in parts if (query := self._compile(part, wanted))]
                return any_of(options) if options else None
            case parser.And(parts):
                return self._compile_all(parts, wanted)

    def _compile_text(self, text: parser.Text, wanted: bool) -> Query | None:
        found = clauses(text)
        self.terms += sum(len(clause.tokens) for clause in found)
        if wanted:
            self.clauses += found
        queries = tuple(map(self.anywhere, found))
        return AllOf(queries) if len(queries) > 1 else next(iter(queries), None)

    def _compile_filter(self, node: parser.Filter, wanted: bool) -> Query:
        self.terms += 1
        if node.name == "kind":
            self.mentions_kind = True
            if wanted:
                self.kinds |= {leaf.token for leaf in sought(node.query) if isinstance(leaf, Term)}
        return Weighted(node.query, 0)

    def _compile_all(self, parts: tuple[parser.Node, ...], wanted: bool) -> Query | None:
        required: list[Query] = []
        excluded: list[Query] = []
        for part in parts:
            query = self._compile(part, wanted)
            if isinstance(query, AllOf) and not query.required:
                excluded += query.excluded
            elif query:
                required.append(query)
        if not required and not excluded:
            return None
        words = [each for part in parts if isinstance(part, parser.Text) for each in clauses(part)]
        return AllOf(tuple(required), tuple(excluded), tuple(dict.fromkeys(_nearness(words))))


def _nearness(words: list[Clause]) -> Iterator[Query]:
    for left, right in pairwise(words[: MOST_NEAR_PAIRS + 1]):
        if left.mode is Mode.FUZZY or right.mode is Mode.FUZZY:
            continue
        for latin in (True, False):
            pair = left.tokens_read(latin)[-1], right.tokens_read(latin)[0]
            for slop in (0, NEAR_WORDS):
                yield Weighted(Phrase(OWN.words, pair, slop), NEAR_WEIGHT)
