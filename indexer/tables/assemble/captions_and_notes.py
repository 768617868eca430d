"""What stands around a table: its caption, its notes, and the rest of the page."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from indexer.layout.lines import in_reading_order
from indexer.model.geometry import Box
from indexer.model.layout import Caption, CaptionKind, Line
from indexer.model.table_region import TableRegion
from indexer.tables.common.cell_text import is_note, says_continued
from indexer.tables.common.page_context import PageContext, is_wordy
from indexer.tables.common.phrases import type_size

# Distances are in ems.
CAPTION_REACH = 5.0
MOST_SUBTITLE_LINES = 2
MUCH_NEARER = 0.5  # to the table above, for a caption to be under that one
NOTE_REACH = 2.0
NOTE_LEADING = 0.7
SMALLER_TYPE = 0.93
# Running heads, page numbers and footers lie in this share of the page at its top and bottom.
MARGIN = 0.11
SIDE_CAPTION = 0.6  # of the table's width; a wider caption is the next column's
CLOSE_NOTE = 1.2  # an unlabelled note stands no further from its table
MARK_SIZE = 0.8  # of the text
LARGEST_NOTE = 1.15  # of the cells' type
SIZE_ERROR = 0.04  # notes are all in one size
OCR_SIZE_ERROR = 0.15  # which OCR measures roughly

_MARK_AS_READ = re.compile(r"(?:['‘’?!°®]|\(\w\)) ?[A-Z]")  # what OCR makes of a raised mark
_NOTE_MARK = re.compile(r"(?:\(?[a-z1-9]\)|[a-z]|[*†‡§¶#]+|[—–]) ")


def caption_distance(context: PageContext, caption: Caption, box: Box) -> float | None:
    """How far `caption` is from a table in `box`; None if it cannot be that table's."""
    em = caption.lines[0].size
    if caption.kind is not CaptionKind.TABLE:
        return None
    if caption.box.overlap_x(box) <= 0:
        beside = caption.box.overlap_y(box) > 0 and caption.box.overlap_x(box) > -4 * em
        at_margin = 0 <= box.top - caption.box.bottom < 2 * em and caption.box.right < box.left
        is_narrow = caption.box.width < SIDE_CAPTION * box.width
        return CAPTION_REACH * em if (beside or at_margin) and is_narrow else None
    distance = max(-caption.box.overlap_y(box), 0)
    parting = _between(context, caption.box, box)
    if len(parting) > MOST_SUBTITLE_LINES or any(line in context.prose for line in parting):
        return None
    if caption.box.top > box.top and any(is_wordy(p) and not is_note(p.text) for p in parting):
        return None
    if any(a.box.overlap_y(b.box) > 0 for a, b in pairwise(parting)) and caption.box.top < box.top:
        return None
    distance -= sum(line.box.height for line in parting)
    return distance if distance <= CAPTION_REACH * em else None


def _between(context: PageContext, one: Box, other: Box) -> list[Line]:
    top, bottom = min(one.bottom, other.bottom), max(one.top, other.top)
    return context.phrases_over(one.union(other)._replace(top=top, bottom=bottom))


def attach_captions(context: PageContext, regions: Sequence[TableRegion]) -> None:
    """Captions stand above their tables or below, and on one page all on the same side."""
    pairs = [
        (distance, caption, region)
        for region in regions
        for caption in context.captions
        if (distance := caption_distance(context, caption, region.box)) is not None
    ]
    above = {region for _, caption, region in pairs if caption.box.top < region.box.top}
    below = {region for _, caption, region in pairs if caption.box.top >= region.box.top}
    usually_above = len(above) >= len(below)
    if len(above) == len(below) and above != below:  # each stands between two tables
        over, under = (
            sum(gap for gap, caption, region in pairs if (caption.box.top < region.box.top) == side)
            for side in (True, False)
        )
        usually_above = under > MUCH_NEARER * over
    pairs.sort(key=lambda pair: ((pair[1].box.top < pair[2].box.top) != usually_above, pair[0]))
    used: set[Caption] = set()
    for _, caption, region in pairs:
        if region.caption is None and caption not in used:
            used.add(caption)
            region.caption = caption
            if caption.box.bottom <= region.box.top:
                subtitle = _between(context, caption.box, region.box)
                caption.lines = [*caption.lines, *map(in_reading_order, subtitle)]
            context.take(caption.words)


