"""A table whose cells hold blocks, as in a text document or a web page, to a Grid."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.model.content import Block, Grid, PageBreak, Row, Spans, Text
from indexer.model.document import Role
from indexer.readers.limits import CellCount

# A cell of half a page is a column of the page's layout, and its text is wanted as sentences.
_LONGEST_CELL = 1500
_WIDEST_SPAN = 1000  # as in browsers


@dataclass(slots=True)
class TableCell:
    blocks: list[Block] = field(default_factory=list)
    rowspan: int = 1
    colspan: int = 1
    col: int | None = None  # None for the next free column


def table_blocks(
    rows: list[list[TableCell]], count: CellCount, header_rows: int | None = None, caption: str = ""
) -> list[Block]:
    """The grid, then the notes and pictures in it. A table that is only a frame gives its text."""
    texts: list[Row] = [{} for _ in rows]
    spans: Spans = {}
    after: list[Block] = []
    taken_until: dict[int, int] = {}
    for index, row in enumerate(rows):
        col = 0
        for cell in row:
            while cell.col is None and taken_until.get(col, 0) > index:
                col += 1
            col = col if cell.col is None else cell.col
            rowspan = max(1, min(cell.rowspan, len(rows) - index))
            colspan = max(1, min(cell.colspan, _WIDEST_SPAN))
            count.add(rowspan * colspan)
            if text := _flattened(cell.blocks, after):
                texts[index][col] = text
                if rowspan * colspan > 1:
                    spans[index, col] = rowspan, colspan
            if rowspan > 1:
                taken_until.update(dict.fromkeys(range(col, col + colspan), index + rowspan))
            col += colspan
    one_column = all(len(row) < 2 for row in rows) and not header_rows
    too_long = any(len(text) > _LONGEST_CELL for row in texts for text in row.values())
    if one_column or (too_long and not header_rows) or not any(texts):
        heading: list[Block] = [Text(caption, Role.CAPTION)] if caption else []
        return heading + [block for row in rows for cell in row for block in cell.blocks]
    return [Grid(texts, spans, header_rows or None, caption), *after]


def plain_text(blocks: list[Block]) -> str:
    return _flattened(blocks, [])


def with_role(blocks: list[Block], role: Role) -> list[Block]:
    """For a running head or a note: all of it is text of that role, except a note's pictures."""
    result: list[Block] = []
    for block in blocks:
        if isinstance(block, Text):
            result.append(Text(block.text, role))
        elif isinstance(block, Grid):
            result += [Text(" ".join(row.values()), role) for row in block.rows]
        elif role is not Role.FURNITURE and not isinstance(block, PageBreak):
            result.append(block)
    return result


def _flattened(blocks: list[Block], others: list[Block]) -> str:
    parts: list[str] = []
    for block in blocks:
        if isinstance(block, Grid):
            parts += [block.caption, *(text for row in block.rows for text in row.values())]
        elif isinstance(block, Text) and block.role is not Role.FOOTNOTE:
            parts.append(block.text)
        elif not (isinstance(block, PageBreak) and others and others[-1] == block):
            others.append(block)
    return " ".join(" ".join(parts).split())
