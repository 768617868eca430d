"""Arranges a document's hits for the page: the rows of one table stand together."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from store.query.model import Kind
from store.search.hit import Hit

# More would push the matched ones out of sight.
MOST_COLUMNS = 8
# With its sign, separators and an error in brackets.
LONGEST_NUMBER = 24

_WORD = re.compile(r"[^\W\d_]{3}")


class ShownRow(NamedTuple):
    hit: Hit | None  # None for a row that only shows what the table is like
    cells: list[str]


@dataclass(frozen=True, slots=True)
class HitTable:
    headers: list[str]
    rows: list[ShownRow]
    numeric: list[bool]  # for each column
    hidden_columns: int


@dataclass(frozen=True, slots=True)
class HitGroup:
    hit: Hit
    grid: HitTable | None = None


def hit_groups(hits: Iterable[Hit]) -> list[HitGroup]:
    together: dict[object, list[Hit]] = {}
    for hit in hits:
        of_table = hit.unit.kind in (Kind.ROW, Kind.TABLE)
        together.setdefault(hit.unit.details.index if of_table else hit.unit.id, []).append(hit)
    return [
        HitGroup(each[0], _grid(each) if each[0].unit.kind in (Kind.ROW, Kind.TABLE) else None)
        for each in together.values()
    ]


def _grid(hits: list[Hit]) -> HitTable:
    first = hits[0]
    names = first.unit.details.columns
    found = sorted((hit for hit in hits if hit.unit.kind is Kind.ROW), key=lambda h: h.unit.number)
    texts = [_texts(hit) for hit in found] or [
        dict(enumerate(r)) for r in first.unit.details.preview
    ]
    shown = _columns(first, [dict(enumerate(names)), *texts], len(names))
    rows = [
        ShownRow(hit, [row.get(col, "") for col in shown]) for row, hit in zip_longest(texts, found)
    ]
    numeric = numeric_columns([row.cells for row in rows], len(shown))
    return HitTable([names[col] for col in shown], rows, numeric, len(names) - len(shown))


def numeric_columns(rows: Sequence[Sequence[str]], width: int) -> list[bool]:
    """Those to set flush right. The first names the row, even where it is a year."""
    return [
        col > 0
        and all(len(row[col]) <= LONGEST_NUMBER and not _WORD.search(row[col]) for row in rows)
        for col in range(width)
    ]


def _texts(hit: Hit) -> dict[int, str]:
    return {cell.col: hit.text[cell.start : cell.end] for cell in hit.unit.details.cells}


def _columns(hit: Hit, rows: list[dict[int, str]], width: int) -> list[int]:
    """The first, those with the most matches, and then as many more as fit."""

    def rank(col: int) -> tuple[bool, int, int]:
        return col > 0, -sum(len(hit.spans(row.get(col, ""))) for row in rows), col

    return sorted(sorted(range(width), key=rank)[:MOST_COLUMNS])
