"""Puts a sheet's header and body together as a table."""

from __future__ import annotations

from itertools import pairwise

from indexer.geometry import Box, Frame
from indexer.tables.body import body_slots
from indexer.tables.header import find_header
from indexer.tables.header_cells import Slot, header_slots
from indexer.tables.model import GridCell, TableRegion
from indexer.tables.sheet import Sheet


def build_region(sheet: Sheet, frame: Frame) -> TableRegion:
    header = find_header(sheet)
    body = body_slots(sheet, header.rows)
    head = header_slots(sheet, sheet.rows[: header.rows])
    depth = max((slot.row + slot.rowspan for slot in head), default=0)
    for slot in body:
        slot.row += depth
    slots = sorted(head + body, key=lambda slot: (slot.row, slot.first))
    xs, ys = _column_edges(sheet), _row_edges(slots, sheet.box)
    cells = [_cell(slot, xs, ys, is_header=slot.row < depth) for slot in slots]
    return TableRegion(frame, sheet.box, cells, xs, header.marked)


def _cell(slot: Slot, xs: list[float], ys: list[float], *, is_header: bool) -> GridCell:
    lines = [piece.line for piece in slot.pieces]
    box = Box(xs[slot.first], ys[slot.row], xs[slot.last + 1], ys[slot.row + slot.rowspan])
    box = Box.around([box, *(word.box for line in lines for word in line.words)])
    colspan = slot.last - slot.first + 1
    return GridCell(slot.row, slot.first, lines, box, slot.rowspan, colspan, is_header)


def _column_edges(sheet: Sheet) -> list[float]:
    inner = (
        (left.right + right.left) / 2 if right.rule is None else right.rule
        for left, right in pairwise(sheet.columns)
    )
    return [sheet.box.left, *inner, sheet.box.right]


def _row_edges(slots: list[Slot], box: Box) -> list[float]:
    """Halfway between the text that ends above each boundary and the text that starts below."""
    bottoms: dict[int, float] = {}
    tops: dict[int, float] = {}
    for slot in slots:
        text, end = Box.around(piece.box for piece in slot.pieces), slot.row + slot.rowspan
        tops[slot.row] = min(tops.get(slot.row, text.top), text.top)
        bottoms[end] = max(bottoms.get(end, text.bottom), text.bottom)
    edges = [box.top]
    for row in range(1, max(bottoms)):
        above = bottoms.get(row, edges[-1])
        edges.append(max(edges[-1], (above + tops.get(row, above)) / 2))
    return [*edges, box.bottom]
