"""Decides how many of a table's printed rows are its header."""

from __future__ import annotations

from typing import NamedTuple

from indexer.tables.common.cell_text import is_unfinished, is_value, starts_lowercase
from indexer.tables.common.text_grid import FragmentRow, TextGrid, is_bold, row_level
from indexer.tables.structure.row_style import SCANNED_ROW_SPACING

MOST_HEADER_ROWS = 10  # printed rows; narrow columns wrap their names a word to a line
LONGEST_GUESSED_NAME = 50  # characters
RULED_OFF = 0.75  # of the columns; a scan loses a short rule here and there
WRAPPED_NAME_LINES = 3  # after the first
NAME_LEADING = 1.45  # ems, at most, between the lines of a name


class HeaderExtent(NamedTuple):
    rows: int
    marked: bool  # by type, rules or content, and not merely by coming first


def find_header(grid: TextGrid) -> HeaderExtent:
    end = _ruled_end(grid) or _end_before_numbers(grid) or _end_of_bold(grid)
    if end:
        end = _with_lower_levels(grid, end)
    elif not grid.is_data(grid.rows[0]):
        end = _end_of_first_row(grid)
    if not end:
        return HeaderExtent(0, False)
    end = _with_wrapped_names(grid, end)
    if end > 1 and grid.rows[end - 1][-1].first == 0 and grid.rows[end - 1][0].text.endswith(":"):
        end -= 1  # the heading of the first section
    if _is_marked(grid, end):
        return HeaderExtent(end, True)
    return HeaderExtent(end if _could_be_names(grid, end) else 0, False)


def _is_ruled_off(grid: TextGrid, index: int) -> bool:
    """Whether a rule above the printed row `index` crosses most columns after the first."""
    return len(grid.cuts[index] - {0}) >= RULED_OFF * (len(grid.columns) - 1)


def _ruled_end(grid: TextGrid) -> int:
    for index in range(1, min(len(grid.rows), MOST_HEADER_ROWS + 1)):
        if _is_ruled_off(grid, index):
            above = grid.rows[:index]
            labelled = sum(grid.is_data(row) and row[0].first == 0 for row in above)
            full = sum(len(row) == len(grid.columns) for row in above)
            is_total = index == len(grid.rows) - 1 and (labelled or full > 2) and index > 2
            return 0 if labelled > 1 or is_total else _full_rule_after(grid, index)
    return 0


def _full_rule_after(grid: TextGrid, index: int) -> int:
    """A rule that spares the first column may only underline an upper level of the header."""
    is_upper_level = (
        sum(fragment.first > 0 for row in grid.rows[:index] for fragment in row)
        < len(grid.rows[index]) - 1
    )
    has_label = any(row[0].first == 0 for row in grid.rows[:index])
    if 0 in grid.cuts[index] or (has_label and not (is_upper_level and len(grid.columns) > 2)):
        return index
    for end in range(index + 1, min(len(grid.rows) - 1, index + 5)):
        if 0 in grid.cuts[end] and _is_ruled_off(grid, end):
            labelled = sum(_is_labelled_data(grid, row) for row in grid.rows[index:end])
            return end if labelled <= (grid.rows[index][0].first > 0) else index
    return index


def _end_before_numbers(grid: TextGrid) -> int:
    end = next((i for i, row in enumerate(grid.rows) if _is_labelled_data(grid, row)), 0)
    while end and grid.rows[end - 1][-1].first == 0:
        end -= 1  # the heading of the first section
    labelled = sum(len(row) > 1 and row[0].first == 0 for row in grid.rows[:end])
    return end if end <= MOST_HEADER_ROWS and labelled <= 3 else 0


def _is_labelled_data(grid: TextGrid, row: FragmentRow) -> bool:
    if row is grid.rows[0] and row[0].first > 0:
        return False
    units = all(fragment.text.startswith("(") for fragment in row if fragment.first)
    worded = all(any(map(str.isalpha, fragment.text)) for fragment in row)
    return grid.is_data(row) and not (units and (row[0].first > 0 or worded))


def _end_of_bold(grid: TextGrid) -> int:
    end = next((i for i, row in enumerate(grid.rows) if not is_bold(row[1:] or row)), 0)
    while (
        end
        and grid.rows[end - 1][-1].first == 0
        and not starts_lowercase(grid.rows[end - 1][0].text)
    ):
        end -= 1
    return end if end <= MOST_HEADER_ROWS else 0


