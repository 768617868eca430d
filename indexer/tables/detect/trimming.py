"""Trims titles, notes, and running heads and feet off a candidate."""

from __future__ import annotations

from itertools import pairwise
from statistics import median

from indexer.model.geometry import Box
from indexer.tables.common.cell_text import is_list_mark, is_note, starts_lowercase
from indexer.tables.common.page_context import is_wordy
from indexer.tables.common.ruling import between
from indexer.tables.common.text_grid import FragmentRow, TextGrid, row_box, row_level

LONGEST_HEADING = 6  # words in a row across the table; more make a title
# A row at the edge is foreign if it misfits, and stands off by this many ems more than rows do.
STANDS_OFF = 0.9
# An outer column with text in fewer than this share of the rows may be the page's margin.
STRAY_COLUMN = 0.15
WIDEST_SPACE = 1.5  # ems, in justified text
BLANK_LINE = 1.5  # ems of white that set a line apart
HALF_BLANK_LINE = 0.7  # ems
OTHER_SIZE = 0.15  # of the type; OCR errs by less
TITLE_SIZE = 1.2  # of the labels' type


def trimmed(grid: TextGrid) -> Box:
    rows, box = grid.rows, grid.box
    start = _first_row(grid)
    end = _end_row(grid, start)
    if start:
        box = box._replace(top=_rules_above(grid, start, row_box(rows[start]).top)[-1])
    if end < len(rows):
        box = box._replace(bottom=_rules_above(grid, end, row_box(rows[end - 1]).bottom)[0])
    if _is_margin(grid, 0):
        box = box._replace(left=grid.columns[1].left)
    if _is_margin(grid, len(grid.columns) - 1):
        box = box._replace(right=grid.columns[-2].right)
    return box


def _rules_above(grid: TextGrid, index: int, otherwise: float) -> list[float]:
    upper, lower = map(row_level, grid.rows[index - 1 : index + 1])
    return [rule.at for rule in between(grid.ruling.across, upper, lower)] or [otherwise]


def _first_row(grid: TextGrid) -> int:
    start = _end_of_running_text(grid)
    for index, row in enumerate(grid.rows[start:-2], start):
        if _is_foreign(grid, index, index + 1):
            start = index + 1
        elif _has_cells(row):
            break
        elif _is_title(grid, index) or (0 < start == index and _is_rest_of_title(grid, index)):
            start = index + 1
    return start


def _end_of_running_text(grid: TextGrid) -> int:
    """Wide spaces can make cells of the sentence that leads into a table."""
    end = 0
    for index, row in enumerate(grid.rows[: min(len(grid.rows) - 2, 6)]):
        if grid.is_data(row) or grid.is_lattice:
            break
        words = [word for fragment in row for word in fragment.line.words]
        small = sum(word.text[0].islower() for word in words)
        gaps = [right.box.left - left.box.right for left, right in pairwise(row)]
        is_sentence = len(words) > LONGEST_HEADING and 2 * small > len(words) and row[0].spans
        is_sentence &= row[0].first == 0 and max(gaps, default=0) < WIDEST_SPACE * grid.em
        is_its_end = 0 < end == index and len(row) == 1 and starts_lowercase(row[0].text)
        if (
            is_sentence and not any(len(above) > 2 for above in grid.rows[end:index])
        ) or is_its_end:
            end = index + 1
    return end


def _end_row(grid: TextGrid, start: int) -> int:
    end = _start_of_footnotes(grid, start)
    for index in reversed(range(start + 1, end)):
        if index > start + 1 and _is_foreign(grid, index, index):
            end = index
        elif _has_cells(grid.rows[index]):
            break
        elif _is_footer(grid, index):
            end = index
        elif grid.is_data(grid.rows[index]) and end == len(grid.rows) > index + 1:
            break  # a number, centred beside the lines of its label
    return end


def _start_of_footnotes(grid: TextGrid, start: int) -> int:
    """The first marked sentence after the last numbers. All that follows it is notes too."""
    data = [i for i, row in enumerate(grid.rows) if i > start and grid.is_data(row)]
    if data and not grid.is_lattice:
        for index, row in enumerate(grid.rows[data[-1] + 1 :], data[-1] + 1):
            mark, text = row[0], row[-1]
            is_across = len(row) == 2 and (text.spans or text.first in grid.numeric)
            if is_across and is_list_mark(mark.text) and is_wordy(text.line):
                return index
    return len(grid.rows)


def _has_cells(row: FragmentRow) -> bool:
    """Not so for a footnote, whose mark stands apart from its text."""
    if len(row) == 2 and row[1].spans and is_wordy(row[1].line):
        return len(row[0].text) > 8 and not is_note(row[0].text)
    return len(row) > 1 and not (is_note(row[0].text) and any(fragment.spans for fragment in row))


def _blank_above(grid: TextGrid, index: int) -> float:
    return row_box(grid.rows[index]).top - row_box(grid.rows[index - 1]).bottom


