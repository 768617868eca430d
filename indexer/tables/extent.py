"""Settles where a proposed table begins and ends, and parts tables that were proposed as one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from statistics import mean

from indexer.geometry import Box
from indexer.layout.model import Line
from indexer.tables.phrases import box_of
from indexer.tables.ruling import between
from indexer.tables.sheet import Sheet, is_bold, row_box, row_level
from indexer.tables.survey import Survey, is_wordy
from indexer.tables.text import is_note, is_value, is_year, reads_on
from indexer.tables.trimming import trimmed

# A line this near, in ems, may still be part of the table.
NEXT_LINE = 1.1
MOST_ADDED_LINES = 6
NOISE = 0.5  # the confidence with which OCR reads a chart or a picture


def settle(survey: Survey, box: Box, *, framed: bool) -> Iterator[Sheet]:
    """The tables in and around `box`. A `framed` one can only shrink."""
    sheets = [sheet for part in _between_captions(survey, box) if (sheet := survey.sheet(part))]
    steps = () if framed else (_side_by_side, _grow, _stacked, _side_by_side)
    for step in steps:
        sheets = [result for sheet in sheets for result in step(survey, sheet)]
    for sheet in sheets:
        yield from _refitted(survey, sheet, trimmed(sheet))


def _grow(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    return _refitted(survey, sheet, _grown(survey, sheet))


def _refitted(survey: Survey, sheet: Sheet, box: Box) -> Iterator[Sheet]:
    if refitted := sheet if box == sheet.box else survey.sheet(box):
        yield refitted


def _between_captions(survey: Survey, box: Box) -> Iterator[Box]:
    top = box.top
    for caption in sorted(survey.captions_in(box), key=lambda caption: caption.box.top):
        if (
            len(survey.phrases_over(box._replace(top=caption.box.top, bottom=caption.box.bottom)))
            > 1
        ):
            continue  # a cell that only starts like a caption
        yield box._replace(top=top, bottom=caption.box.top)
        top = caption.box.bottom
    yield box._replace(top=top)


def _side_by_side(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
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
        yield from _side_by_side(survey, part)


def _is_neighbouring_text(survey: Survey, sheet: Sheet, col: int) -> bool:
    """Whether an outer column is the next text column of the page, or noise beside the table."""
    words = [word for piece in sheet.in_column(col) for word in piece.line.words]
    if sheet.is_scanned and words and mean(word.confidence or 0 for word in words) < NOISE:
        return col not in sheet.numeric
    inside = set(words)
    outgrowing = (
        p for p in survey.paragraphs if box_of(p).share_inside(sheet.box) < 0.9 or len(p) > 5
    )
    return 2 * sum(w in inside for p in outgrowing for line in p for w in line.words) > len(words)


def _starts_another_table(survey: Survey, sheet: Sheet, col: int) -> bool:
    left, right = sheet.columns[col - 1].right, sheet.columns[col].left
    if col < 2 or len(sheet.columns) - col < 2:
        return False
    if any(piece.first < col <= piece.last for row in sheet.rows for piece in row):
        return False
    if any(rule.start < left and right < rule.end for rule in sheet.ruling.across):
        return False
    near = survey.captions_in(sheet.box.grown(4 * sheet.em))
    if any(c.box.right < right for c in near) and any(c.box.left > left for c in near):
        return True
    if col in sheet.numeric:
        return False
    left_only = sum(row[-1].last < col and len(row) > 1 for row in sheet.rows)
    right_only = sum(row[0].first == col and len(row) > 1 for row in sheet.rows)
    has_figures = col - 1 in sheet.numeric and max(sheet.numeric) > col
    if min(left_only, right_only) >= max(2, 0.15 * len(sheet.rows)) and has_figures:
        return True
    gaps = [b.left - a.right for a, b in pairwise(sheet.columns)]
    ends_apart = sheet.rows[-1][0].first == col or sheet.rows[-1][-1].last < col
    return has_figures and right - left > (1 if ends_apart else 1.5) * sorted(gaps)[-2]


def _grown(survey: Survey, sheet: Sheet) -> Box:
    """With the header lines above and the wrapped lines below that stand alone in their rows."""
    box = sheet.box
    for _ in range(MOST_ADDED_LINES):
        above = _next_row(survey, box, sheet.em, upwards=True)
        if not above or not _is_header_line(survey, sheet, above, box):
            break
        box = box.union(box_of(above))
    for _ in range(MOST_ADDED_LINES):
        below = _next_row(survey, box, sheet.em, upwards=False)
        if not below or not _is_last_line(sheet, below, box):
            break
        box = box.union(box_of(below))
    return box


def _next_row(survey: Survey, box: Box, em: float, *, upwards: bool) -> list[Line]:
    reach = (NEXT_LINE + 1) * em
    top, bottom = (box.top - reach, box.top) if upwards else (box.bottom, box.bottom + reach)
    space = Box(box.left, top, box.right, bottom)
    near = survey.phrases_over(space)
    if not near:
        return []
    nearest = near[-1 if upwards else 0].box
    if survey.captions_in(
        nearest.union(box._replace(bottom=box.top) if upwards else box._replace(top=box.bottom))
    ):
        return []
    row = [p for p in near if p.box.overlap_y(nearest) > 0.5 * nearest.height]
    if any(p.box.left < box.left - 3 * em or p.box.right > box.right + 3 * em for p in row):
        return []
    return sorted(row, key=lambda phrase: phrase.box.left)


def _is_ruled_across(sheet: Sheet, survey: Survey, top: float, bottom: float) -> bool:
    rules = between(survey.ruling.across, top, bottom)
    return any(r.shared(sheet.box.left, sheet.box.right) > 0.85 * sheet.box.width for r in rules)


def _is_header_line(survey: Survey, sheet: Sheet, row: list[Line], box: Box) -> bool:
    if any(p.size > 1.3 * sheet.em for p in row) or survey.prose.issuperset(row):
        return False
    is_ruled_off = _is_ruled_across(sheet, survey, row[0].box.center_y, box.top + sheet.em / 2)
    has_names = box != sheet.box or not any(map(sheet.is_data, sheet.rows[:2]))
    if is_ruled_off and has_names and (len(row) == 1 or not _lines_up(sheet, row)):
        return False
    if row[0].box.left > sheet.columns[0].right - sheet.em:
        is_title = abs(row[0].box.center_x - box.center_x) < sheet.em and is_wordy(row[0])
        return len(row) > 1 or not is_title
    if row[0].box.right > sheet.columns[1].left:
        return False
    if len(row) > 1:
        return True
    first = sheet.rows[0][0]
    if box == sheet.box and first.first == 0 and reads_on(row[0].text, first.text):
        return True
    return not has_names and _has_names_above(survey, sheet, box.union(row[0].box))


def _lines_up(sheet: Sheet, row: list[Line]) -> bool:
    return (
        all(
            sum(p.box.left < c.right and c.left < p.box.right for c in sheet.columns) >= 1
            for p in row
        )
        and len(row) >= len(sheet.columns) - 1
    )


def _has_names_above(survey: Survey, sheet: Sheet, box: Box) -> bool:
    """Whether a header stands above the section headings that open the table."""
    for _ in range(3):
        row = _next_row(survey, box, sheet.em, upwards=True)
        if (
            not row
            or row[0].box.left < sheet.columns[0].right < sheet.columns[1].left < row[0].box.right
        ):
            return False
        if row[-1].box.left > sheet.columns[0].right:
            return True
        box = box.union(box_of(row))
    return False


def _is_last_line(sheet: Sheet, row: list[Line], box: Box) -> bool:
    cols = [
        [i for i, c in enumerate(sheet.columns) if p.box.left < c.right and c.left < p.box.right]
        for p in row
    ]
    if any(len(under) != 1 for under in cols) or is_note(row[0].text):
        return False
    if any(
        under[0] in sheet.numeric and is_value(p.text) for p, under in zip(row, cols, strict=True)
    ):
        return row[0].box.top - box.bottom < NEXT_LINE * sheet.em
    if box.bottom > row_box(sheet.rows[-1]).bottom + 0.1 and box == sheet.box:
        return False  # it ends at a rule
    if row[0].box.top - box.bottom > 0.55 * sheet.em:
        return False
    above = next((p.text for p in sheet.rows[-1] if p.first == cols[0][0]), "")
    return cols[0][0] > 0 or reads_on(above, row[0].text)


def _stacked(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    """Cuts above each new header that follows figures."""
    data = [index for index, row in enumerate(sheet.rows) if sheet.is_data(row)]
    for last, first in pairwise(data[1:]):
        start = _new_header(sheet, last, first)
        if start is not None:
            y = (row_box(sheet.rows[start - 1]).bottom + row_box(sheet.rows[start]).top) / 2
            for half in (sheet.box._replace(bottom=y), sheet.box._replace(top=y)):
                if part := survey.sheet(half):
                    yield from _stacked(survey, part)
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
    if not names:
        return None
    start = next(i for i in range(last + 1, first) if sheet.rows[i][-1].first > 0)
    blank = row_box(sheet.rows[start]).top - row_box(sheet.rows[last]).bottom
    pitch = row_level(sheet.rows[last]) - row_level(sheet.rows[last - 1])
    is_ruled = any(sheet.cuts[index] for index in range(start + 1, first + 1))
    is_styled = is_ruled or is_bold(names[-1]) or is_year(names[-1][-1].text)
    is_apart = blank + sheet.em > 1.3 * min(pitch, 1.6 * sheet.em)
    return start if is_styled and is_apart else None
