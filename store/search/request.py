"""What is asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from store.errors import RefusedError
from store.query.model import Kind, Sort

DEFAULT_LIMIT = 20
# For one page. A cursor or an export goes on without end.
LARGEST_LIMIT = 1000
LIKE = "[0-9a-f]{64}(?:-[0-9]{1,9})?"


class MatchMode(StrEnum):
    ALL = "all"  # what has every word
    BEST = "best"  # also the words that matter, near spellings, and the same meaning


@dataclass(frozen=True, slots=True)
class Request:
    query: str = ""
    kinds: tuple[Kind, ...] = ()
    sort: Sort = Sort.RELEVANCE
    # Values of the facets. One of each field's must hold.
    chosen: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    limit: int = DEFAULT_LIMIT
    cursor: str | None = None
    match: MatchMode = MatchMode.ALL
    # The id of a hit or a document. The hits are then those like it that also match the query.
    like: str | None = None


def read_kinds(text: str) -> tuple[Kind, ...]:
    """`row` or `row,table`; `all` or nothing for no choice."""
    names = [name.strip().removesuffix("s") for name in text.lower().split(",")]
    try:
        return tuple(dict.fromkeys(Kind(name) for name in names if name not in ("", "all")))
    except ValueError:
        raise RefusedError(f"The kind must be one of {', '.join(Kind)}.") from None
