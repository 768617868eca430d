"""Makes cells of a header: names wrapped over lines, and levels that span the names below."""

from __future__ import annotations

import re
from dataclasses import dataclass

from indexer.tables.common.cell_text import is_unfinished, is_year, starts_lowercase, text_continues
from indexer.tables.common.phrases import misalignment
from indexer.tables.common.ruling import RuleSegment, between
from indexer.tables.common.text_grid import ALIGNED, Fragment, FragmentRow, TextGrid

# A name is centred over a group of columns if it is off by less than this share of their width.
CENTRED = 0.12
LARGER_TYPE = 1.12  # about one step in size

Span = tuple[int, int]  # the first column and the last


@dataclass(slots=True, eq=False)
class CellSlot:
    """The fragments of one cell, and where it stands in the grid."""

    fragments: list[Fragment]
    row: int
    first: int
    last: int
    rowspan: int = 1


def header_slots(grid: TextGrid, rows: list[FragmentRow]) -> list[CellSlot]:
    for index in reversed(range(len(rows))):
        if _span_repeats(grid, rows[index], rows[index + 1 :]):
            continue
        for fragment in rows[index]:
            _widen(grid, fragment, rows[index], rows[index + 1 :])
    slots: list[CellSlot] = []
    for row in rows:
        for fragment in row:
            above = [s for s in slots if s.first <= fragment.last and fragment.first <= s.last]
            if above and _wraps_from(grid, above[-1], fragment, row):
                above[-1].fragments.append(fragment)
            else:
                level = max((slot.row + 1 for slot in above), default=0)
                slots.append(CellSlot([fragment], level, fragment.first, fragment.last))
    _fill_levels(slots)
    return slots


def ruled_span(grid: TextGrid, fragment: Fragment, neighbours: FragmentRow) -> Span:
    """The columns of a merged cell: `fragment` reaches on wherever an upright rule is left out."""
    taken = {col for other in neighbours if other is not fragment for col in other.cols}

    def is_open(col: int) -> bool:
        x = grid.columns[col].rule
        return x is not None and not grid.ruling.has_vertical_rule(
            x - 5, x + 5, fragment.box.center_y
        )

    first, last = fragment.first, fragment.last
    while first > 0 and first - 1 not in taken and is_open(first):
        first -= 1
    while last + 1 < len(grid.columns) and last + 1 not in taken and is_open(last + 1):
        last += 1
    return first, last


