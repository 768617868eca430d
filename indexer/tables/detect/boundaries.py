"""Fits a candidate's boundaries: where the table begins and ends."""

from __future__ import annotations

from collections.abc import Iterator

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.common.cell_text import is_note, is_value, text_continues
from indexer.tables.common.page_context import PageContext, is_wordy
from indexer.tables.common.phrases import box_of, misalignment
from indexer.tables.common.pictures import SPARSE_TEXT
from indexer.tables.common.ruling import between
from indexer.tables.common.text_grid import ALIGNED, TextGrid, row_box, row_level
from indexer.tables.detect.splitting import side_by_side, stacked
from indexer.tables.detect.trimming import trimmed

# A line this near, in ems, may still be part of the table.
NEXT_LINE = 1.1
WRAPPED_LINE = 0.55
OVERHANG = 3.0  # a name may be this much wider than the numbers under it
OUTDENT = 4.0
MOST_ADDED_LINES = 6
MOST_HEADINGS = 3
TITLE_SIZE = 1.3
FULL_WIDTH = 0.85  # of the table, for a rule
DRAWING_SIDE = 6.0  # ems; a signature or a tick in a cell is smaller


def fit_boundaries(context: PageContext, box: Box, *, framed: bool) -> Iterator[TextGrid]:
    """The tables in and around `box`. A `framed` one can only shrink."""
    grids = [
        grid
        for part in _between_captions(context, _above_drawings(context, box))
        if (grid := context.grid(part))
    ]
    steps = () if framed else (side_by_side, _grow, stacked, side_by_side, _trim)
    for step in steps:
        grids = [result for grid in grids for result in step(context, grid)]
    for grid in grids:
        yield from _trim(context, grid)  # what stood in the margin may have hidden more


def _trim(context: PageContext, grid: TextGrid) -> Iterator[TextGrid]:
    return _refitted(context, grid, trimmed(grid))


def _grow(context: PageContext, grid: TextGrid) -> Iterator[TextGrid]:
    return _refitted(context, grid, _grown(context, grid))


def _refitted(context: PageContext, grid: TextGrid, box: Box) -> Iterator[TextGrid]:
    if refitted := grid if box == grid.box else context.grid(box):
        yield refitted


def _above_drawings(context: PageContext, box: Box) -> Box:
    """On a scan, the labels of charts under a table line up with it well enough to extend it."""
    page, words = context.page, context.words_in(box)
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


def _between_captions(context: PageContext, box: Box) -> Iterator[Box]:
    top = box.top
    for caption in sorted(context.captions_in(box), key=lambda caption: caption.box.top):
        beside = context.phrases_over(box._replace(top=caption.box.top, bottom=caption.box.bottom))
        if len(beside) <= 1:  # or else it is a cell that only starts like a caption
            yield box._replace(top=top, bottom=caption.box.top)
            top = caption.box.bottom
    yield box._replace(top=top)


def _grown(context: PageContext, grid: TextGrid) -> Box:
    """With the header lines above and the wrapped lines below that stand alone in their rows."""
    box = _widened(context, grid)
    for _ in range(MOST_ADDED_LINES):
        above = _next_row(context, box, grid.em, upwards=True)
        if not above or not _is_header_line(context, grid, above, box):
            break
        box = box.union(box_of(above))
    for _ in range(MOST_ADDED_LINES):
        below = _next_row(context, box, grid.em, upwards=False)
        if not below or not _is_last_line(grid, below, box):
            break
        box = box.union(box_of(below))
    return box


def _widened(context: PageContext, grid: TextGrid) -> Box:
    """Section headings stand out to the left of the labels, and must not be cut."""
    box, labels = grid.box, grid.columns[0].center
    furthest = box.left - OUTDENT * grid.em
    rules = (r.start for r in grid.ruling.across if r.start > furthest and r.end > labels)
    near = context.phrases_over(box._replace(left=min([box.left - grid.em / 2, *rules])))
    starts = [p.box.left for p in near if p not in context.prose and p.box.left > furthest]
    return box._replace(left=min([box.left, *starts]))


