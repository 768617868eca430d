"""Takes off a proposed table what only stands near it: titles, notes, and page furniture."""

from __future__ import annotations

from itertools import pairwise
from statistics import median

from indexer.model.geometry import Box
from indexer.tables.ruling import between
from indexer.tables.sheet import PieceRow, Sheet, row_box, row_level
from indexer.tables.survey import is_wordy
from indexer.tables.text import is_note, starts_small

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


def trimmed(sheet: Sheet) -> Box:
    rows, box = sheet.rows, sheet.box
    start = _first_row(sheet)
    end = _end_row(sheet, start)
    if start:
        box = box._replace(top=_rules_above(sheet, start, row_box(rows[start]).top)[-1])
    if end < len(rows):
        box = box._replace(bottom=_rules_above(sheet, end, row_box(rows[end - 1]).bottom)[0])
    if _is_margin(sheet, 0):
        box = box._replace(left=sheet.columns[1].left)
    if _is_margin(sheet, len(sheet.columns) - 1):
        box = box._replace(right=sheet.columns[-2].right)
    return box


def _rules_above(sheet: Sheet, index: int, otherwise: float) -> list[float]:
    upper, lower = map(row_level, sheet.rows[index - 1 : index + 1])
    return [rule.at for rule in between(sheet.ruling.across, upper, lower)] or [otherwise]


def _first_row(sheet: Sheet) -> int:
    start = _end_of_running_text(sheet)
    for index, row in enumerate(sheet.rows[start:-2], start):
        if _is_foreign(sheet, index, index + 1):
            start = index + 1
        elif _has_cells(row):
            break
        elif _is_title(sheet, index) or (0 < start == index and _is_rest_of_title(sheet, index)):
            start = index + 1
    return start


def _end_of_running_text(sheet: Sheet) -> int:
    """Wide spaces can make cells of the sentence that leads into a table."""
    end = 0
    for index, row in enumerate(sheet.rows[: min(len(sheet.rows) - 2, 6)]):
        if sheet.is_data(row) or sheet.is_lattice:
            break
        words = [word for piece in row for word in piece.line.words]
        small = sum(word.text[0].islower() for word in words)
        gaps = [right.box.left - left.box.right for left, right in pairwise(row)]
        is_sentence = len(words) > LONGEST_HEADING and 2 * small > len(words) and row[0].spans
        is_sentence &= row[0].first == 0 and max(gaps, default=0) < WIDEST_SPACE * sheet.em
        is_its_end = 0 < end == index and len(row) == 1 and starts_small(row[0].text)
        if (
            is_sentence and not any(len(above) > 2 for above in sheet.rows[end:index])
        ) or is_its_end:
            end = index + 1
    return end


def _end_row(sheet: Sheet, start: int) -> int:
    end = len(sheet.rows)
    for index in reversed(range(start + 1, end)):
        if index > start + 1 and _is_foreign(sheet, index, index):
            end = index
        elif _has_cells(sheet.rows[index]):
            break
        elif _is_footer(sheet, index):
            end = index
    return end


def _has_cells(row: PieceRow) -> bool:
    """Not so for a footnote, whose mark stands apart from its text."""
    if len(row) == 2 and row[1].spans and is_wordy(row[1].line):
        return len(row[0].text) > 8 and not is_note(row[0].text)
    return len(row) > 1 and not (is_note(row[0].text) and any(piece.spans for piece in row))


def _blank_above(sheet: Sheet, index: int) -> float:
    return row_box(sheet.rows[index]).top - row_box(sheet.rows[index - 1]).bottom


def _is_foreign(sheet: Sheet, index: int, gap_index: int) -> bool:
    """Whether a row is a running head or foot; `gap_index` is the row under the blank."""
    row = sheet.rows[index]
    usual = median(_blank_above(sheet, i) for i in range(1, len(sheet.rows)))
    if _blank_above(sheet, gap_index) < usual + STANDS_OFF * sheet.em or sheet.is_lattice:
        return False
    if gap_index > index and any(r.at < row_level(row) for r in sheet.ruling.across):
        return False
    rules = between(sheet.ruling.across, *map(row_level, sheet.rows[gap_index - 1 : gap_index + 1]))
    if any(rule.length > sheet.box.width + 4 * sheet.em for rule in rules):
        return True
    is_other_type = all(abs(piece.line.size - sheet.em) > OTHER_SIZE * sheet.em for piece in row)
    return is_other_type or (row[0].first == 0 and any(piece.spans for piece in row))


