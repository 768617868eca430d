"""Finds a table's columns from the white between its phrases and from its upright rules."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from indexer.model.layout import Line
from indexer.tables.common.cell_text import CURRENCY_SIGNS, is_list_mark, is_value
from indexer.tables.common.phrases import PrintedRow, box_of
from indexer.tables.common.ruling import Ruling

# Inside a ruled column, white alone is a boundary only if this share of the rows respects it.
RULED_COLUMN_SPLIT = 0.6
# The two strokes of a double rule, and a rule that wanders on a scan, are one boundary.
SAME_RULE = 4.0
OVERHANG = 0.08  # a name may reach this share of its width past a rule that starts below it
SIDE_BY_SIDE = 0.2  # ems of shared height
CLEAR_GAP = 1.5  # ems; an indent is narrower

_RANGE_SIGNS = ("±", "-", "–", "to")


@dataclass(slots=True)
class TableColumn:
    """The width taken by the phrases that lie in this column alone."""

    left: float
    right: float
    rule: float | None = None  # where an upright rule separates it from the column before

    @property
    def center(self) -> float:
        return (self.left + self.right) / 2

    @property
    def width(self) -> float:
        return self.right - self.left


class _Gap(NamedTuple):
    crossings: int
    narrowness: float
    x: float


def find_columns(rows: Sequence[PrintedRow], ruling: Ruling) -> list[TableColumn]:
    rules = _dividing_rules(rows, ruling)
    rows = _without_headings(rows)
    limits = [float("-inf"), *rules, float("inf")]
    columns: list[TableColumn] = []
    for low, high in pairwise(limits):
        inside = [[p for p in row if _lies_between(p, low, high)] for row in rows]
        inside = [row for row in inside if row]
        if not inside:
            continue
        is_ruled = len(rules) >= 2 or (len(rules) == 1 and len(ruling.down) >= 3)
        groups = _merge_ranges(_merge_strays(_split(inside, is_ruled)))
        boxes = [box_of(phrase for row in group for phrase in row) for group in groups]
        found = [TableColumn(box.left, box.right) for box in boxes]
        found[0].rule = low if columns else None
        columns += found
    return columns


def _lies_between(phrase: Line, low: float, high: float) -> bool:
    overhang = max(2, OVERHANG * phrase.box.width)
    return (
        low - overhang <= phrase.box.left
        and phrase.box.right <= high + overhang
        and low < phrase.box.center_x <= high
    )


def _without_headings(rows: Sequence[PrintedRow]) -> list[PrintedRow]:
    """A heading centred over numbers is wider than their column, and says nothing of it."""
    numbers = [p.box for row in rows for p in row[1:] if is_value(p.text)]
    margin = min(row[0].box.left + 3 * row[0].size for row in rows)

    def is_heading(row: PrintedRow) -> bool:
        if len(row) > 1 or row[0].box.left < margin or is_value(row[0].text):
            return False
        return sum(box.overlap_x(row[0].box) > 0 for box in numbers) > len(rows) / 3

    return [row for row in rows if not is_heading(row)]


def _dividing_rules(rows: Sequence[PrintedRow], ruling: Ruling) -> list[float]:
    text = box_of(phrase for row in rows for phrase in row)
    heights = sorted(row[0].box.center_y for row in rows)
    places: list[tuple[float, int]] = []  # and how many rows each rule passes
    for rule in ruling.down:
        passed = bisect_right(heights, rule.end) - bisect_left(heights, rule.start)
        if not passed or not text.left < rule.at < text.right:
            continue
        if places and rule.at - places[-1][0] < SAME_RULE:
            places[-1] = (places[-1][0], places[-1][1] + passed)
        else:
            places.append((rule.at, passed))
    return [
        x
        for x, passed in places
        if 4 * passed >= len(rows)
        or passed > sum(p.box.left + 2 < x < p.box.right - 2 for row in rows for p in row)
    ]


def _split(rows: list[PrintedRow], is_ruled: bool) -> list[list[PrintedRow]]:
    """Cuts at the cleanest gap, drops what crosses it, and goes on in both halves."""
    for gap in _gaps(rows):
        left = [[p for p in row if p.box.right <= gap.x] for row in rows]
        right = [[p for p in row if p.box.left >= gap.x] for row in rows]
        pairs = [(a[-1], b[0]) for a, b in zip(left, right, strict=True) if a and b]
        named = bool(left[0] and right[0])
        if (
            _splits_ruled(pairs, gap, len(rows), named)
            if is_ruled
            else _is_boundary(pairs, gap, len(rows))
        ):
            halves = ([row for row in half if row] for half in (left, right))
            return [group for half in halves for group in _split(half, is_ruled)]
    return [rows]


def _gaps(rows: Sequence[PrintedRow]) -> list[_Gap]:
    """The valleys in the count of phrases over each x, the best first."""
    edges = sorted(
        edge for row in rows for p in row for edge in ((p.box.left, 1), (p.box.right, -1))
    )
    gaps, depth = [], 0
    for (x, step), (next_x, next_step) in pairwise(edges):
        depth += step
        if step < 0 < next_step:
            gaps.append(_Gap(depth, x - next_x, (x + next_x) / 2))
    return sorted(gaps)


def _splits_ruled(pairs: list[tuple[Line, Line]], gap: _Gap, rows: int, named: bool) -> bool:
    """`named` says that the first row has a phrase on each side."""
    if len(pairs) < 3 or all(is_list_mark(left.text) for left, _ in pairs):
        return False
    if named and not gap.crossings and -gap.narrowness > pairs[0][0].size:
        return True
    values = sum(is_value(right.text) for _, right in pairs)
    return len(pairs) >= RULED_COLUMN_SPLIT * rows and 2 * values >= len(pairs)


def _is_boundary(pairs: list[tuple[Line, Line]], gap: _Gap, rows: int) -> bool:
    if not gap.crossings:
        return True
    if len(pairs) == 1:  # the wide space of a justified line, unless little else is there
        are_values = all(is_value(phrase.text) for phrase in pairs[0])
        return gap.crossings == 1 and (rows <= 4 or are_values)
    values = sum(is_value(right.text) for _, right in pairs)
    return len(pairs) + values > gap.crossings


def _merge_strays(groups: list[list[PrintedRow]]) -> list[list[PrintedRow]]:
    """Joins neighbours that never stand side by side, as a heading and its numbers may not."""
    while True:
        strays = [
            (gap, index)
            for index, (left, right) in enumerate(pairwise(groups))
            if (gap := _gap_between_strays(left, right)) is not None
        ]
        if not strays:
            return groups
        index = min(strays)[1]
        groups[index : index + 2] = [groups[index] + groups[index + 1]]


def _gap_between_strays(left: list[PrintedRow], right: list[PrintedRow]) -> float | None:
    if sum(row[-1].text in CURRENCY_SIGNS for row in left) > len(left) / 2:
        return 0.0
    if any(a[0].box.overlap_y(b[0].box) > SIDE_BY_SIDE * a[0].size for a in left for b in right):
        return None
    gap = min(row[0].box.left for row in right) - max(row[-1].box.right for row in left)
    if min(len(left), len(right)) >= 3 and gap > CLEAR_GAP * left[0][0].size:
        return None  # labels centred between the rows they stand for
    return gap


def _merge_ranges(groups: list[list[PrintedRow]]) -> list[list[PrintedRow]]:
    """Numbers aligned on the ± or the dash between them are one column, not three."""
    for index in range(1, len(groups) - 1):
        before, signs, after = groups[index - 1 : index + 2]
        texts = [row[0].text for row in signs]
        if len(texts) < 3 or sum(text in _RANGE_SIGNS for text in texts) < len(texts) - 1:
            continue
        reach = min(row[0].box.left for row in after) - max(row[-1].box.right for row in before)
        if "±" in texts or reach < 3 * signs[0][0].size:
            return _merge_ranges(
                [*groups[: index - 1], before + signs + after, *groups[index + 2 :]]
            )
    return groups
