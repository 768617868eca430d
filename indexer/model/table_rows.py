"""A table's rows, each cell with the name of its column."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile

from indexer.model.document import Cell, Table

LEVEL_SEPARATOR = " / "


@dataclass(frozen=True, slots=True)
class RowCell:
    header: str
    cell: Cell


@dataclass(frozen=True, slots=True)
class Row:
    index: int  # the `Cell.row` it stands in
    cells: tuple[RowCell, ...]


def table_rows(table: Table) -> list[Row]:
    """The rows under the header, top to bottom. A cell that spans rows appears in each."""
    by_row: dict[int, list[RowCell]] = defaultdict(list)
    for cell in sorted(table.cells, key=lambda cell: cell.col):
        if not cell.header:
            named = RowCell(_header_of(cell, table), cell)
            for index in range(cell.row, cell.row + cell.rowspan):
                by_row[index].append(named)
    return [Row(index, tuple(by_row[index])) for index in sorted(by_row)]


def _header_of(cell: Cell, table: Table) -> str:
    """A cell across columns is named by the levels they share, or else by all of them."""
    names = table.columns[cell.col : cell.col + cell.colspan]
    if len(names) == 1:
        return names[0]
    if cell.colspan >= len(table.columns) - 1 and not _has_neighbour(cell, table):
        return ""  # the heading of a section
    levels = zip(*(name.split(LEVEL_SEPARATOR) for name in names), strict=False)
    shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
    return LEVEL_SEPARATOR.join(shared) or ", ".join(filter(None, names))


def _has_neighbour(cell: Cell, table: Table) -> bool:
    return any(other.row == cell.row and other is not cell for other in table.cells)
