"""Decides how many of a table's printed rows are its header."""

from __future__ import annotations

from typing import NamedTuple

from indexer.tables.sheet import PieceRow, Sheet, is_bold
from indexer.tables.text import is_unfinished, is_value, starts_small

MOST_HEADER_ROWS = 10  # printed rows; narrow columns wrap their names a word to a line
LONGEST_GUESSED_NAME = 50  # characters
RULED_OFF = 0.75  # of the columns; a scan loses a short rule here and there


class Header(NamedTuple):
    rows: int
    marked: bool  # by type, rules or content, and not merely by coming first


def find_header(sheet: Sheet) -> Header:
    end = _ruled_end(sheet) or _end_before_figures(sheet) or _end_of_bold(sheet)
    if end:
        end = _with_lower_levels(sheet, end)
    elif not sheet.is_data(sheet.rows[0]):
        end = _end_of_first_row(sheet)
    if not end:
        return Header(0, False)
    if _is_marked(sheet, end):
        return Header(end, True)
    return Header(end if _could_be_names(sheet, end) else 0, False)


def _is_ruled_off(sheet: Sheet, index: int) -> bool:
    """Whether a rule above the printed row `index` crosses most columns after the first."""
    return len(sheet.cuts[index] - {0}) >= RULED_OFF * (len(sheet.columns) - 1)


def _ruled_end(sheet: Sheet) -> int:
    for index in range(1, min(len(sheet.rows), MOST_HEADER_ROWS + 1)):
        if _is_ruled_off(sheet, index):
            above = sheet.rows[:index]
            labelled = sum(sheet.is_data(row) and row[0].first == 0 for row in above)
            full = sum(len(row) == len(sheet.columns) for row in above)
            is_total = index == len(sheet.rows) - 1 and (labelled or full > 2) and index > 2
            return 0 if labelled > 1 or is_total else _full_rule_after(sheet, index)
    return 0


def _full_rule_after(sheet: Sheet, index: int) -> int:
    """A rule that spares the first column may only underline an upper level of the header."""
    is_upper_level = (
        sum(piece.first > 0 for row in sheet.rows[:index] for piece in row)
        < len(sheet.rows[index]) - 1
    )
    has_label = any(row[0].first == 0 for row in sheet.rows[:index])
    if 0 in sheet.cuts[index] or (has_label and not (is_upper_level and len(sheet.columns) > 2)):
        return index
    for end in range(index + 1, min(len(sheet.rows) - 1, index + 5)):
        if 0 in sheet.cuts[end] and _is_ruled_off(sheet, end):
            labelled = sum(_is_labelled_data(sheet, row) for row in sheet.rows[index:end])
            return end if labelled <= (sheet.rows[index][0].first > 0) else index
    return index


def _end_before_figures(sheet: Sheet) -> int:
    end = next((i for i, row in enumerate(sheet.rows) if _is_labelled_data(sheet, row)), 0)
    while end and sheet.rows[end - 1][-1].first == 0:
        end -= 1  # the heading of the first section
    labelled = sum(len(row) > 1 and row[0].first == 0 for row in sheet.rows[:end])
    return end if end <= MOST_HEADER_ROWS and labelled <= 3 else 0


def _is_labelled_data(sheet: Sheet, row: PieceRow) -> bool:
    if row is sheet.rows[0] and row[0].first > 0:
        return False
    units = all(piece.text.startswith("(") for piece in row if piece.first)
    worded = all(any(map(str.isalpha, piece.text)) for piece in row)
    return sheet.is_data(row) and not (units and (row[0].first > 0 or worded))


def _end_of_bold(sheet: Sheet) -> int:
    end = next((i for i, row in enumerate(sheet.rows) if not is_bold(row[1:] or row)), 0)
    while (
        end and sheet.rows[end - 1][-1].first == 0 and not starts_small(sheet.rows[end - 1][0].text)
    ):
        end -= 1
    return end if end <= MOST_HEADER_ROWS else 0


