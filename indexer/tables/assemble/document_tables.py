"""Turns the regions found page by page into the document's tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from indexer.model.document import Cell, Passage, Table
from indexer.model.geometry import Frame
from indexer.model.layout import Compose
from indexer.model.table_region import GridCell, TableRegion
from indexer.model.table_rows import LEVEL_SEPARATOR
from indexer.tables.assemble.continuation import as_continuation, is_cut_row


def build_tables(regions: list[TableRegion], compose: Compose) -> list[Table]:
    """`regions` are those of the whole document, in page order."""
    tables: list[Table] = []
    parts: list[TableRegion] = []  # of the table that the next region may continue
    for region in regions:
        sequel = as_continuation(region, parts) if parts else None
        if sequel is None:
            parts = [region]
            tables.append(_table(region, compose))
            continue
        table = replace(_table(sequel, compose), columns=tables[-1].columns, continues=True)
        if is_cut_row(sequel, parts[-1]):
            tables[-1], table = _return_cut_row(tables[-1], table)
        parts.append(sequel)
        tables.append(table)
    return tables


def _table(region: TableRegion, compose: Compose) -> Table:
    frame = region.frame
    cells = tuple(_cell(cell, frame, compose) for cell in region.cells)
    return Table(
        page=frame.page,
        box=frame.shown(region.box),
        cells=cells,
        columns=tuple(_column_name(cells, col) for col in range(region.column_count)),
        caption=compose(region.caption.lines, frame) if region.caption else None,
        notes=compose(region.notes, frame) if region.notes else None,
    )


def _cell(cell: GridCell, frame: Frame, compose: Compose) -> Cell:
    content, box = compose(cell.lines, frame), frame.shown(cell.box)
    return Cell(cell.row, cell.col, content, box, cell.rowspan, cell.colspan, cell.header)


def _column_name(cells: Sequence[Cell], col: int) -> str:
    levels = (cell for cell in cells if cell.header and cell.col <= col < cell.col + cell.colspan)
    return LEVEL_SEPARATOR.join(cell.text for cell in levels)


def _return_cut_row(before: Table, after: Table) -> tuple[Table, Table]:
    """Moves the first row of `after` into the cells of `before` that the page break cut."""
    cut = min(cell.row for cell in after.cells if not cell.header)
    rests = {cell.col: cell.content for cell in after.cells if cell.row == cut}
    lowest = {cell.col: cell for cell in before.cells}
    repaired = tuple(
        replace(cell, content=_joined(cell.content, rests[cell.col]))
        if cell.col in rests and cell is lowest[cell.col]
        else cell
        for cell in before.cells
    )
    remaining = tuple(
        replace(cell, row=cell.row - 1) if cell.row > cut else cell
        for cell in after.cells
        if cell.row != cut
    )
    return replace(before, cells=repaired), replace(after, cells=remaining)


def _joined(start: Passage, rest: Passage) -> Passage:
    head, words = start.text + " ", start.words
    if start.text.endswith("-") and start.text[-2:-1].isalpha() and rest.text[:1].islower():
        head = start.text[:-1]
        words = tuple(word._replace(end=min(word.end, len(head))) for word in words)
    moved = (w._replace(start=w.start + len(head), end=w.end + len(head)) for w in rest.words)
    return Passage(head + rest.text, start.boxes + rest.boxes, (*words, *moved))
