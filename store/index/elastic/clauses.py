"""Keeps a long query within the server's limit on clauses, with the same hits.

A word is sought by its stem in each of the library's languages, and each stem is a clause. A set of
terms is only one, but has no score, so it is used only where the query would be refused.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from store.query.model import AllOf, AnyOf, Query, Term, TermSet, Weighted, any_of

# Of the 1,024 that OpenSearch, and Elasticsearch with little memory, allow. The rest is for those
# that the translation adds.
MOST_CLAUSES = 1000


def within_limit(query: Query, scored: bool) -> Query:
    return query if count_clauses(query) <= MOST_CLAUSES else _compact(query, scored)


def count_clauses(query: Query) -> int:
    match query:
        case AllOf(required, excluded, lifts):
            return (not required) + sum(map(count_clauses, (*required, *excluded, *lifts)))
        case AnyOf(options):
            return sum(map(count_clauses, options)) or 1
        case Weighted(inner):
            return count_clauses(inner)
    return 1


def _compact(query: Query, scored: bool) -> Query:
    match query:
        case AllOf(required, excluded, lifts):
            return AllOf(
                tuple(_compact(each, scored) for each in required),
                tuple(_compact(each, False) for each in excluded),
                tuple(_compact(each, True) for each in lifts if scored),
            )
        case AnyOf():
            return any_of(_merged(query, scored))
        case Weighted(inner, factor):
            return Weighted(_compact(inner, scored and factor != 0), factor)
    return query


def _merged(query: AnyOf, scored: bool) -> Iterator[Query]:
    """Terms of one field and weight become a set. A lone one keeps its score."""
    tokens: dict[tuple[str, float], dict[str, None]] = defaultdict(dict)
    for option, factor in _options(query, scored):
        if isinstance(option, Term):
            tokens[option.field, factor][option.token] = None
        else:
            yield _weighted(_compact(option, scored), factor)
    for (field, factor), (first, *more) in tokens.items():
        yield _weighted(TermSet(field, (first, *more)) if more else Term(field, first), factor)


def _options(query: AnyOf, scored: bool, factor: float = 1.0) -> Iterator[tuple[Query, float]]:
    """Where scores count, a group stays one, so that different words are not merged."""
    for option in query.options:
        inner, weight = (
            (option.query, option.factor) if isinstance(option, Weighted) else (option, 1)
        )
        if isinstance(inner, AnyOf) and (not scored or _is_of_one_field(inner)):
            yield from _options(inner, scored, factor * weight if scored else 1.0)
        else:
            yield (option if scored else inner), factor


def _is_of_one_field(query: AnyOf) -> bool:
    fields = {each.field if isinstance(each, Term) else None for each in query.options}
    return len(fields) == 1 and None not in fields


def _weighted(query: Query, factor: float) -> Query:
    return query if factor == 1 else Weighted(query, factor)
