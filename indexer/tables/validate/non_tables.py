"""Recognises text that stands in columns without being a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import mean, median

from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.cell_text import is_list_mark, is_value
from indexer.tables.common.page_context import PageContext
from indexer.tables.common.text_grid import TextGrid
from indexer.text.numbers import is_number

LEAST_CONFIDENCE = 0.55  # OCR makes words of the strokes of a drawing, but doubts them
MANY_CELLS = 60
# Shares of the cells: a table has a few symbols in its header, a derivation has them all over.
MATHS_CELLS = 0.4
LIST_MARKS = 0.7
PAGE_NUMBERS = 0.8
RISING_PAGES = 0.85  # contents start again from 1 after the front matter
SHORTEST_TITLE = 10  # characters
COLUMN_OF_LINES = 25  # a cell of more lines than this is a column of the page
WHOLE_PAGE = 0.95  # only a coloured background is as large as this share of the page
FAINT_PRINT = 0.6  # with many cells, this share of the confidence will do

_MATHS = re.compile(r"[=∑∏∫√∂∇∈∀∃⊂⊆⊗←⇒⟨⟩‖∥|^{}\u0370-\u03ff\U0001d400-\U0001d7ff\uf8e0-\uf8ff⎛-⎭]")
_MATHS_FONT = re.compile(r"CM(?:MI|SY|EX)|Math|MT(?:MI|SY|EX)|MSBM|[rt]xmi|[rt]xsy", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d{1,2}(?:\.\d+)?[a-z]?\)")
_CODE = re.compile(r"[;{}]$|^(?://|#|/\*)|\w\(.*\)|==|:=|->|^=|\s=\s|</?\w+>")
_PLAINLY_CODE = re.compile(r"[;{]$|^(?://|# ?[a-z]|/\*)|[a-z]{2}\([a-z(].*\)|==|^\w+ = ")
_PAGE_NUMBER = re.compile(r"\d{1,4}|[ivxlc]{1,6}", re.IGNORECASE)


def is_illegible(cells: Sequence[GridCell]) -> bool:
    words = [word for cell in cells for word in cell.words]
    if 2 * sum(any(map(str.isalnum, cell.text)) for cell in cells) < len(cells) - 4:
        return sum(len(word.text) > 3 for word in words) < 4
    confidences = [word.confidence for word in words if word.confidence is not None]
    allowance = (
        FAINT_PRINT if len(cells) > MANY_CELLS else 1
    )  # noise does not fall into so many cells
    return bool(confidences) and mean(confidences) < allowance * LEAST_CONFIDENCE


def is_maths(cells: Sequence[GridCell]) -> bool:
    def is_formula(cell: GridCell) -> bool:
        if _MATHS.search(cell.text) or _EQUATION_NUMBER.fullmatch(cell.text):
            return True
        return not is_number(cell.text) and any(_MATHS_FONT.search(w.font) for w in cell.words)

    return sum(map(is_formula, cells)) > MATHS_CELLS * len(cells)


def is_code(grid: TextGrid, cells: Sequence[GridCell]) -> bool:
    """OCR does not tell a typewriter face, so on a scan it takes plainer signs."""
    is_typed = 2 * sum(all(word.monospace for word in c.words) for c in cells) > len(cells)
    if not is_typed and not grid.is_scanned:
        return False
    signs = _CODE if is_typed else _PLAINLY_CODE
    return 2 * len({cell.row for cell in cells if signs.search(cell.text)}) > cells[-1].row


def is_page_layout(context: PageContext, region: TableRegion) -> bool:
    """A frame and a rule down the gutter make a lattice of a page, with a few huge cells."""
    lines = [len(cell.lines) for cell in region.cells]
    if region.box.area > WHOLE_PAGE * context.page.box.area:
        return True
    return max(lines) > COLUMN_OF_LINES and max(lines) > 0.25 * sum(lines) and len(lines) < 12


def is_contents(region: TableRegion, columns: list[list[GridCell]], numbers: list[int]) -> bool:
    """Titles, each with a page number no lower than the last."""
    last = region.column_count - 1
    texts = [cell.text for cell in columns[last]]
    if set(numbers) - {last} or last > 3:
        return False
    if sum(bool(_PAGE_NUMBER.fullmatch(text)) for text in texts) < PAGE_NUMBERS * len(texts):
        return False
    if region.header_is_marked and len(texts) < 8 and not region.fillers:
        return False
    pages = [int(text) for text in texts if text.isdecimal()]
    rising = sum(a <= b for a, b in pairwise(pages))
    titles = [len(c.text) for column in columns[:last] for c in column if not is_value(c.text)]
    return (
        rising >= RISING_PAGES * (len(pages) - 1)
        and len(titles) > 2
        and median(titles) > SHORTEST_TITLE
    )


def is_list(columns: list[list[GridCell]], numbers: list[int]) -> bool:
    """Numbers or bullets, each before its text, in one text column or several."""

    def is_marks(column: list[GridCell]) -> bool:
        marks = sum(
            is_list_mark(c.text) or (c.text.isdecimal() and len(c.text) < 4) for c in column
        )
        return marks >= LIST_MARKS * len(column)

    marks = [col for col, column in enumerate(columns) if is_marks(column)]
    return (
        len(columns) % 2 == 0
        and marks == list(range(0, len(columns), 2))
        and set(numbers) <= set(marks)
    )
