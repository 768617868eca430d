"""Puts a sheet's header and body together as a table."""

from __future__ import annotations

from itertools import pairwise, product

from indexer.model.geometry import Box, Frame
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.body import body_slots
from indexer.tables.header import find_header
from indexer.tables.header_cells import Slot, header_slots
from indexer.tables.sheet import Sheet


def build_region(sheet: Sheet, frame: Frame) -> TableRegion:
    header = find_header(sheet)
    body = body_slots(sheet, header.rows)
    head = header_slots(sheet, sheet.rows[: header.rows])
    depth = max((slot.row + slot.rowspan for slot in head), default=0)
    for slot in body:
        slot.row += depth
    slots = sorted(_without_overlaps(head + body), key=lambda slot: (slot.row, slot.first))
    xs, ys = _column_edges(sheet), _row_edges(slots, sheet.box)
    cells = [_cell(slot, xs, ys, is_header=slot.row < depth) for slot in slots]
    return TableRegion(frame, sheet.box, cells, xs, header.marked)


def _without_overlaps(slots: list[Slot]) -> list[Slot]:
    """Spans are guessed one at a time. Where two claim a place, the larger gives way."""
    owners: dict[tuple[int, int], Slot] = {}
    kept = []
    for slot in sorted(slots, key=lambda slot: slot.rowspan * (slot.last - slot.first + 1)):
        rows, cols = range(slot.row, slot.row + slot.rowspan), range(slot.first, slot.last + 1)
        corner = next((place for place in product(rows, cols) if place not in owners), None)
        if corner is None:
            owners[slot.row, slot.first].pieces += slot.pieces
            continue
        top, left = corner
        right = next((col for col in range(left, cols.stop) if (top, col) in owners), cols.stop)
        below = product(range(top, rows.stop), range(left, right))
        bottom = next((row for row, col in below if (row, col) in owners), rows.stop)
        slot.row, slot.rowspan, slot.first, slot.last = top, bottom - top, left, right - 1
        owners.update(dict.fromkeys(product(range(top, bottom), range(left, right)), slot))
        kept.append(slot)
    return kept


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
