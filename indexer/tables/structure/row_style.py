"""A table's row style: how its rows are spaced, and how its cells begin."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from indexer.tables.common.cell_text import is_unfinished, is_value, starts_lowercase
from indexer.tables.common.text_grid import Fragment, FragmentRow, TextGrid, row_level

# Lines of one cell follow each other at no more than this many ems.
WIDEST_LEADING = 1.75
# Rows are set apart from wrapped lines if their pitch is this much greater. OCR is less exact.
ROW_SPACING = 1.08
SCANNED_ROW_SPACING = 1.25
# Printed rows nearer than this many ems interlock, as cells centred on each other do.
TIGHTEST_LEADING = 0.8
SPACE = 0.3  # ems
FULL_LINE = 0.95  # of the widest in the column; widths are not exact

Pair = tuple[Fragment, Fragment]  # a fragment, after the one above it


@dataclass(frozen=True, slots=True)
class RowStyle:
    """How one table sets its rows."""

    grid: TextGrid
    row_step: float | None  # a step down of at least this starts a row, and a smaller one does not
    capitalised: frozenset[int]  # the columns whose cells do not start in lower case

    @staticmethod
    def of(grid: TextGrid, rows: Sequence[FragmentRow]) -> RowStyle:
        capitalised = frozenset(
            col
            for col in range(len(grid.columns))
            if _are_capitalised([p for row in rows for p in row if p.first == col])
        )
        style = RowStyle(grid, None, capitalised)
        return replace(style, row_step=_row_step(style, rows))

    def text_continues(self, above: Fragment, fragment: Fragment) -> bool:
        if is_unfinished(above.text):
            return True
        if above.text.endswith(":") and fragment.first == 0:
            return False
        is_small = starts_lowercase(fragment.text) or (
            fragment.text[0] == "(" and not is_value(fragment.text)
        )
        return fragment.first in self.capitalised and is_small

    def had_to_wrap(self, above: Fragment, fragment: Fragment) -> bool:
        """Whether the first word of `fragment` would not have fitted on the line above."""
        columns = self.grid.columns
        room = columns[above.last].right - columns[above.first].left
        needed = above.box.width + SPACE * self.grid.em + fragment.line.words[0].box.width
        return needed > FULL_LINE * room


def _are_capitalised(fragments: list[Fragment]) -> bool:
    small = sum(starts_lowercase(fragment.text) for fragment in fragments)
    if fragments and starts_lowercase(fragments[0].text):
        return 3 * small <= len(fragments)
    return small < len(fragments) - 1 or len(fragments) <= 3


def _row_step(style: RowStyle, rows: Sequence[FragmentRow]) -> float | None:
    """Halfway between the spacing of lines and of rows, in a table where the two differ."""
    grid = style.grid
    steps = [row_level(row) - row_level(above) for above, row in pairwise(rows)]
    leadings = [
        fragment.box.center_y - upper.box.center_y
        for index, row in enumerate(rows)
        for upper, fragment in pairs_with_above(rows[max(index - 3, 0) : index], row)
    ]
    leadings = [leading for leading in leadings if leading > TIGHTEST_LEADING * grid.em]
    if not leadings or min(leadings) > WIDEST_LEADING * grid.em:
        return None
    least = min(leadings) * (SCANNED_ROW_SPACING if grid.is_scanned else ROW_SPACING)
    anchors = _anchors(style, rows)
    widest = sorted(max(steps[upper:lower]) for upper, lower in pairwise(anchors))
    if not widest or widest[len(widest) // 4] < least:
        return None
    return (min(leadings) + widest[len(widest) // 4]) / 2


def _anchors(style: RowStyle, rows: Sequence[FragmentRow]) -> list[int]:
    """Printed rows of which no two are likely to be in the same row of the table."""
    data = [index for index, row in enumerate(rows) if style.grid.is_data(row)]
    if len(data) >= 2:
        return data
    labels = [(index, row[0]) for index, row in enumerate(rows) if row[0].first == 0]
    return [index for index, _ in labels[:1]] + [
        index
        for (before, above), (index, label) in pairwise(labels)
        if not style.text_continues(above, label)
        and (index > before + 2 or not _may_be_wrapped(style, rows[before], rows[index]))
    ]


def _may_be_wrapped(style: RowStyle, above: FragmentRow, row: FragmentRow) -> bool:
    """Whether every line of `row` stands under a full one. Single words are always that."""
    pairs = pairs_with_above([above], row)
    has_words = len(row) == 1 or (len(pairs) == len(row) and " " in above[0].text)
    return has_words and all(style.had_to_wrap(*pair) for pair in pairs)


def pairs_with_above(group: Sequence[FragmentRow], row: FragmentRow) -> list[Pair]:
    """Each fragment of `row` that has one above it in `group`, with the nearest such."""
    lowest = {col: fragment for upper in group for fragment in upper for col in fragment.cols}
    return [(lowest[fragment.first], fragment) for fragment in row if fragment.first in lowest]