def _span_repeats(grid: TextGrid, row: FragmentRow, lower: list[FragmentRow]) -> bool:
    """Where the names below come in equal groups with one name over each, that name spans it."""
    heads = [fragment for fragment in row if fragment.first]
    names = next((names for names in lower if len(names) >= 2 * len(heads)), None)
    if len({head.text for head in heads}) < 2 or names is None or _is_fenced(grid, heads[0]):
        return False  # a text that merely recurs may be the first line of a name below
    for size in range(len(names) // len(heads), 1, -1):
        starts = range(len(names) - size * len(heads), len(names), size)
        groups = [names[start : start + size] for start in starts]
        texts = {tuple(name.text for name in group) for group in groups}
        spans = [(group[0].first, group[-1].last) for group in groups]
        is_unbroken = spans[0][0] == len(grid.columns) - size * len(heads) > 0
        if len(texts) > 1 or len(set(*texts)) < size or not is_unbroken:
            continue
        pairs = list(zip(heads, spans, strict=True))
        if all(first <= head.first and head.last <= last for head, (first, last) in pairs):
            for head, span in pairs:
                head.first, head.last = span
            return True
    return False


def _widen(grid: TextGrid, fragment: Fragment, row: FragmentRow, lower: list[FragmentRow]) -> None:
    below = [other for lower_row in lower for other in lower_row]
    span = ruled_span(grid, fragment, row) if _is_fenced(grid, fragment) else None
    under = next((other for other in below if other.meets(fragment)), None)
    if span and under and _lines_up(fragment, under) and _is_broken_off(grid, fragment, under):
        span = (under.first, under.last)
    if (
        below
        and span in (None, (fragment.first, fragment.last))
        and not _is_boxed_in(grid, fragment)
    ):
        span = (
            _underlined_span(grid, fragment, row, below)
            or _wrapped_span(grid, fragment, row, lower[0])
            or _centred_span(grid, fragment, row, below)
        )
    if span:
        fragment.first, fragment.last = span


def _is_broken_off(grid: TextGrid, fragment: Fragment, under: Fragment) -> bool:
    """On a scan an upright rule may fade out beside the first line of a name."""
    return grid.is_scanned and not fragment.spans and not _is_ruled_between(grid, fragment, under)


def _is_fenced(grid: TextGrid, fragment: Fragment) -> bool:
    return grid.ruling.has_vertical_rule(
        grid.box.left - 3, grid.box.right + 3, fragment.box.center_y
    )


def _is_boxed_in(grid: TextGrid, fragment: Fragment) -> bool:
    limits = [
        grid.columns[col]
        for col in (fragment.first, fragment.last + 1)
        if 0 < col < len(grid.columns)
    ]
    return _is_fenced(grid, fragment) and all(column.rule is not None for column in limits)


def _free_columns(grid: TextGrid, fragment: Fragment, row: FragmentRow) -> range:
    """As far as `fragment` could reach without meeting its neighbours or the row labels."""
    first = max((other.last + 1 for other in row if other.last < fragment.first), default=1)
    stop = min(
        (other.first for other in row if other.first > fragment.last), default=len(grid.columns)
    )
    return range(min(first, fragment.first), stop)


def _underlined_span(
    grid: TextGrid, fragment: Fragment, row: FragmentRow, below: FragmentRow
) -> Span | None:
    """The columns over the rule that runs under `fragment` and under none of its neighbours."""
    floor = min(
        (other.box.center_y for other in below if other.meets(fragment)),
        default=below[-1].box.center_y,
    )
    for rule in between(grid.ruling.across, fragment.box.center_y, floor):
        if _covers(rule, fragment.box.center_x):
            cols = sorted(c for o in below if _covers(rule, o.box.center_x) for c in o.cols)
            if not cols or any(o is not fragment and _covers(rule, o.box.center_x) for o in row):
                return None
            first = max(cols[0], min(fragment.first, 1))  # a rule may also run under the labels
            return (first, cols[-1]) if first <= cols[-1] else None
    return None


def _covers(rule: RuleSegment, x: float) -> bool:
    return rule.start <= x <= rule.end


def _wrapped_span(
    grid: TextGrid, fragment: Fragment, row: FragmentRow, next_row: FragmentRow
) -> Span | None:
    """The first line of a name takes the columns of its second."""
    under = [other for other in next_row if other.meets(fragment)]
    if len(under) != 1 or not under[0].spans or _is_ruled_between(grid, fragment, under[0]):
        return None
    if not _lines_up(fragment, under[0]) or _tops_all(grid, fragment, row, next_row):
        return None
    free = _free_columns(grid, fragment, row)
    return (under[0].first, under[0].last) if set(under[0].cols) <= set(free) else None


def _tops_all(grid: TextGrid, fragment: Fragment, row: FragmentRow, below: FragmentRow) -> bool:
    """Whether it stands alone in the middle, over groups or in larger type than the names."""
    names = [other for other in below if other.first]
    if sum(other.first > 0 for other in row) > 1 or len(names) < 2:
        return False
    if _offset(grid, fragment, (1, len(grid.columns) - 1)) > CENTRED:
        return False
    is_larger = fragment.line.size > LARGER_TYPE * max(other.line.size for other in names)
    return is_larger or all(other.spans for other in names)


def _offset(grid: TextGrid, fragment: Fragment, span: Span) -> float:
    left, right = grid.columns[span[0]].left, grid.columns[span[1]].right
    starts = [left]
    if span[0] and grid.numeric.issuperset(span):
        # Numbers keep to the right of their cells, so the group starts before the first of them.
        earliest = min(left, grid.columns[span[0] - 1].right + grid.em)
        starts += [earliest, (earliest + left) / 2]
    return min(abs((x + right) / 2 - fragment.box.center_x) / max(right - x, 1) for x in starts)


def _centred_span(
    grid: TextGrid, fragment: Fragment, row: FragmentRow, below: FragmentRow
) -> Span | None:
    names = {col: other for other in reversed(below) for col in other.cols}
    under, free = names.get(fragment.first), _free_columns(grid, fragment, row)
    if fragment.first == 0 or under is None:
        return None
    is_level = (
        fragment.spans
        or _is_ruled_between(grid, fragment, under)
        or _tops_all(grid, fragment, row, list(set(names.values())))
        or (
            _heads_series(fragment, names, free) and [p.text for p in row].count(fragment.text) == 1
        )
    )
    if not is_level and (_lines_up(fragment, under) or starts_lowercase(under.text)):
        return None
    offsets = {
        (first, last): _offset(grid, fragment, (first, last))
        for first in range(free.start, fragment.first + 1)
        for last in range(max(fragment.last, first + 1), free.stop)
        if all(col in names for col in range(first, last + 1))
        and (names[first].first, names[last].last) == (first, last)
    }
    starts_here = [span for span in offsets if span[0] == fragment.first]
    is_flush = abs(fragment.box.left - under.box.left) < ALIGNED * fragment.line.size
    best = min(offsets.values(), default=1.0)
    if is_level and starts_here and is_flush and best > CENTRED / 3:
        return starts_here[-1]
    close = [span for span, offset in offsets.items() if offset < min(best + CENTRED / 3, CENTRED)]
    return max(close, key=lambda span: span[1] - span[0], default=None)


def _heads_series(fragment: Fragment, names: dict[int, Fragment], free: range) -> bool:
    """Whether the names under `fragment` make no sense without it: Q1 Q2, or names that recur."""
    under = names[fragment.first]
    beside = [
        names[c] for c in (fragment.first - 1, fragment.first + 1) if c in free and c in names
    ]
    if (
        not beside
        or is_unfinished(fragment.text)
        or (starts_lowercase(under.text) and " " in under.text)
    ):
        return False
    texts = [other.text for other in set(names.values())]
    if all(texts.count(other.text) > 1 for other in (under, beside[-1])):
        return under.text != beside[-1].text
    shape = re.sub(r"\d+", "0", under.text)
    alike = any(o.text != under.text and re.sub(r"\d+", "0", o.text) == shape for o in beside)
    return alike or is_year(fragment.text)


def _lines_up(fragment: Fragment, under: Fragment) -> bool:
    """A typewriter centres only to the nearest letter, and OCR's boxes are rough."""
    is_rough = fragment.line.words[0].monospace or fragment.line.words[0].confidence is not None
    return misalignment(fragment.box, under.box) < ALIGNED * fragment.line.size * (
        3 if is_rough else 1
    )


def _is_ruled_between(grid: TextGrid, upper: Fragment, lower: Fragment) -> bool:
    return grid.ruling.has_horizontal_rule(
        upper.box.center_y, lower.box.center_y, lower.box.center_x
    )


def _wraps_from(grid: TextGrid, slot: CellSlot, fragment: Fragment, row: FragmentRow) -> bool:
    upper = slot.fragments[-1]
    if _is_ruled_between(grid, upper, fragment):
        return False
    if (slot.first, slot.last) == (fragment.first, fragment.last):
        return True
    # The short last line of a name over several columns.
    is_alone = [other for other in row if other.meets(upper)] == [fragment]
    is_inside = slot.first <= fragment.first and fragment.last <= slot.last
    is_rest = text_continues(upper.text, fragment.text) and _lines_up(upper, fragment)
    return is_alone and is_inside and is_rest


def _fill_levels(slots: list[CellSlot]) -> None:
    """A name with none under it reaches down to the body."""
    depth = max((slot.row + 1 for slot in slots), default=0)
    for slot in slots:
        under = (
            o.row
            for o in slots
            if o.row > slot.row and o.first <= slot.last and slot.first <= o.last
        )
        slot.rowspan = min(under, default=depth) - slot.row