def _end_of_first_row(grid: TextGrid) -> int:
    """With nothing else to go by: the first row, and what plainly wraps from it."""
    end = 1
    while end < min(len(grid.rows) - 1, 3):
        row = grid.rows[end]
        wraps = all(starts_lowercase(fragment.text) or fragment.text[0] == "(" for fragment in row)
        if len(row) >= len(grid.columns) or not wraps:
            break
        end += 1
    return _with_lower_levels(grid, end)


def _with_wrapped_names(grid: TextGrid, end: int) -> int:
    """Goes on over lines that follow the names more closely than the next row follows them."""
    rows, widest = grid.rows, 0.0
    for index in range(end, min(len(rows) - 1, end + WRAPPED_NAME_LINES)):
        row = rows[index]
        if grid.cuts[index] or grid.is_data(row) or is_bold(row) != is_bold(rows[end - 1]):
            break
        above, level, below = map(row_level, rows[index - 1 : index + 2])
        widest = max(widest, level - above)
        if len(row) == len(grid.columns) or widest > NAME_LEADING * grid.em:
            break
        if below - level > SCANNED_ROW_SPACING * widest:
            return index + 1
    return end


def _with_lower_levels(grid: TextGrid, end: int) -> int:
    """Goes on past a rule while what follows names columns that have no name of their own."""
    while end < min(len(grid.rows) - 1, MOST_HEADER_ROWS):
        stop = next(
            (i for i in range(end + 1, min(end + 7, len(grid.rows))) if _is_ruled_off(grid, i)),
            end + 1,
        )
        if any(_is_labelled_data(grid, row) for row in grid.rows[end + 1 : stop]):
            stop = end + 1
        if not _is_lower_level(grid, end, stop):
            break
        end = stop
    return end


def _is_lower_level(grid: TextGrid, start: int, stop: int) -> bool:
    rows = grid.rows[start:stop]
    fragments = [fragment for row in rows for fragment in row]
    named = {p.first for row in grid.rows[:start] for p in row if not p.spans}
    filled = {fragment.first for fragment in fragments} - {0}
    has_label = any(fragment.first == 0 for fragment in fragments)
    has_data = any(map(grid.is_data, rows))
    if len(fragments) == 1 and fragments[0].spans and filled and start == len(grid.rows[0]) == 1:
        return len(grid.rows[stop]) > 1 and not grid.is_data(grid.rows[stop])  # under a title
    if (len(fragments) < 2 and len(grid.columns) > 2) or not filled:
        return False
    if sum(is_unfinished(fragment.text) for fragment in grid.rows[start - 1]) >= 2:
        return not grid.cuts[start]
    if not has_data and (start == len(grid.rows[0]) == 1 or sum(p.spans for p in fragments) >= 2):
        return bool(grid.numeric) or is_bold(rows[0])
    if not filled - named:
        return not has_label and not has_data and filled <= grid.numeric
    if not has_label or (0 not in named and not has_data):
        return not has_data or 2 * len(filled - named) >= len(filled)
    if has_data:
        return 0 not in named and len(named) < len(filled) / 2 and _is_ruled_off(grid, stop)
    return bool(filled & grid.numeric) or is_bold(rows[0]) or 0 not in grid.cuts[start]


def _is_marked(grid: TextGrid, end: int) -> bool:
    head = [fragment for row in grid.rows[:end] for fragment in row if fragment.first]
    body = [fragment for row in grid.rows[end:] for fragment in row if fragment.first]
    if not head or not body:
        return False
    if is_bold(head) and not is_bold(body):
        return True
    over_numbers = [fragment for fragment in head if fragment.first in grid.numeric]
    if over_numbers and not any(map(grid.is_data, grid.rows[:end])):
        return True
    if over_numbers and not all(is_value(fragment.text) for fragment in over_numbers) and end > 1:
        return True
    rules_in_body = sum(_is_ruled_off(grid, i) for i in range(end + 1, len(grid.rows)))
    labels = sum(row[0].first == 0 for row in grid.rows[end:])
    return _is_ruled_off(grid, end) and labels > 2 and 4 * rules_in_body < labels - 2


def _could_be_names(grid: TextGrid, end: int) -> bool:
    head = [fragment for row in grid.rows[:end] for fragment in row]
    if all(fragment.first for fragment in head):
        return not any(starts_lowercase(fragment.text) for fragment in head[:1])
    if any(map(grid.is_data, grid.rows[:end])) or any(p.text.endswith(":") for p in head):
        return False
    if len(grid.columns) == 2 and head[0].line.bold and not head[-1].line.bold:
        return False  # names down the side, each with its value
    lengths = (
        sum(len(fragment.text) for fragment in head if fragment.first == col)
        for col in range(len(grid.columns))
    )
    return max(lengths) <= LONGEST_GUESSED_NAME
