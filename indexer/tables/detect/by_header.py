"""Finds tables of text, whose cells may be paragraphs, by following a header's columns down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from indexer.model.geometry import Box
from indexer.model.layout import CaptionKind, Line
from indexer.tables.common.cell_text import is_list_mark, is_note, is_value, starts_lowercase
from indexer.tables.common.page_context import PageContext
from indexer.tables.common.phrases import PrintedRow, box_of

LONGEST_NAME = 6  # words
# Lengths are in ems.
WIDEST_BLANK = 2.6
NARROWEST_GAP = 0.4
SAME_ROW = 0.75  # cells centred on each other stand half a line apart
HEADING_SIZE = 1.25
FEWEST_FULL_ROWS = 2
# A section's heading may cross the columns; this many lines in a row that do are running text.
CROSSING_LINES = 2
SAME_SIZE = 0.3  # points


def find_under_headers(context: PageContext) -> Iterator[Box]:
    """Boxes under a row of names that is bold or follows the caption of a table."""
    for header in _headers(context):
        if context.taken.isdisjoint(header[0].words) and (box := _follow(context, header)):
            yield box


def _headers(context: PageContext) -> list[PrintedRow]:
    headers = []
    for caption in context.captions:
        if caption.kind is CaptionKind.TABLE:
            box, em = caption.box, caption.lines[0].size
            below = context.phrases_over(box._replace(top=box.bottom, bottom=box.bottom + 4 * em))
            headers += [_names_beside(context, phrase) for phrase in below[:2]]
    seen: set[Line] = set()
    for phrase in context.phrases:
        if phrase not in seen and phrase.words[0].bold and phrase.bold:
            row = _names_beside(context, phrase)
            seen.update(row)
            if all(name.bold and abs(name.size - phrase.size) < SAME_SIZE for name in row):
                headers.append(row)
    return [
        row
        for row in headers
        if len(row) >= 2 and all(map(_is_name, row)) and context.prose.isdisjoint(row)
    ]


def _names_beside(context: PageContext, phrase: Line) -> PrintedRow:
    level, reach = phrase.box.center_y, SAME_ROW * phrase.size
    row = [phrase]
    for other in context.at_height(level - reach, level + reach):
        if other not in context.prose and all(other.box.overlap_x(name.box) < 0 for name in row):
            row.append(other)
    return sorted(row, key=lambda name: name.box.left)


def _is_name(phrase: Line) -> bool:
    return len(phrase.words) <= LONGEST_NAME and not (
        is_value(phrase.text) or is_list_mark(phrase.text)
    )


def _follow(context: PageContext, header: PrintedRow) -> Box | None:
    em = header[0].size
    gaps = [(left.box.right, right.box.left) for left, right in pairwise(header)]
    box = reached = box_of(header)
    full_rows = crossing = 0
    for row in _rows_below(context, box, em):
        extent = box_of(row)
        space = box.union(extent)._replace(top=reached.bottom)
        if extent.top - reached.bottom > WIDEST_BLANK * em or context.captions_in(space):
            break
        if is_note(row[0].text) or row[0].size > HEADING_SIZE * em:
            break
        reached = extent
        narrowed = [_narrowed(gap, row) for gap in gaps]
        runs_on = crossing and len(row) == 1 and not row[0].text[0].isupper()
        if runs_on or any(end - start < NARROWEST_GAP * em for start, end in narrowed):
            crossing += 1
            if crossing >= CROSSING_LINES or len(row[0].words) > 2 * LONGEST_NAME:
                break
            continue
        is_full = len(row) >= 2 and row[0].box.left < gaps[0][1]
        if is_full or not crossing:
            gaps, crossing = narrowed, 0
            full_rows += is_full
            if is_full or row[0].box.left > gaps[0][0] or starts_lowercase(row[0].text):
                box = box.union(extent)
    return box if full_rows >= FEWEST_FULL_ROWS else None


def _rows_below(context: PageContext, header: Box, em: float) -> Iterator[PrintedRow]:
    row: PrintedRow = []
    below = Box(header.left - em, header.bottom, header.right + em, context.page.height)
    for phrase in context.phrases_over(below):
        if row and phrase.box.center_y - row[-1].box.center_y > SAME_ROW * em:
            yield sorted(row, key=lambda each: each.box.left)
            row = []
        row.append(phrase)
    if row:
        yield sorted(row, key=lambda each: each.box.left)


def _narrowed(gap: tuple[float, float], row: Sequence[Line]) -> tuple[float, float]:
    """The wider part of `gap` that `row` leaves white."""
    start, end = gap
    for phrase in row:
        left, _, right, _ = phrase.box
        if left < end and right > start:
            start, end = (right, end) if end - right > left - start else (start, left)
    return start, end
