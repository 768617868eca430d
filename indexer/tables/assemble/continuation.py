"""Decides whether a table carries on the one before the page break."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from indexer.model.geometry import Box
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.cell_text import is_value, says_continued, text_continues
from indexer.tables.common.phrases import misalignment

# A repeated header is the same text but for OCR's errors.
SAME_HEADER = 0.85
# Facing pages shift a table sideways, and its text varies; its columns move no more than this.
COLUMN_DRIFT = 6.0


def as_continuation(region: TableRegion, parts: Sequence[TableRegion]) -> TableRegion | None:
    """`region` in the columns of the table made of `parts`, or None if it is a new table."""
    first, last = parts[0], parts[-1]
    if region.frame.page != last.frame.page + 1:
        return None
    announced = _is_announced(region, first)
    if not announced and (region.caption or not (last.closes_page and region.opens_page)):
        return None
    if last.caption and last.caption.box.top > last.box.center_y and not announced:
        return None  # a caption underneath ends a table
    if region.column_count == first.column_count and _repeats_header(region, first):
        return region
    if region.header_is_marked:
        return None
    cells = [replace(cell, header=False) for cell in region.cells]
    if announced and region.column_count == first.column_count:
        return replace(region, cells=cells)
    return _in_columns_of(replace(region, cells=cells), last)


def is_cut_row(region: TableRegion, before: TableRegion) -> bool:
    """Whether the first row of `region` is only the rest of the last row of `before`."""
    body = [cell for cell in region.cells if not cell.header]
    rests = [cell for cell in body if cell.row == body[0].row]
    last_row = max(cell.rows[-1] for cell in before.cells)
    starts = {cell.col: cell for cell in before.cells if last_row in cell.rows}
    if not rests or any(c.col not in starts or c.rowspan > 1 or c.colspan > 1 for c in rests):
        return False
    if any(is_value(starts[cell.col].text) for cell in rests):
        return False
    flowing = [text_continues(starts[cell.col].text, cell.text) for cell in rests]
    if rests[0].col > 0:
        return any(flowing) or (0 in starts and 2 * len(rests) <= len(starts))
    capitalised = not starts[0].text[:1].islower()
    return flowing[0] and (capitalised or len(rests) < len(starts))


def _is_announced(region: TableRegion, first: TableRegion) -> bool:
    """By a caption that repeats the table's number, or says "continued"."""
    if region.caption is None:
        return False
    if first.caption and first.caption.number and region.caption.number:
        return first.caption.number == region.caption.number
    return says_continued(" ".join(line.text for line in region.caption.lines))


def _repeats_header(region: TableRegion, first: TableRegion) -> bool:
    names, repeated = _header_text(first), _header_text(region)
    if not names or SequenceMatcher(None, names, repeated, autojunk=False).ratio() < SAME_HEADER:
        return False
    # Two tables may differ in nothing but the years that head their columns.
    scanned = any(word.confidence is not None for word in region.cells[0].words)
    return scanned or re.findall(r"\d", names) == re.findall(r"\d", repeated)


def _header_text(region: TableRegion) -> str:
    return re.sub(r"\W+", "", "".join(c.text for c in region.cells if c.header)).casefold()


def _in_columns_of(region: TableRegion, before: TableRegion) -> TableRegion | None:
    """Matches columns by position, since one that is empty on this page leaves no trace."""
    for shift in (0.0, before.box.left - region.box.left):
        places = [_place(region, col, shift, before) for col in range(region.column_count)]
        found = [place for place in places if place is not None]
        if len(found) < len(places) or found != sorted(set(found)):
            continue
        if 2 * len(found) <= before.column_count:
            continue
        cells = [
            replace(cell, col=found[cell.col], colspan=found[cell.cols[-1]] - found[cell.col] + 1)
            for cell in region.cells
        ]
        edges = [edge - shift for edge in before.column_edges]
        return replace(region, cells=cells, column_edges=edges)
    return None


def _place(region: TableRegion, col: int, shift: float, before: TableRegion) -> int | None:
    """The column of `before` that lines up with `col` and holds the same kind of thing."""
    cells = _body_of_column(region, col)
    if not cells:
        return col if region.column_count == before.column_count else None
    box = _text_box(cells).moved(shift, 0)
    for place in range(before.column_count):
        others = _body_of_column(before, place)
        if not others:
            if before.column_edges[place] <= box.center_x <= before.column_edges[place + 1]:
                return place
            continue
        if misalignment(box, _text_box(others)) <= COLUMN_DRIFT:
            return place if abs(_value_share(cells) - _value_share(others)) < 1 else None
    return None


def _body_of_column(region: TableRegion, col: int) -> list[GridCell]:
    return [c for c in region.cells if c.col == col and c.colspan == 1 and not c.header]


def _text_box(cells: Sequence[GridCell]) -> Box:
    return Box.around(line.box for cell in cells for line in cell.lines)


def _value_share(cells: Sequence[GridCell]) -> float:
    return sum(is_value(cell.text) for cell in cells) / len(cells)
