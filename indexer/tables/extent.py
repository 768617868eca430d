"""Settles where a proposed table begins and ends."""

from __future__ import annotations

from collections.abc import Iterator

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.drawings import SPARSE_TEXT
from indexer.tables.phrases import box_of
from indexer.tables.ruling import between
from indexer.tables.sheet import Sheet, row_box
from indexer.tables.splitting import side_by_side, stacked
from indexer.tables.survey import Survey, is_wordy
from indexer.tables.text import is_note, is_value, reads_on
from indexer.tables.trimming import trimmed

# A line this near, in ems, may still be part of the table.
NEXT_LINE = 1.1
WRAPPED_LINE = 0.55
OVERHANG = 3.0  # a name may be this much wider than the figures under it
OUTDENT = 4.0
MOST_ADDED_LINES = 6
MOST_HEADINGS = 3
TITLE_SIZE = 1.3
FULL_WIDTH = 0.85  # of the table, for a rule
DRAWING_SIDE = 6.0  # ems; a signature or a tick in a cell is smaller


def settle(survey: Survey, box: Box, *, framed: bool) -> Iterator[Sheet]:
    """The tables in and around `box`. A `framed` one can only shrink."""
    sheets = [
        sheet
        for part in _between_captions(survey, _above_drawings(survey, box))
        if (sheet := survey.sheet(part))
    ]
    steps = () if framed else (side_by_side, _grow, stacked, side_by_side, _trim)
    for step in steps:
        sheets = [result for sheet in sheets for result in step(survey, sheet)]
    for sheet in sheets:
        yield from _trim(survey, sheet)  # what stood in the margin may have hidden more


