"""A table as found on one page. Lengths are in the page's points."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.model.geometry import Box, Frame
from indexer.model.layout import Caption, Line
from indexer.model.page import Word

_DENSE = 0.7  # of the grid
_FEWEST_ROWS = 3


@dataclass(slots=True, eq=False)
class GridCell:
    """A cell that has text. Its box is its slot in the grid, so it is larger than the text."""

    row: int
    col: int
    lines: list[Line]
    box: Box
    rowspan: int = 1
    colspan: int = 1
    header: bool = False

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]

    @property
    def rows(self) -> range:
        return range(self.row, self.row + self.rowspan)

    @property
    def cols(self) -> range:
        return range(self.col, self.col + self.colspan)


@dataclass(slots=True, eq=False)
class TableRegion:
    frame: Frame
    box: Box  # without the caption and the notes
    cells: list[GridCell]
    column_edges: list[float]  # one more than there are columns
    header_is_marked: bool = False  # by its type or its content, not merely by coming first
    caption: Caption | None = None
    notes: list[Line] = field(default_factory=list)
    fillers: list[Word] = field(default_factory=list)  # dot leaders and typed rules
    opens_page: bool = False  # no running text stands above it
    closes_page: bool = False  # nor below it

    @property
    def column_count(self) -> int:
        return len(self.column_edges) - 1

    @property
    def is_complete(self) -> bool:
        """Whether it has a header, rows and few empty cells, as no legend or chart's labels do."""
        rows = max(cell.rows.stop for cell in self.cells)
        filled = sum(cell.rowspan * cell.colspan for cell in self.cells)
        is_dense = filled >= _DENSE * rows * self.column_count
        return self.header_is_marked and rows >= _FEWEST_ROWS and is_dense

    @property
    def words(self) -> list[Word]:
        """Every word that the table takes from the page."""
        return [
            *(self.caption.words if self.caption else []),
            *(word for cell in self.cells for word in cell.words),
            *(word for line in self.notes for word in line.words),
            *self.fillers,
        ]
