"""Joins the header's and the body's cells into one table region."""

from __future__ import annotations

from itertools import pairwise, product

from indexer.layout.lines import in_reading_order
from indexer.model.geometry import Box, Frame
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.text_grid import TextGrid
from indexer.tables.structure.body_cells import body_slots
from indexer.tables.structure.header_cells import CellSlot, header_slots
from indexer.tables.structure.header_rows import find_header


def build_region(grid: TextGrid, frame: Frame) -> TableRegion:
    header = find_header(grid)
    body = body_slots(grid, header.rows)
    head = header_slots(grid, grid.rows[: header.rows])
    depth = max((slot.row + slot.rowspan for slot in head), default=0)
    for slot in body:
        slot.row += depth
    slots = sorted(_without_overlaps(head + body), key=lambda slot: (slot.row, slot.first))
    xs, ys = _column_edges(grid), _row_edges(slots, grid.box)
    cells = [_cell(slot, xs, ys, is_header=slot.row < depth) for slot in slots]
    return TableRegion(frame, grid.box, cells, xs, header.marked)


def _without_overlaps(slots: list[CellSlot]) -> list[CellSlot]:
    """Spans are guessed one at a time. Where two claim a place, the larger gives way."""
    owners: dict[tuple[int, int], CellSlot] = {}
    kept = []
    for slot in sorted(slots, key=lambda slot: slot.rowspan * (slot.last - slot.first + 1)):
        rows, cols = range(slot.row, slot.row + slot.rowspan), range(slot.first, slot.last + 1)
        corner = next((place for place in product(rows, cols) if place not in owners), None)
        if corner is None:
            owners[slot.row, slot.first].fragments += slot.fragments
            continue
        top, left = corner
        right = next((col for col in range(left, cols.stop) if (top, col) in owners), cols.stop)
        below = product(range(top, rows.stop), range(left, right))
        bottom = next((row for row, col in below if (row, col) in owners), rows.stop)
        slot.row, slot.rowspan, slot.first, slot.last = top, bottom - top, left, right - 1
        owners.update(dict.fromkeys(product(range(top, bottom), range(left, right)), slot))
        kept.append(slot)
    return kept


def _cell(slot: CellSlot, xs: list[float], ys: list[float], *, is_header: bool) -> GridCell:
    lines = [in_reading_order(fragment.line) for fragment in slot.fragments]
    box = Box(xs[slot.first], ys[slot.row], xs[slot.last + 1], ys[slot.row + slot.rowspan])
    box = Box.around([box, *(word.box for line in lines for word in line.words)])
    colspan = slot.last - slot.first + 1
    return GridCell(slot.row, slot.first, lines, box, slot.rowspan, colspan, is_header)


def _column_edges(grid: TextGrid) -> list[float]:
    inner = (
        (left.right + right.left) / 2 if right.rule is None else right.rule
        for left, right in pairwise(grid.columns)
    )
    return [grid.box.left, *inner, grid.box.right]


def _row_edges(slots: list[CellSlot], box: Box) -> list[float]:
    """Halfway between the text that ends above each boundary and the text that starts below."""
    bottoms: dict[int, float] = {}
    tops: dict[int, float] = {}
    for slot in slots:
        text, end = Box.around(fragment.box for fragment in slot.fragments), slot.row + slot.rowspan
        tops[slot.row] = min(tops.get(slot.row, text.top), text.top)
        bottoms[end] = max(bottoms.get(end, text.bottom), text.bottom)
    edges = [box.top]
    for row in range(1, max(bottoms)):
        above = bottoms.get(row, edges[-1])
        edges.append(max(edges[-1], (above + tops.get(row, above)) / 2))
    return [*edges, box.bottom]
