"""Divides a query into the words that a hit may lack, and all else, which always holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from store.query import parser
from store.query.matching import Clause, Mode
from store.query.model import (
    AllOf,
    AnyOf,
    Field,
    Kind,
    Query,
    Term,
    Weighted,
    chunk_kind,
)
from store.query.plan import Plan


class Constraints:
    def __init__(
        self, plan: Plan, chosen: Sequence[Query], kinds: Sequence[Kind], optional: bool = True
    ) -> None:
        """Without `optional`, every word is required."""
        self._plan = plan
        # Each is a word, or the alternatives of an OR.
        self.optional: list[list[Clause]] = []
        fixed: list[parser.Node] = []
        for part in _flattened(plan.parsed):
            if optional and (groups := self._optional_words(part)) is not None:
                self.optional += groups
            else:
                fixed.append(part)
        leaves = [each for part in fixed for each in plan.leaves(part)]
        self.required = [x for x, wanted in leaves if wanted and isinstance(x, Clause)]
        # Such a query names units, which no field of a chunk can tell.
        self.names_units = bool(self.required) or any(x[1] and _is_condition(x[0]) for x in leaves)
        of_kinds = [AnyOf(tuple(Term(Field.KIND, kind) for kind in kinds))] if kinds else []
        self.of_units = _all([plan.query_of(fixed), *chosen, *of_kinds])
        self.excluded_words = plan.query_of(
            [
                part
                for part in fixed
                if isinstance(part, parser.Not)
                and all(isinstance(leaf, Clause) for leaf, _ in plan.leaves(part))
            ]
        )
        filters = plan.query_of([part for part in fixed if self._suits_chunks(part)])
        self.of_chunks = _all(
            [filters and _for_chunks(filters), *chosen, *map(_for_chunks, of_kinds)]
        )

    def _optional_words(self, part: parser.Node) -> list[list[Clause]] | None:
        options = part.parts if isinstance(part, parser.Or) else (part,)
        texts = [x for x in options if isinstance(x, parser.Text) and not (x.quoted or x.required)]
        words = [clause for text in texts for clause in self._plan.clauses_of(text)]
        if len(texts) < len(options) or any(word.mode is not Mode.WORD for word in words):
            return None
        return [words] if words and isinstance(part, parser.Or) else [[word] for word in words]

    def _suits_chunks(self, part: parser.Node) -> bool:
        """Whether a chunk passes it whenever one of its units does.

        A chunk may lie on two pages or hold two kinds, so it must not be ruled out for one.
        """
        return all(
            isinstance(leaf, parser.Filter)
            and not _is_condition(leaf)
            and (wanted or leaf.name not in ("kind", "page", "category", "section"))
            for leaf, wanted in self._plan.leaves(part)
        )


def _flattened(node: parser.Node) -> list[parser.Node]:
    if isinstance(node, parser.And):
        return [each for part in node.parts for each in _flattened(part)]
    return [node]


def _is_condition(leaf: Clause | parser.Filter) -> bool:
    return isinstance(leaf, parser.Filter) and leaf.name == parser.CONDITION


def _all(queries: list[Query | None]) -> Query | None:
    return AllOf(present) if (present := tuple(filter(None, queries))) else None


def _for_chunks(query: Query) -> Query:
    match query:
        case Term(Field.KIND, kind):
            return Term(Field.KIND, chunk_kind(Kind.ROW if kind == Kind.TABLE else kind))
        case AnyOf(options):
            return AnyOf(tuple(map(_for_chunks, options)))
        case AllOf(required):
            return replace(query, required=tuple(map(_for_chunks, required)))
        case Weighted(inner, factor):
            return Weighted(_for_chunks(inner), factor)
    return query