def _is_title(sheet: Sheet, index: int) -> bool:
    row = sheet.rows[index]
    piece = row[-1]
    if sheet.is_lattice:
        is_across = row[0].first == 0 or abs(piece.box.center_x - sheet.box.center_x) < sheet.em
        return piece.spans and len(piece.line.words) > LONGEST_HEADING and is_across
    if index == 0 and piece.first == len(sheet.columns) - 1 > 1 and _is_above_top_rule(sheet):
        return True  # a unit or a count of pages, in the corner
    if piece.spans:
        return row[0].first == 0 and (index > 0 or not _is_banner(sheet))
    is_ruled_off = len(sheet.cuts[index + 1]) == len(sheet.columns)
    is_names = len(sheet.rows[index + 1]) > 1 and not sheet.is_data(sheet.rows[index + 1])
    if (
        piece.first > 0
        or (index == 0 and _is_banner(sheet))
        or sheet.is_data(sheet.rows[index + 1])
    ):
        return False
    if _blank_above(sheet, index + 1) < -sheet.em / 4:
        return False  # the name of the first column, centred beside the others
    label = next((row[0] for row in sheet.rows[index + 1 : index + 3] if row[0].first == 0), piece)
    stands_out = piece.line.size > TITLE_SIZE * label.line.size or piece.line.bold > label.line.bold
    return (is_ruled_off and is_names) or (stands_out and bool(sheet.numeric))


def _is_above_top_rule(sheet: Sheet) -> bool:
    is_ruled_off = len(sheet.cuts[1]) == len(sheet.columns) and not sheet.is_data(sheet.rows[1])
    return is_ruled_off and sheet.ruling.across[0].at > row_level(sheet.rows[0])


def _is_banner(sheet: Sheet) -> bool:
    """Whether the first row is a short heading in a band of its own."""
    first = sheet.rows[0]
    is_topped = any(rule.at < row_level(first) for rule in sheet.ruling.across)
    is_close = _blank_above(sheet, 1) < BLANK_LINE * sheet.em
    return (
        is_topped
        and is_close
        and bool(sheet.cuts[1])
        and len(first[0].line.words) <= LONGEST_HEADING
    )


def _is_rest_of_title(sheet: Sheet, index: int) -> bool:
    return not sheet.cuts[index] and len(sheet.cuts[index + 1]) == len(sheet.columns)


def _is_footer(sheet: Sheet, index: int) -> bool:
    row = sheet.rows[index]
    if row[0].first > 0 and not row[0].spans:
        is_outside = not sheet.cuts[index] or _is_closed_above(sheet, index)
        least = HALF_BLANK_LINE if row[0].text.isdecimal() else BLANK_LINE  # a page number
        is_apart = _blank_above(sheet, index) > least * sheet.em
        return is_outside and is_apart and not sheet.is_lattice
    if is_note(row[0].text) or (row[-1].spans and is_wordy(row[-1].line)):
        return not sheet.is_lattice or row[-1].spans or bool(sheet.cuts[index])
    if sheet.is_lattice or not sheet.numeric:
        return False
    if sheet.cuts[index]:
        return not any(sheet.cuts[index + 1 :])
    return _blank_above(sheet, index) > HALF_BLANK_LINE * sheet.em and not starts_small(row[0].text)


def _is_closed_above(sheet: Sheet, index: int) -> bool:
    return 0 in sheet.cuts[index] and sheet.ruling.across[-1].at < row_level(sheet.rows[index])


def _is_margin(sheet: Sheet, col: int) -> bool:
    """Whether an outer column is a page number or a stamp, which the rules stop short of."""
    pieces, column = sheet.in_column(col), sheet.columns[col]
    if len(sheet.columns) < 3 or len(pieces) > max(1, STRAY_COLUMN * len(sheet.rows)):
        return False
    rules = [rule for rule in sheet.ruling.across if rule.length > sheet.box.width / 2]
    if rules:
        return all(rule.shared(column.left, column.right) <= 0 for rule in rules)
    return len(sheet.rows) > 6 and all(
        piece not in row for piece in pieces for row in sheet.rows[:3]
    )