def _is_foreign(grid: TextGrid, index: int, gap_index: int) -> bool:
    """Whether a row is a running head or foot; `gap_index` is the row under the blank."""
    row = grid.rows[index]
    usual = median(_blank_above(grid, i) for i in range(1, len(grid.rows)))
    if _blank_above(grid, gap_index) < usual + STANDS_OFF * grid.em or grid.is_lattice:
        return False
    if gap_index > index and any(r.at < row_level(row) for r in grid.ruling.across):
        return False
    rules = between(grid.ruling.across, *map(row_level, grid.rows[gap_index - 1 : gap_index + 1]))
    if any(rule.length > grid.box.width + 4 * grid.em for rule in rules):
        return True
    is_other_type = all(
        abs(fragment.line.size - grid.em) > OTHER_SIZE * grid.em for fragment in row
    )
    return is_other_type or (row[0].first == 0 and any(fragment.spans for fragment in row))


def _is_title(grid: TextGrid, index: int) -> bool:
    row = grid.rows[index]
    fragment = row[-1]
    if grid.is_lattice:
        is_across = row[0].first == 0 or abs(fragment.box.center_x - grid.box.center_x) < grid.em
        return fragment.spans and len(fragment.line.words) > LONGEST_HEADING and is_across
    if index == 0 and fragment.first == len(grid.columns) - 1 > 1 and _is_above_top_rule(grid):
        return True  # a unit or a count of pages, in the corner
    if _leads_in(grid, index):
        return True
    if fragment.spans:
        return row[0].first == 0 and (index > 0 or not _is_banner(grid))
    is_ruled_off = len(grid.cuts[index + 1]) == len(grid.columns)
    is_names = len(grid.rows[index + 1]) > 1 and not grid.is_data(grid.rows[index + 1])
    if (
        fragment.first > 0
        or (index == 0 and _is_banner(grid))
        or grid.is_data(grid.rows[index + 1])
    ):
        return False
    if _blank_above(grid, index + 1) < -grid.em / 4:
        return False  # the name of the first column, centred beside the others
    label = next(
        (row[0] for row in grid.rows[index + 1 : index + 3] if row[0].first == 0), fragment
    )
    stands_out = (
        fragment.line.size > TITLE_SIZE * label.line.size or fragment.line.bold > label.line.bold
    )
    return (is_ruled_off and is_names) or (stands_out and bool(grid.numeric))


def _leads_in(grid: TextGrid, index: int) -> bool:
    """Whether the row ends a sentence that announces the table, above its column names."""
    fragment, below = grid.rows[index][-1], grid.rows[index + 1]
    is_sentence = is_wordy(fragment.line) and fragment.text.endswith((":", "."))
    return is_sentence and fragment.first == 0 < below[-1].first and not grid.is_data(below)


def _is_above_top_rule(grid: TextGrid) -> bool:
    is_ruled_off = len(grid.cuts[1]) == len(grid.columns) and not grid.is_data(grid.rows[1])
    return is_ruled_off and grid.ruling.across[0].at > row_level(grid.rows[0])


def _is_banner(grid: TextGrid) -> bool:
    """Whether the first row is a short heading in a band of its own."""
    first = grid.rows[0]
    is_topped = any(rule.at < row_level(first) for rule in grid.ruling.across)
    is_close = _blank_above(grid, 1) < BLANK_LINE * grid.em
    return (
        is_topped
        and is_close
        and bool(grid.cuts[1])
        and len(first[0].line.words) <= LONGEST_HEADING
    )


def _is_rest_of_title(grid: TextGrid, index: int) -> bool:
    return not grid.cuts[index] and len(grid.cuts[index + 1]) == len(grid.columns)


def _is_footer(grid: TextGrid, index: int) -> bool:
    row = grid.rows[index]
    if row[0].first > 0 and not row[0].spans:
        is_outside = not grid.cuts[index] or _is_closed_above(grid, index)
        least = HALF_BLANK_LINE if row[0].text.isdecimal() else BLANK_LINE  # a page number
        is_apart = _blank_above(grid, index) > least * grid.em
        return is_outside and is_apart and not grid.is_lattice
    if is_note(row[0].text) or (row[-1].spans and is_wordy(row[-1].line)):
        return not grid.is_lattice or row[-1].spans or bool(grid.cuts[index])
    if grid.is_lattice or not grid.numeric:
        return False
    if grid.cuts[index]:
        return not any(grid.cuts[index + 1 :])
    return _blank_above(grid, index) > HALF_BLANK_LINE * grid.em and not starts_lowercase(
        row[0].text
    )


def _is_closed_above(grid: TextGrid, index: int) -> bool:
    return 0 in grid.cuts[index] and grid.ruling.across[-1].at < row_level(grid.rows[index])


def _is_margin(grid: TextGrid, col: int) -> bool:
    """Whether an outer column is a page number or a stamp, which the rules stop short of."""
    fragments, column = grid.in_column(col), grid.columns[col]
    if len(grid.columns) < 3 or len(fragments) > max(1, STRAY_COLUMN * len(grid.rows)):
        return False
    rules = [rule for rule in grid.ruling.across if rule.length > grid.box.width / 2]
    if rules:
        return all(rule.shared(column.left, column.right) <= 0 for rule in rules)
    return len(grid.rows) > 6 and all(
        fragment not in row for fragment in fragments for row in grid.rows[:3]
    )