def _next_row(context: PageContext, box: Box, em: float, *, upwards: bool) -> list[Line]:
    edge = box.top if upwards else box.bottom
    top, bottom = sorted((edge, edge + (NEXT_LINE + 1) * (-em if upwards else em)))
    near = context.phrases_over(box._replace(top=top, bottom=bottom))
    if not near:
        return []
    nearest = near[-1 if upwards else 0].box
    if context.captions_in(nearest.union(box._replace(top=edge, bottom=edge))):
        return []
    row = [p for p in near if p.box.overlap_y(nearest) > nearest.height / 2]
    extent = box_of(row)
    if max(box.left - extent.left, extent.right - box.right) > OVERHANG * em:
        return []
    return sorted(row, key=lambda phrase: phrase.box.left)


def _is_ruled_across(grid: TextGrid, context: PageContext, top: float, bottom: float) -> bool:
    rules = between(context.ruling.across, top, bottom)
    box, labels = grid.box, grid.columns[0].center
    return any(
        r.start < labels and r.shared(box.left, box.right) > FULL_WIDTH * box.width for r in rules
    )


def _is_header_line(context: PageContext, grid: TextGrid, row: list[Line], box: Box) -> bool:
    if any(p.size > TITLE_SIZE * grid.em for p in row) or context.prose.issuperset(row):
        return False
    is_ruled_off = _is_ruled_across(grid, context, row[0].box.center_y, box.top + grid.em / 2)
    has_names = box.top < grid.box.top or not any(map(grid.is_data, grid.rows[:2]))
    is_in_columns = len(row) > 1 and all(_columns_under(grid, phrase) for phrase in row)
    if is_ruled_off and has_names and not (is_in_columns and len(row) >= len(grid.columns) - 1):
        return False
    if row[0].box.left > grid.columns[0].right - grid.em:
        is_title = abs(row[0].box.center_x - box.center_x) < grid.em and is_wordy(row[0])
        return len(row) > 1 or not is_title
    if row[0].box.right > grid.columns[1].left:
        return False
    if len(row) > 1:
        return True
    first = grid.rows[0][0]
    if box.top == grid.box.top and first.first == 0 and text_continues(row[0].text, first.text):
        return True
    return not has_names and _has_names_above(context, grid, box.union(row[0].box))


def _columns_under(grid: TextGrid, phrase: Line) -> list[int]:
    box = phrase.box
    return [i for i, c in enumerate(grid.columns) if box.left < c.right and c.left < box.right]


def _has_names_above(context: PageContext, grid: TextGrid, box: Box) -> bool:
    """Whether a header stands above the section headings that open the table."""
    for _ in range(MOST_HEADINGS):
        row = _next_row(context, box, grid.em, upwards=True)
        if not row or _columns_under(grid, row[0])[:2] == [0, 1]:
            return False
        if row[-1].box.left > grid.columns[0].right:
            return True
        box = box.union(box_of(row))
    return False


def _is_next_row(grid: TextGrid, row: list[Line], cols: list[int]) -> bool:
    """The last of alternately shaded rows may be white, with no edge to close it."""
    if len(set(cols)) < max(3, len(grid.columns) / 2) or grid.numeric:
        return False
    return all(
        any(misalignment(phrase.box, cell.box) < ALIGNED * grid.em for cell in grid.in_column(col))
        for phrase, col in zip(row, cols, strict=True)
    )


def _is_last_line(grid: TextGrid, row: list[Line], box: Box) -> bool:
    cols = [_columns_under(grid, phrase) for phrase in row]
    if any(len(under) != 1 for under in cols) or is_note(row[0].text):
        return False
    blank = (row[0].box.top - box.bottom) / grid.em
    if cols[-1][0] in grid.numeric and is_value(row[-1].text):
        return blank < NEXT_LINE
    if _is_next_row(grid, row, [under[0] for under in cols]):
        return blank < NEXT_LINE
    ends_at_rule = box.bottom == grid.box.bottom > row_box(grid.rows[-1]).bottom + 0.1
    ends_at_rule &= bool(between(grid.ruling.across, row_level(grid.rows[-1]), row[0].box.center_y))
    if ends_at_rule or blank > WRAPPED_LINE:
        return False
    above = next((fragment for fragment in grid.rows[-1] if fragment.first == 0), None)
    if cols[0][0] > 0 or above is None:
        return cols[0][0] > 0
    is_full = above.box.width + row[0].words[0].box.width > grid.columns[0].width
    is_alike = above.line.bold == row[0].bold and abs(above.box.left - row[0].box.left) < 1
    return text_continues(above.text, row[0].text) or (
        is_full and is_alike and blank < WRAPPED_LINE / 2
    )
