"""Finds the last row or two of a table, left alone at the top of the next page."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, takewhile

from indexer.model.geometry import Box
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.phrases import PrintedRow, box_of, printed_rows
from indexer.tables.survey import Survey
from indexer.tables.text import is_year
from indexer.text.numbers import is_number

# Text starts between these shares of the page's height; a running head stands higher.
PAGE_TOP = (0.06, 0.16)
FEWEST_FIGURES = 2
TWO_ROWS = 3.5  # ems


def find_leftover(survey: Survey) -> TableRegion | None:
    """Too short to be judged as a table, so nothing will do but a label and then figures."""
    page = survey.page
    top, bottom = (share * page.height for share in PAGE_TOP)
    first = survey.at_height(top, bottom)
    if page.number == 1 or len(first) <= FEWEST_FIGURES or first[0] in survey.prose:
        return None
    strip = Box(0, first[0].box.top - 1, page.width, first[0].box.top + TWO_ROWS * first[0].size)
    if any(box.touches(strip) for box in (*survey.drawings, *(p.box for p in page.pictures))):
        return None
    rows = list(takewhile(_is_row_of_figures, printed_rows(survey.words_in(strip), survey.ruling)))
    if not rows or len({len(row) for row in rows}) > 1:
        return None
    return _region(survey, rows)


def _is_row_of_figures(row: PrintedRow) -> bool:
    label, *rest = row
    figures = sum(is_number(p.text) and not is_year(p.text) for p in rest)
    return (
        figures >= max(FEWEST_FIGURES, len(rest) - 1)
        and label.text[0].isalpha()
        and "=" not in label.text
    )


def _region(survey: Survey, rows: Sequence[PrintedRow]) -> TableRegion:
    columns = [box_of(column) for column in zip(*rows, strict=True)]
    box = Box.around(columns)
    edges = [box.left, *((a.right + b.left) / 2 for a, b in pairwise(columns)), box.right]
    cells = [
        GridCell(index, col, [phrase], phrase.box._replace(left=edges[col], right=edges[col + 1]))
        for index, row in enumerate(rows)
        for col, phrase in enumerate(row)
    ]
    return TableRegion(survey.page.frame, box, cells, edges)