def attach_notes(context: PageContext, region: TableRegion) -> None:
    em = type_size(line for cell in region.cells for line in cell.lines)
    box = region.box
    if region.caption and region.caption.box.top > box.top:
        box = box.union(region.caption.box)
    notes: list[Line] = []
    while row := _row_below(context, box, em * (CLOSE_NOTE if notes else NOTE_REACH)):
        line = Line.of([word for phrase in row for word in phrase.words])
        if not (_opens_note(line, box, em, context) or (notes and _goes_on(notes, line))):
            break
        notes.append(line)
        box = box.union(line.box)
    region.notes = list(map(in_reading_order, notes))
    context.take([word for line in notes for word in line.words])


def _row_below(context: PageContext, box: Box, reach: float) -> list[Line]:
    below = context.phrases_over(box._replace(top=box.bottom, bottom=box.bottom + 3 * reach))
    if not below or below[0].box.top - box.bottom > reach:
        return []
    row: list[Line] = []
    for line in below:
        is_level = line.box.overlap_y(below[0].box) > 0
        if is_level and all(line.box.overlap_x(other.box) < 1 for other in row):
            row.append(line)
    row.sort(key=lambda line: line.box.left)
    is_split = any(
        b.box.left - a.box.right > 0 and is_wordy(a) and b in context.prose
        for a, b in pairwise(row)
    )
    is_split |= any(b.box.left - a.box.right > CAPTION_REACH * a.size for a, b in pairwise(row))
    return [] if is_split else row  # two text columns


def _opens_note(line: Line, box: Box, em: float, context: PageContext) -> bool:
    if is_note(line.text) or (says_continued(line.text) and len(line.words) <= 5):
        return True
    is_close = line.box.top - box.bottom < CLOSE_NOTE * em
    is_read = line.words[0].confidence is not None
    if is_close and is_read and _MARK_AS_READ.match(line.text) and is_wordy(line):
        return True
    if is_close and (line.words[0].superscript or line.words[0].size < MARK_SIZE * line.size):
        return True
    prose = [paragraph[0].size for paragraph in context.paragraphs for _ in paragraph]
    is_small = line.size < SMALLER_TYPE * max(em, sorted(prose)[len(prose) // 2] if prose else 0)
    if not is_close or not is_small or line.size > LARGEST_NOTE * em or line.bold:
        return False
    return is_wordy(line) or bool(_NOTE_MARK.match(line.text))


def _goes_on(notes: list[Line], line: Line) -> bool:
    last = notes[-1]
    tolerance = SIZE_ERROR if line.words[0].confidence is None else OCR_SIZE_ERROR
    is_alike = abs(line.size - last.size) <= tolerance * last.size and line.bold <= last.bold
    if not is_alike or line.box.top - last.box.bottom > NOTE_LEADING * last.size:
        return False
    had_room = line.box.right - last.box.right > line.words[0].box.width + 2 * line.size
    return not had_room or bool(_NOTE_MARK.match(line.text))


def mark_page_ends(context: PageContext, regions: Sequence[TableRegion]) -> None:
    """Notes which table comes first on the page and which last, page furniture aside."""
    if not regions:
        return
    top, bottom = MARGIN * context.page.height, (1 - MARGIN) * context.page.height
    others = [p.box for p in context.at_height(top, bottom) if not _is_furniture(p)]
    for region in regions:
        rest = others + [other.box for other in regions if other is not region]
        region.opens_page = not any(box.center_y < region.box.top for box in rest)
        region.closes_page = not any(box.center_y > region.box.bottom for box in rest)
        region.closes_page &= region.box.bottom > context.page.height / 2


def _is_furniture(line: Line) -> bool:
    return says_continued(line.text) or (len(line.text) < 12 and line.text.strip("-– ").isdecimal())
