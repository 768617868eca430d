"""Finds the last row or two of a table, left alone at the top of the next page."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, takewhile

from indexer.layout.lines import in_reading_order
from indexer.model.geometry import Box
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.cell_text import is_year
from indexer.tables.common.page_context import PageContext
from indexer.tables.common.phrases import PrintedRow, box_of, printed_rows
from indexer.text.numbers import is_number

# Text starts between these shares of the page's height; a running head stands higher.
PAGE_TOP = (0.06, 0.16)
FEWEST_NUMBERS = 2
TWO_ROWS = 3.5  # ems


def find_orphan_rows(context: PageContext) -> TableRegion | None:
    """Too short to be judged as a table, so nothing will do but a label and then numbers."""
    page = context.page
    top, bottom = (share * page.height for share in PAGE_TOP)
    first = context.at_height(top, bottom)
    if page.number == 1 or len(first) <= FEWEST_NUMBERS or first[0] in context.prose:
        return None
    strip = Box(0, first[0].box.top - 1, page.width, first[0].box.top + TWO_ROWS * first[0].size)
    if any(box.touches(strip) for box in (*context.drawings, *(p.box for p in page.pictures))):
        return None
    rows = list(
        takewhile(_is_row_of_numbers, printed_rows(context.words_in(strip), context.ruling))
    )
    if not rows or len({len(row) for row in rows}) > 1:
        return None
    return _region(context, rows)


def _is_row_of_numbers(row: PrintedRow) -> bool:
    label, *rest = row
    numbers = sum(is_number(p.text) and not is_year(p.text) for p in rest)
    return (
        numbers >= max(FEWEST_NUMBERS, len(rest) - 1)
        and label.text[0].isalpha()
        and "=" not in label.text
    )


def _region(context: PageContext, rows: Sequence[PrintedRow]) -> TableRegion:
    columns = [box_of(column) for column in zip(*rows, strict=True)]
    box = Box.around(columns)
    edges = [box.left, *((a.right + b.left) / 2 for a, b in pairwise(columns)), box.right]
    cells = [
        GridCell(
            index,
            col,
            [in_reading_order(phrase)],
            phrase.box._replace(left=edges[col], right=edges[col + 1]),
        )
        for index, row in enumerate(rows)
        for col, phrase in enumerate(row)
    ]
    return TableRegion(context.page.frame, box, cells, edges)
