"""Splits a candidate that holds several tables, or a table and prose."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise
from statistics import mean, median

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.common.cell_text import is_value, is_year
from indexer.tables.common.page_context import PageContext, is_wordy
from indexer.tables.common.phrases import box_of
from indexer.tables.common.text_grid import TextGrid, is_bold, row_box, row_level

NOISE = 0.5  # the confidence with which OCR reads a chart or a picture
# Tables side by side are further apart than their columns by this factor, or differ in length.
TABLE_GAP = 1.5
OWN_ROWS = 0.15  # or this share of the rows stands on one side only
# A second header stands off from the numbers above by this many times their pitch.
HEADER_GAP = 1.3
HEADER_BLANK = 0.8  # ems more than the white between rows
WHOLLY_INSIDE = 0.9
LONGEST_CELL = 5  # lines, in a table of numbers
USUAL_PITCH = 1.6  # ems; a wider one already has a blank in it


def side_by_side(context: PageContext, grid: TextGrid) -> Iterator[TextGrid]:
    last = len(grid.columns) - 1
    for col, box in (
        (0, grid.box._replace(left=grid.columns[0].right + 1)),
        (last, grid.box._replace(right=grid.columns[last].left - 1)),
    ):
        if last >= 2 and grid.numeric and _is_neighbouring_text(context, grid, col):
            yield from _parts_in(context, box)
            return
    for col in range(1, len(grid.columns)):
        if _starts_another_table(context, grid, col):
            x = (grid.columns[col - 1].right + grid.columns[col].left) / 2
            for half in (grid.box._replace(right=x), grid.box._replace(left=x)):
                yield from _parts_in(context, half)
            return
    yield grid


def _parts_in(context: PageContext, box: Box) -> Iterator[TextGrid]:
    words = context.words_in(box)
    if words and (
        part := context.grid(Box.around(word.box for word in words).intersection(box) or box)
    ):
        yield from side_by_side(context, part)


def _is_neighbouring_text(context: PageContext, grid: TextGrid, col: int) -> bool:
    """Whether an outer column is the next text column of the page, or noise beside the table."""
    fragments = grid.in_column(col)
    words = [word for fragment in fragments for word in fragment.line.words]
    if grid.is_scanned and words and mean(word.confidence or 0 for word in words) < NOISE:
        return col not in grid.numeric
    prose = {word for lines in _page_prose(context, grid) for line in lines for word in line.words}
    is_prose = 2 * sum(fragment.line.words[0] in prose for fragment in fragments) > len(fragments)
    return is_prose and not (col == 0 and grid.has_row_labels)


def _page_prose(context: PageContext, grid: TextGrid) -> list[list[Line]]:
    """The paragraphs that reach into the grid but are too long to be cells of it."""
    return [
        lines
        for lines in context.paragraphs
        if (share := box_of(lines).share_inside(grid.box)) > 0
        and (share < WHOLLY_INSIDE or len(lines) > LONGEST_CELL)
    ]


def _is_gutter(context: PageContext, grid: TextGrid, left: float, right: float) -> bool:
    """Whether a text column of the page starts or ends at this white, among the numbers."""
    prose = [
        line
        for lines in _page_prose(context, grid)
        for line in lines
        if grid.box.holds_center_of(line.box)
    ]
    edging = sum(min(abs(p.box.left - right), abs(p.box.right - left)) < grid.em for p in prose)
    return bool(grid.numeric) and edging > LONGEST_CELL


def _starts_another_table(context: PageContext, grid: TextGrid, col: int) -> bool:
    left, right = grid.columns[col - 1].right, grid.columns[col].left
    if col < 2 or len(grid.columns) - col < 2:
        return False
    if any(fragment.first < col <= fragment.last for row in grid.rows for fragment in row):
        return False
    if any(rule.start < left and right < rule.end for rule in grid.ruling.across):
        return False
    if _is_gutter(context, grid, left, right):
        return True
    near = context.captions_in(grid.box.grown(4 * grid.em))
    if any(c.box.right < right for c in near) and any(c.box.left > left for c in near):
        return True
    if col in grid.numeric:
        return False
    left_only = sum(row[-1].last < col and len(row) > 1 for row in grid.rows)
    right_only = sum(row[0].first == col and len(row) > 1 for row in grid.rows)
    has_numbers = col - 1 in grid.numeric and max(grid.numeric) > col
    if min(left_only, right_only) >= max(2, OWN_ROWS * len(grid.rows)) and has_numbers:
        return True
    gaps = [b.left - a.right for a, b in pairwise(grid.columns)]
    ends_apart = grid.rows[-1][0].first == col or grid.rows[-1][-1].last < col
    return has_numbers and right - left > (1 if ends_apart else TABLE_GAP) * sorted(gaps)[-2]


def stacked(context: PageContext, grid: TextGrid) -> Iterator[TextGrid]:
    """Cuts above each new header, and each paragraph, that follows numbers."""
    data = [index for index, row in enumerate(grid.rows) if grid.is_data(row)]
    starts = (_new_header(grid, a, b) or _running_text(grid, a, b) for a, b in pairwise(data))
    for start in chain(starts, _bold_headers(grid)):
        if start is not None:
            y = (row_box(grid.rows[start - 1]).bottom + row_box(grid.rows[start]).top) / 2
            for half in (grid.box._replace(bottom=y), grid.box._replace(top=y)):
                if part := context.grid(half):
                    yield from stacked(context, part)
            return
    yield grid


def _new_header(grid: TextGrid, last: int, first: int) -> int | None:
    """Where a header starts between the data rows `last` and `first`, if one does."""
    rows = grid.rows[last + 1 : first]
    names = [
        row
        for row in rows
        if sum(p.first in grid.numeric for p in row) >= max(2, 0.5 * len(grid.numeric))
        and all(is_year(p.text) or not is_value(p.text) for p in row if p.first in grid.numeric)
    ]
    has_text = any(len(row) == 1 and row[0].spans and is_wordy(row[0].line) for row in rows)
    if not names or not (any(map(grid.is_data, grid.rows[:last])) or (last and has_text)):
        return None
    start = next(i for i in range(last + 1, first) if grid.rows[i][-1].first > 0)
    blank = row_box(grid.rows[start]).top - row_box(grid.rows[last]).bottom
    pitch = row_level(grid.rows[last]) - row_level(grid.rows[last - 1])
    is_ruled = any(grid.cuts[index] for index in range(start + 1, first + 1))
    is_styled = is_ruled or is_bold(names[-1]) or is_year(names[-1][-1].text)
    is_apart = blank + grid.em > HEADER_GAP * min(pitch, USUAL_PITCH * grid.em)
    return start if is_styled and is_apart else None


def _bold_headers(grid: TextGrid) -> Iterator[int]:
    """Rows of bold names that stand off from the plain rows above, whatever the cells hold."""
    bold = [all(fragment.line.bold for fragment in row) for row in grid.rows]
    starts = [
        i for i in range(2, len(bold) - 1) if bold[i] and not bold[i - 1] and not all(bold[i:])
    ]
    if not starts:
        return
    blanks = [row_box(b).top - row_box(a).bottom for a, b in pairwise(grid.rows)]
    for start in starts:
        row = grid.rows[start]
        are_names = len(row) >= 2 and all(is_year(p.text) or not is_value(p.text) for p in row)
        between_rows = median(sorted(blanks)[len(blanks) // 2 :])  # the rest may be wrapped lines
        if are_names and blanks[start - 1] > between_rows + HEADER_BLANK * grid.em:
            yield start


def _running_text(grid: TextGrid, last: int, first: int) -> int | None:
    """Where two lines of text across the columns start, between the data rows."""
    for index in range(last + 1, first - 1):
        fragments = [row[0] for row in grid.rows[index : index + 2] if len(row) == 1]
        if len(fragments) == 2 and all(
            p.first == 0 and p.last > 1 and is_wordy(p.line) for p in fragments
        ):
            return index
    return None
