"""From a typed query to the tree that an engine runs: what a search means."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise

from store.query import parser
from store.query.equivalents import typed_equivalents
from store.query.highlight import Highlighter
from store.query.matching import Clause, Mode, clauses
from store.query.model import (
    AROUND,
    CONTEXT,
    OWN,
    PARAGRAPH_KIND,
    AllOf,
    AnyOf,
    Field,
    Kind,
    Phrase,
    Query,
    Scope,
    Term,
    Weighted,
    any_of,
    narrowed,
    one_of,
    positive_leaves,
)
from store.query.parser import Filter
from store.query.stemming import stemming_language

CONTEXT_WEIGHT = 0.4
# Every hit gets this, so that even one on the commonest word outranks weighted-down furniture.
LEAST_SCORE = 0.2
# Neighbours in the query get a lift for standing within a few words, and again for touching.
NEAR_WORDS = 4
NEAR_WEIGHT = 0.25
# A pasted paragraph is told apart by its first words; more pairs would only cost time.
MOST_NEAR_PAIRS = 8

# These are found by their context alone. A row is not, or a caption would bring every row.
_FOUND_BY_CONTEXT = one_of(Field.KIND, (Kind.TABLE, Kind.FIGURE, Kind.DOCUMENT))
_DOCUMENT = Term(Field.KIND, Kind.DOCUMENT)


class Plan:
    def __init__(
        self,
        typed: str,
        languages: Iterable[str],
        has_rows: Callable[[Query], bool] = lambda _: False,
    ) -> None:
        """`languages` are those of the library's documents: a word is stemmed in each."""
        self.typed = parser.without_controls(typed)
        self.stemmers = sorted(filter(None, {stemming_language(x) for x in (*languages, None)}))
        self.parsed = parser.parse(typed, has_rows)
        self.clauses_of = partial(clauses, equivalents=_equivalents(self.typed, self.parsed))
        self._queries: dict[tuple[Clause, Scope], Query] = {}
        leaves = list(self.leaves(self.parsed))
        words = [(leaf, wanted) for leaf, wanted in leaves if isinstance(leaf, Clause)]
        kinds = [(x, wanted) for x, wanted in leaves if isinstance(x, Filter) and x.name == "kind"]
        self.is_empty = not leaves
        self.terms = len(leaves) - len(words) + sum(len(clause.tokens) for clause, _ in words)
        self.clauses = [clause for clause, wanted in words if wanted]  # not those excluded
        self.mentions_kind = bool(kinds)
        self.asks_for_documents = any(
            wanted and _DOCUMENT in positive_leaves(x.query) for x, wanted in kinds
        )

    @cached_property
    def query(self) -> Query:
        """Matches units of every kind. An empty plan matches all of them."""
        if not self.clauses:
            return self._tree
        has_own_word = AnyOf((_FOUND_BY_CONTEXT, *self._each(self.clauses, OWN)))
        return AllOf(
            (self._tree, Weighted(has_own_word, 0)), lifts=(Weighted(AllOf(), LEAST_SCORE),)
        )

    @property
    def documents(self) -> Query:
        """The documents among those units, at less cost."""
        return narrowed(self._tree, _DOCUMENT)

    @cached_property
    def _tree(self) -> Query:
        return self._compile(self.parsed, self._anywhere, OWN) or AllOf()

    @cached_property
    def in_one_paragraph(self) -> Query:
        tree = self._compile(self.parsed, lambda clause: self.in_scope(clause, AROUND), AROUND)
        return narrowed(tree or AnyOf(), Term(Field.KIND, PARAGRAPH_KIND))

    @cached_property
    def highlighter(self) -> Highlighter:
        return self.highlighter_of(self.clauses)

    def highlighter_of(self, among: Iterable[Clause]) -> Highlighter:
        return Highlighter(
            leaf for query in self._each(among, OWN) for leaf in positive_leaves(query)
        )

    def any_word(self, among: Sequence[Clause]) -> Query:
        """The passages that make a document match, when no single one has all the words."""
        in_context = narrowed(any_of(self._each(among, CONTEXT)), _FOUND_BY_CONTEXT)
        return AnyOf((*self._each(among, OWN), Weighted(in_context, CONTEXT_WEIGHT)))

    def _anywhere(self, clause: Clause) -> Query:
        return AnyOf(
            (self.in_scope(clause, OWN), Weighted(self.in_scope(clause, CONTEXT), CONTEXT_WEIGHT))
        )

    def _each(self, among: Iterable[Clause], scope: Scope) -> list[Query]:
        return [self.in_scope(clause, scope) for clause in among]

    def in_scope(self, clause: Clause, scope: Scope) -> Query:
        if (clause, scope) not in self._queries:
            self._queries[clause, scope] = clause.query(scope, self.stemmers)
        return self._queries[clause, scope]

    def query_of(self, parts: Sequence[parser.Node]) -> Query | None:
        """The units that some parts of the query match."""
        return self._compile(parser.And(tuple(parts)), self._anywhere, OWN)

    def leaves(
        self, node: parser.Node, wanted: bool = True
    ) -> Iterator[tuple[Clause | Filter, bool]]:
        match node:
            case parser.Text():
                yield from ((clause, wanted) for clause in self.clauses_of(node))
            case Filter():
                yield node, wanted
            case parser.Not(part):
                yield from self.leaves(part, not wanted)
            case parser.And(parts) | parser.Or(parts):
                for part in parts:
                    yield from self.leaves(part, wanted)

    def _compile(
        self, node: parser.Node, query_of: Callable[[Clause], Query], near: Scope
    ) -> Query | None:
        """None for a part with nothing in it to search for."""
        match node:
            case parser.Text():
                queries = tuple(map(query_of, self.clauses_of(node)))
                return AllOf(queries) if len(queries) > 1 else next(iter(queries), None)
            case Filter():
                return Weighted(node.query, 0)
            case parser.Not(part):
                inner = self._compile(part, query_of, near)
                return inner and AllOf(excluded=(inner,))
            case parser.Or(parts):
                options = [
                    query for part in parts if (query := self._compile(part, query_of, near))
                ]
                return any_of(options) if options else None
            case parser.And(parts):
                words = [
                    each for x in parts if isinstance(x, parser.Text) for each in self.clauses_of(x)
                ]
                compiled = [
                    query for part in parts if (query := self._compile(part, query_of, near))
                ]
                return _all_of(compiled, _nearness(words, near)) if compiled else None


