"""Gathers the paragraphs and tables of one run of RTF text: the body, a note or a text box."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

from indexer.model.content import Block, PageBreak, Text
from indexer.model.document import Role
from indexer.readers.limits import CellCount
from indexer.readers.tables import TableCell, table_blocks

# In twentieths of a point: the edges of one column differ by rounding from row to row.
_SAME_EDGE = 30


@dataclass(slots=True)
class _CellFormat:
    right: int = 0
    joins_left: bool = False
    joins_above: bool = False


class Story:
    def __init__(self, count: CellCount) -> None:
        self.has_marker = False  # the paragraph began with a bullet or a number
        self.break_before = False  # the paragraph starts a page
        self._count = count
        self._blocks: list[Block] = []
        self._text: list[str] = []
        self._attached: list[Block] = []
        self._cell: list[Block] = []
        self._cells: list[list[Block]] = []
        self._formats = [_CellFormat()]
        self._is_header = False
        self._header_rows = 0
        self._rows: list[list[tuple[list[Block], _CellFormat]]] = []

    def write(self, text: str) -> None:
        self._text.append(text)

    def attach(self, blocks: list[Block]) -> None:
        """They follow the paragraph that is being written."""
        self._attached += blocks
        if not (self._text or self._rows or self._cells or self._formats[0].right):
            self.end_paragraph()

    def end_paragraph(
        self, role: Role = Role.BODY, level: int | None = None, in_table: bool = False
    ) -> None:
        # Letters beyond the first plane are written as two halves.
        text = "".join(self._text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        if self.has_marker:
            text = text.lstrip("·•\uf0b7\uf0a7 ")
            role = Role.LIST if role is Role.BODY else role
        blocks = [Text(text, role, level), *self._attached] if text.strip() else self._attached
        if self.break_before:
            blocks.insert(0, PageBreak())
        self._text, self._attached, self.has_marker, self.break_before = [], [], False, False
        if in_table:
            self._cell += blocks
        else:
            self._end_table()
            self._blocks += blocks

    def table_control(self, word: str, value: int) -> None:
        if word == "trowd":
            self._formats, self._is_header = [_CellFormat()], False
        elif word == "trhdr":
            self._is_header = True
        elif word == "clmrg":
            self._formats[-1].joins_left = True
        elif word == "clvmrg":
            self._formats[-1].joins_above = True
        elif word == "cellx":
            self._formats[-1].right = value
            self._formats.append(_CellFormat())
        elif word == "cell":
            self.end_paragraph(in_table=True)
            self._cells.append(self._cell)
            self._cell = []
        elif word == "row":
            self._end_row()

    def finished(self) -> list[Block]:
        self._end_table()
        return self._blocks

    def _end_row(self) -> None:
        formats = self._formats[:-1]
        while len(formats) < len(self._cells):
            formats.append(_CellFormat((formats[-1].right if formats else 0) + 2 * _SAME_EDGE))
        self._header_rows += self._is_header and self._header_rows == len(self._rows)
        self._rows.append(list(zip(self._cells, formats, strict=False)))
        self._cells = []

    def _end_table(self) -> None:
        if self._cells:
            self._end_row()
        if self._rows:
            header = self._header_rows if self._header_rows < len(self._rows) else None
            self._blocks += table_blocks(self._merged_rows(), self._count, header)
        self._blocks += self._cell
        self._rows, self._cell, self._header_rows = [], [], 0

    def _merged_rows(self) -> list[list[TableCell]]:
        """A wide cell is known by its right edge, or is marked as merged."""
        edges: list[int] = []
        for right in sorted({each.right for row in self._rows for _, each in row}):
            if not edges or right - edges[-1] > _SAME_EDGE:
                edges.append(right)
        rows: list[list[TableCell]] = []
        above: dict[int, TableCell] = {}
        for row in self._rows:
            rows.append([])
            col = 0
            for blocks, each in row:
                span = max(1, bisect_left(edges, each.right - _SAME_EDGE) + 1 - col)
                if each.joins_above and col in above:
                    above[col].rowspan += 1
                    above[col].blocks += blocks
                elif each.joins_left and rows[-1]:
                    rows[-1][-1].colspan += span
                    rows[-1][-1].blocks += blocks
                else:
                    above[col] = TableCell(blocks, 1, span, col)
                    rows[-1].append(above[col])
                col += span
        return rows
