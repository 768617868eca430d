"""Parts what was proposed as one table: neighbours, tables one above the other, and prose."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from statistics import mean

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.phrases import box_of
from indexer.tables.sheet import Sheet, is_bold, row_box, row_level
from indexer.tables.survey import Survey, is_wordy
from indexer.tables.text import is_value, is_year

NOISE = 0.5  # the confidence with which OCR reads a chart or a picture
# Tables side by side are further apart than their columns by this factor, or differ in length.
TABLE_GAP = 1.5
OWN_ROWS = 0.15  # or this share of the rows stands on one side only
# A second header stands off from the figures above by this many times their pitch.
HEADER_GAP = 1.3
WHOLLY_INSIDE = 0.9
LONGEST_CELL = 5  # lines, in a table of figures
USUAL_PITCH = 1.6  # ems; a wider one already has a blank in it


def side_by_side(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    last = len(sheet.columns) - 1
    for col, box in (
        (0, sheet.box._replace(left=sheet.columns[0].right + 1)),
        (last, sheet.box._replace(right=sheet.columns[last].left - 1)),
    ):
        if last >= 2 and sheet.numeric and _is_neighbouring_text(survey, sheet, col):
            yield from _parts_in(survey, box)
            return
    for col in range(1, len(sheet.columns)):
        if _starts_another_table(survey, sheet, col):
            x = (sheet.columns[col - 1].right + sheet.columns[col].left) / 2
            for half in (sheet.box._replace(right=x), sheet.box._replace(left=x)):
                yield from _parts_in(survey, half)
            return
    yield sheet


def _parts_in(survey: Survey, box: Box) -> Iterator[Sheet]:
    words = survey.words_in(box)
    if words and (
        part := survey.sheet(Box.around(word.box for word in words).intersection(box) or box)
    ):
        yield from side_by_side(survey, part)


def _is_neighbouring_text(survey: Survey, sheet: Sheet, col: int) -> bool:
    """Whether an outer column is the next text column of the page, or noise beside the table."""
    pieces = sheet.in_column(col)
    words = [word for piece in pieces for word in piece.line.words]
    if sheet.is_scanned and words and mean(word.confidence or 0 for word in words) < NOISE:
        return col not in sheet.numeric
    prose = {word for lines in _page_prose(survey, sheet) for line in lines for word in line.words}
    return 2 * sum(piece.line.words[0] in prose for piece in pieces) > len(pieces)


def _page_prose(survey: Survey, sheet: Sheet) -> list[list[Line]]:
    """The paragraphs that reach into the sheet but are too long to be cells of it."""
    return [
        lines
        for lines in survey.paragraphs
        if (share := box_of(lines).share_inside(sheet.box)) > 0
        and (share < WHOLLY_INSIDE or len(lines) > LONGEST_CELL)
    ]


def _is_gutter(survey: Survey, sheet: Sheet, left: float, right: float) -> bool:
    """Whether a text column of the page starts or ends at this white, among the figures."""
    prose = [
        line
        for lines in _page_prose(survey, sheet)
        for line in lines
        if sheet.box.holds_center_of(line.box)
    ]
    edging = sum(min(abs(p.box.left - right), abs(p.box.right - left)) < sheet.em for p in prose)
    return bool(sheet.numeric) and edging > LONGEST_CELL


def _starts_another_table(survey: Survey, sheet: Sheet, col: int) -> bool:
    left, right = sheet.columns[col - 1].right, sheet.columns[col].left
    if col < 2 or len(sheet.columns) - col < 2:
        return False
    if any(piece.first < col <= piece.last for row in sheet.rows for piece in row):
        return False
    if any(rule.start < left and right < rule.end for rule in sheet.ruling.across):
        return False
    if _is_gutter(survey, sheet, left, right):
        return True
    near = survey.captions_in(sheet.box.grown(4 * sheet.em))
    if any(c.box.right < right for c in near) and any(c.box.left > left for c in near):
        return True
    if col in sheet.numeric:
        return False
    left_only = sum(row[-1].last < col and len(row) > 1 for row in sheet.rows)
    right_only = sum(row[0].first == col and len(row) > 1 for row in sheet.rows)
    has_figures = col - 1 in sheet.numeric and max(sheet.numeric) > col
    if min(left_only, right_only) >= max(2, OWN_ROWS * len(sheet.rows)) and has_figures:
        return True
    gaps = [b.left - a.right for a, b in pairwise(sheet.columns)]
    ends_apart = sheet.rows[-1][0].first == col or sheet.rows[-1][-1].last < col
    return has_figures and right - left > (1 if ends_apart else TABLE_GAP) * sorted(gaps)[-2]


def stacked(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    """Cuts above each new header, and each paragraph, that follows figures."""
    data = [index for index, row in enumerate(sheet.rows) if sheet.is_data(row)]
    for last, first in pairwise(data):
        start = _new_header(sheet, last, first) or _running_text(sheet, last, first)
        if start is not None:
            y = (row_box(sheet.rows[start - 1]).bottom + row_box(sheet.rows[start]).top) / 2
            for half in (sheet.box._replace(bottom=y), sheet.box._replace(top=y)):
                if part := survey.sheet(half):
                    yield from stacked(survey, part)
            return
    yield sheet


def _new_header(sheet: Sheet, last: int, first: int) -> int | None:
    """Where a header starts between the data rows `last` and `first`, if one does."""
    rows = sheet.rows[last + 1 : first]
    names = [
        row
        for row in rows
        if sum(p.first in sheet.numeric for p in row) >= max(2, 0.5 * len(sheet.numeric))
        and all(is_year(p.text) or not is_value(p.text) for p in row if p.first in sheet.numeric)
    ]
    if not names or sum(map(sheet.is_data, sheet.rows[:last])) < 1:
        return None
    start = next(i for i in range(last + 1, first) if sheet.rows[i][-1].first > 0)
    blank = row_box(sheet.rows[start]).top - row_box(sheet.rows[last]).bottom
    pitch = row_level(sheet.rows[last]) - row_level(sheet.rows[last - 1])
    is_ruled = any(sheet.cuts[index] for index in range(start + 1, first + 1))
    is_styled = is_ruled or is_bold(names[-1]) or is_year(names[-1][-1].text)
    is_apart = blank + sheet.em > HEADER_GAP * min(pitch, USUAL_PITCH * sheet.em)
    return start if is_styled and is_apart else None


def _running_text(sheet: Sheet, last: int, first: int) -> int | None:
    """Where two lines of text across the columns start, between the data rows."""
    for index in range(last + 1, first - 1):
        pieces = [row[0] for row in sheet.rows[index : index + 2] if len(row) == 1]
        if len(pieces) == 2 and all(
            p.first == 0 and p.last > 1 and is_wordy(p.line) for p in pieces
        ):
            return index
    return None