def _equivalents(typed: str, parsed: parser.Node) -> list[tuple[str, int, int]]:
    """Digits in a filter, a phrase or an excluded word are no part of the number beside them."""
    wanted, excluded = list(re.sub(r"[^\s()]", "|", typed)), []
    for word, is_wanted in _bare_words(parsed, True):
        if is_wanted:
            wanted[word.start : word.start + len(word.text)] = word.text
        else:
            excluded += typed_equivalents(" " * word.start + word.text)
    return typed_equivalents("".join(wanted)) + excluded


def _bare_words(node: parser.Node, wanted: bool) -> Iterator[tuple[parser.Text, bool]]:
    match node:
        case parser.Text(quoted=False):
            yield node, wanted
        case parser.Not(part):
            yield from _bare_words(part, not wanted)
        case parser.And(parts) | parser.Or(parts):
            for part in parts:
                yield from _bare_words(part, wanted)


def _all_of(parts: list[Query], lifts: Iterable[Query]) -> Query:
    required: list[Query] = []
    excluded: list[Query] = []
    for part in parts:
        if isinstance(part, AllOf) and not part.required:
            excluded += part.excluded
        else:
            required.append(part)
    return AllOf(tuple(required), tuple(excluded), tuple(dict.fromkeys(lifts)))


def _nearness(words: list[Clause], scope: Scope) -> Iterator[Query]:
    for left, right in pairwise(words[: MOST_NEAR_PAIRS + 1]):
        if left.mode is Mode.FUZZY or right.mode is Mode.FUZZY:
            continue
        for latin in (True, False):
            pair = left.tokens_read(latin)[-1], right.tokens_read(latin)[0]
            for slop in (0, NEAR_WORDS):
                yield Weighted(Phrase(scope.words, pair, slop), NEAR_WEIGHT)