def _end_of_first_row(sheet: Sheet) -> int:
    """With nothing else to go by: the first row, and what plainly wraps from it."""
    end = 1
    while end < min(len(sheet.rows) - 1, 3):
        row = sheet.rows[end]
        wraps = all(starts_small(piece.text) or piece.text[0] == "(" for piece in row)
        if len(row) >= len(sheet.columns) or not wraps:
            break
        end += 1
    return _with_lower_levels(sheet, end)


def _with_lower_levels(sheet: Sheet, end: int) -> int:
    """Goes on past a rule while what follows names columns that have no name of their own."""
    while end < min(len(sheet.rows) - 1, MOST_HEADER_ROWS):
        stop = next(
            (i for i in range(end + 1, min(end + 7, len(sheet.rows))) if _is_ruled_off(sheet, i)),
            end + 1,
        )
        if any(_is_labelled_data(sheet, row) for row in sheet.rows[end + 1 : stop]):
            stop = end + 1
        if not _is_lower_level(sheet, end, stop):
            break
        end = stop
    return end


def _is_lower_level(sheet: Sheet, start: int, stop: int) -> bool:
    rows = sheet.rows[start:stop]
    pieces = [piece for row in rows for piece in row]
    named = {p.first for row in sheet.rows[:start] for p in row if not p.spans}
    filled = {piece.first for piece in pieces} - {0}
    has_label = any(piece.first == 0 for piece in pieces)
    has_data = any(map(sheet.is_data, rows))
    if (len(pieces) < 2 and len(sheet.columns) > 2) or not filled:
        return False
    if sum(is_unfinished(piece.text) for piece in sheet.rows[start - 1]) >= 2:
        return not sheet.cuts[start]
    if not has_data and (start == len(sheet.rows[0]) == 1 or sum(p.spans for p in pieces) >= 2):
        return bool(sheet.numeric) or is_bold(rows[0])
    if not filled - named:
        return not has_label and not has_data and filled <= sheet.numeric
    if not has_label or (0 not in named and not has_data):
        return not has_data or 2 * len(filled - named) >= len(filled)
    if has_data:
        return 0 not in named and len(named) < len(filled) / 2 and _is_ruled_off(sheet, stop)
    return bool(filled & sheet.numeric) or is_bold(rows[0]) or 0 not in sheet.cuts[start]


def _is_marked(sheet: Sheet, end: int) -> bool:
    head = [piece for row in sheet.rows[:end] for piece in row if piece.first]
    body = [piece for row in sheet.rows[end:] for piece in row if piece.first]
    if not head or not body:
        return False
    if is_bold(head) and not is_bold(body):
        return True
    over_figures = [piece for piece in head if piece.first in sheet.numeric]
    if over_figures and not any(map(sheet.is_data, sheet.rows[:end])):
        return True
    if over_figures and not all(is_value(piece.text) for piece in over_figures) and end > 1:
        return True
    rules_in_body = sum(_is_ruled_off(sheet, i) for i in range(end + 1, len(sheet.rows)))
    labels = sum(row[0].first == 0 for row in sheet.rows[end:])
    return _is_ruled_off(sheet, end) and labels > 2 and 4 * rules_in_body < labels - 2


def _could_be_names(sheet: Sheet, end: int) -> bool:
    head = [piece for row in sheet.rows[:end] for piece in row]
    if all(piece.first for piece in head):
        return not any(starts_small(piece.text) for piece in head[:1])
    if any(map(sheet.is_data, sheet.rows[:end])) or any(p.text.endswith(":") for p in head):
        return False
    if len(sheet.columns) == 2 and head[0].line.bold and not head[-1].line.bold:
        return False  # names down the side, each with its value
    lengths = (
        sum(len(piece.text) for piece in head if piece.first == col)
        for col in range(len(sheet.columns))
    )
    return max(lengths) <= LONGEST_GUESSED_NAME