def _trim(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    return _refitted(survey, sheet, trimmed(sheet))


def _grow(survey: Survey, sheet: Sheet) -> Iterator[Sheet]:
    return _refitted(survey, sheet, _grown(survey, sheet))


def _refitted(survey: Survey, sheet: Sheet, box: Box) -> Iterator[Sheet]:
    if refitted := sheet if box == sheet.box else survey.sheet(box):
        yield refitted


def _above_drawings(survey: Survey, box: Box) -> Box:
    """On a scan, the labels of charts under a table line up with it well enough to extend it."""
    page, words = survey.page, survey.words_in(box)
    if not page.scan or not words:
        return box
    side = DRAWING_SIDE * words[0].size
    patches = [p.box for p in page.pictures if p.box.share_inside(box) > 0.5]
    drawings = [
        patch
        for patch in patches
        if min(patch.width, patch.height) > side
        and sum(w.box.area for w in words if patch.holds_center_of(w.box))
        < SPARSE_TEXT * patch.area
    ]
    if len(drawings) < 2:  # one may be a blot or a stamp
        return box
    return box._replace(bottom=max(box.top, min(drawing.top for drawing in drawings) - side / 2))


def _between_captions(survey: Survey, box: Box) -> Iterator[Box]:
    top = box.top
    for caption in sorted(survey.captions_in(box), key=lambda caption: caption.box.top):
        beside = survey.phrases_over(box._replace(top=caption.box.top, bottom=caption.box.bottom))
        if len(beside) <= 1:  # or else it is a cell that only starts like a caption
            yield box._replace(top=top, bottom=caption.box.top)
            top = caption.box.bottom
    yield box._replace(top=top)


def _grown(survey: Survey, sheet: Sheet) -> Box:
    """With the header lines above and the wrapped lines below that stand alone in their rows."""
    box = _widened(survey, sheet)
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


def _widened(survey: Survey, sheet: Sheet) -> Box:
    """Section headings stand out to the left of the labels, and must not be cut."""
    box, labels = sheet.box, sheet.columns[0].center
    furthest = box.left - OUTDENT * sheet.em
    rules = (r.start for r in sheet.ruling.across if r.start > furthest and r.end > labels)
    near = survey.phrases_over(box._replace(left=min([box.left - sheet.em / 2, *rules])))
    starts = [p.box.left for p in near if p not in survey.prose and p.box.left > furthest]
    return box._replace(left=min([box.left, *starts]))


def _next_row(survey: Survey, box: Box, em: float, *, upwards: bool) -> list[Line]:
    edge = box.top if upwards else box.bottom
    top, bottom = sorted((edge, edge + (NEXT_LINE + 1) * (-em if upwards else em)))
    near = survey.phrases_over(box._replace(top=top, bottom=bottom))
    if not near:
        return []
    nearest = near[-1 if upwards else 0].box
    if survey.captions_in(nearest.union(box._replace(top=edge, bottom=edge))):
        return []
    row = [p for p in near if p.box.overlap_y(nearest) > nearest.height / 2]
    extent = box_of(row)
    if max(box.left - extent.left, extent.right - box.right) > OVERHANG * em:
        return []
    return sorted(row, key=lambda phrase: phrase.box.left)


def _is_ruled_across(sheet: Sheet, survey: Survey, top: float, bottom: float) -> bool:
    rules = between(survey.ruling.across, top, bottom)
    box, labels = sheet.box, sheet.columns[0].center
    return any(
        r.start < labels and r.shared(box.left, box.right) > FULL_WIDTH * box.width for r in rules
    )


def _is_header_line(survey: Survey, sheet: Sheet, row: list[Line], box: Box) -> bool:
    if any(p.size > TITLE_SIZE * sheet.em for p in row) or survey.prose.issuperset(row):
        return False
    is_ruled_off = _is_ruled_across(sheet, survey, row[0].box.center_y, box.top + sheet.em / 2)
    has_names = box.top < sheet.box.top or not any(map(sheet.is_data, sheet.rows[:2]))
    is_in_columns = len(row) > 1 and all(_columns_under(sheet, phrase) for phrase in row)
    if is_ruled_off and has_names and not (is_in_columns and len(row) >= len(sheet.columns) - 1):
        return False
    if row[0].box.left > sheet.columns[0].right - sheet.em:
        is_title = abs(row[0].box.center_x - box.center_x) < sheet.em and is_wordy(row[0])
        return len(row) > 1 or not is_title
    if row[0].box.right > sheet.columns[1].left:
        return False
    if len(row) > 1:
        return True
    first = sheet.rows[0][0]
    if box.top == sheet.box.top and first.first == 0 and reads_on(row[0].text, first.text):
        return True
    return not has_names and _has_names_above(survey, sheet, box.union(row[0].box))


def _columns_under(sheet: Sheet, phrase: Line) -> list[int]:
    box = phrase.box
    return [i for i, c in enumerate(sheet.columns) if box.left < c.right and c.left < box.right]


def _has_names_above(survey: Survey, sheet: Sheet, box: Box) -> bool:
    """Whether a header stands above the section headings that open the table."""
    for _ in range(MOST_HEADINGS):
        row = _next_row(survey, box, sheet.em, upwards=True)
        if not row or _columns_under(sheet, row[0])[:2] == [0, 1]:
            return False
        if row[-1].box.left > sheet.columns[0].right:
            return True
        box = box.union(box_of(row))
    return False


def _is_last_line(sheet: Sheet, row: list[Line], box: Box) -> bool:
    cols = [_columns_under(sheet, phrase) for phrase in row]
    if any(len(under) != 1 for under in cols) or is_note(row[0].text):
        return False
    blank = (row[0].box.top - box.bottom) / sheet.em
    if cols[-1][0] in sheet.numeric and is_value(row[-1].text):
        return blank < NEXT_LINE
    ends_at_rule = box.bottom == sheet.box.bottom > row_box(sheet.rows[-1]).bottom + 0.1
    if ends_at_rule or blank > WRAPPED_LINE:
        return False
    above = next((piece for piece in sheet.rows[-1] if piece.first == 0), None)
    if cols[0][0] > 0 or above is None:
        return cols[0][0] > 0
    is_full = above.box.width + row[0].words[0].box.width > sheet.columns[0].width
    is_alike = above.line.bold == row[0].bold and abs(above.box.left - row[0].box.left) < 1
    return reads_on(above.text, row[0].text) or (is_full and is_alike and blank < WRAPPED_LINE / 2)
