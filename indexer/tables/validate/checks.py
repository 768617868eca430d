"""Rejects what only looks like a table: prose, lists, code, formulas and charts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import fmean, median

from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.cell_text import is_value, starts_lowercase
from indexer.tables.common.evidence import Evidence
from indexer.tables.common.page_context import PageContext
from indexer.tables.common.phrases import misalignment
from indexer.tables.common.pictures import pictured_share
from indexer.tables.common.text_grid import TextGrid, row_level
from indexer.tables.validate.charts import has_figure_caption, is_drawing
from indexer.tables.validate.non_tables import (
    is_code,
    is_contents,
    is_illegible,
    is_list,
    is_maths,
    is_page_layout,
)
from indexer.text.numbers import is_number

# Text in no cell is as likely to be scattered labels, below this share of the grid.
LEAST_FILLED = 0.35
DENSE = 0.7  # from this share on, cells under a header are a table though inside a drawing
ICONS = 0.1  # pictures may take this share of such a table
INSIDE = 0.8
FEWEST_ROWS = 3  # two rows line up by chance
# Without rules, this share of the cells must line up, to within this many ems.
LEAST_ALIGNED = 0.7
ALIGNMENT_SLACK = 0.7
FULL_GRID = 0.8  # and without numbers either, this share of the grid must have text
NUMERIC_COLUMN = 0.6  # the rest may be words, such as "none"
# A column of labels is narrower than one of two text columns, and most labels start a row.
WIDEST_LABELS = 0.42
LABELS_IN_STEP = 0.65
SHORT_CELL = 30  # characters
# With more of its words in paragraphs than this, a table needs rules and a header to be believed.
MOST_PROSE = 0.4
SHORT_ENTRY = 20  # characters
# Text ends between these shares of the page's height; a running foot stands lower.
PAGE_FOOT = (0.82, 0.95)

DRAWING = "a drawing"

_DATE = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![\d.,])")


def rejection_reason(
    context: PageContext, grid: TextGrid, region: TableRegion, evidence: Evidence
) -> str:
    """What `region` seems to be if not a table; empty if it is one."""
    cells, full_rows = region.cells, _full_rows(region)
    names = sum(cell.row == 0 for cell in cells)
    is_form = evidence is Evidence.LATTICE and _row_count(region) >= FEWEST_ROWS and names >= 2
    if full_rows < 2 and not is_form:
        return "a single row"
    if is_drawing(context.page, grid) or _is_in_figure(context, region):
        return DRAWING
    if evidence < Evidence.LATTICE and is_code(grid, cells):
        return "code"
    is_labelled = len(grid.numeric) >= 2 and grid.has_row_labels  # one may number a poem's lines
    is_prose = not is_labelled and _prose_share(context, cells) > MOST_PROSE
    if region.caption and (
        evidence >= Evidence.RULES or not is_prose or _has_short_labels(grid, region)
    ):
        return ""
    is_named = region.header_is_marked and full_rows >= FEWEST_ROWS
    if _filled_share(region) < LEAST_FILLED and not (is_form or is_named):
        return "scattered labels"
    if is_illegible(cells):
        return "noise"
    if is_maths(cells):
        return "formulas"
    if is_page_layout(context, region):
        return "the layout of the page"
    if evidence is Evidence.LATTICE and grid.is_lattice:
        return ""
    if is_prose and not _is_text_table(grid, region, evidence):
        return "columns of prose"
    if full_rows < FEWEST_ROWS and _is_cut_short(context, grid, region):
        return ""
    return _reason_without_lattice(grid, region, evidence)


def _is_cut_short(context: PageContext, grid: TextGrid, region: TableRegion) -> bool:
    """A header and one row, at the foot of a page, are the start of a table."""
    page, box = context.page, region.box
    if not PAGE_FOOT[0] * page.height < box.bottom < PAGE_FOOT[1] * page.height:
        return False
    below = context.phrases_over(box._replace(top=box.bottom, bottom=PAGE_FOOT[1] * page.height))
    columns = [[c for c in region.cells if c.col == col] for col in range(region.column_count)]
    is_even = _filled_share(region) >= FULL_GRID and _aligned_share(columns, grid.em) == 1
    return len(below) <= 1 and region.header_is_marked and is_even


def _row_count(region: TableRegion) -> int:
    return max(cell.rows.stop for cell in region.cells)


def _full_rows(region: TableRegion) -> int:
    """How many rows have more than one cell."""
    row_sizes = Counter(row for cell in region.cells for row in cell.rows)
    return sum(size >= 2 for size in row_sizes.values())


def _filled_share(region: TableRegion) -> float:
    return len(region.cells) / (_row_count(region) * region.column_count)


def _is_in_figure(context: PageContext, region: TableRegion) -> bool:
    if region.caption:
        return False
    if has_figure_caption(context, region.box):
        pictured = pictured_share(context.page, region.box, [cell.box for cell in region.cells])
        return pictured > ICONS or not region.is_complete
    in_drawing = any(region.box.share_inside(box) > INSIDE for box in context.drawings)
    return in_drawing and not (region.header_is_marked and _filled_share(region) >= DENSE)


def _prose_share(context: PageContext, cells: Sequence[GridCell]) -> float:
    prose = {word for line in context.prose for word in line.words}
    return fmean([word in prose for cell in cells for word in cell.words])


def _is_text_table(grid: TextGrid, region: TableRegion, evidence: Evidence) -> bool:
    """Whether a header names columns of text."""
    if evidence is Evidence.ALIGNMENT:
        return False
    if _has_ruled_header(grid, region):
        is_topped = grid.ruling.across[0].at < row_level(grid.rows[0])
        is_ruled = evidence >= Evidence.RULES and (is_topped or region.header_is_marked)
        return is_ruled or _has_short_labels(grid, region)
    return (
        evidence is Evidence.HEADER and region.header_is_marked and _has_short_labels(grid, region)
    )


def _has_short_labels(grid: TextGrid, region: TableRegion) -> bool:
    """Whether the first column is narrow, and its entries start in step with the others."""
    labels = [cell for cell in region.cells if cell.col == 0 and not cell.header]
    if len(labels) < 2 or grid.columns[0].width > WIDEST_LABELS * region.box.width:
        return False
    row_sizes = Counter(cell.row for cell in region.cells)
    in_step = sum(row_sizes[cell.row] > 1 for cell in labels) >= LABELS_IN_STEP * len(labels)
    return in_step and median(len(cell.text) for cell in labels) <= SHORT_CELL


def _reason_without_lattice(grid: TextGrid, region: TableRegion, evidence: Evidence) -> str:
    full_rows = _full_rows(region)
    body = [cell for cell in region.cells if not cell.header]
    columns = [[cell for cell in body if cell.col == col] for col in range(region.column_count)]
    numeric = _numeric_columns(region)
    if is_contents(region, columns, numeric):
        return "a list of contents"
    is_named = region.header_is_marked or (
        evidence >= Evidence.RULES and _has_ruled_header(grid, region)
    )
    if is_list(columns, numeric) and not (evidence and is_named):
        return "a list"
    if _is_text_table(grid, region, evidence):
        return ""
    if evidence >= Evidence.RULES and numeric and 2 * full_rows > len(columns[0]):
        return ""
    if full_rows < FEWEST_ROWS and not (len(numeric) >= 2 and region.header_is_marked):
        return "too few rows"
    if len(body) == region.column_count == len(numeric) + 1 > 2 and region.header_is_marked:
        return ""  # one full row of numbers has nothing to line up with
    if _aligned_share(columns, grid.em) < LEAST_ALIGNED:
        return "ragged columns"
    if numeric and 3 * full_rows > len(columns[0]):
        has_labels = any(not is_value(cell.text) for cell in region.cells)
        return "" if has_labels or full_rows > FEWEST_ROWS else "tick labels"
    return "" if _is_plain_grid(region, full_rows) else "text side by side"


def _numeric_columns(region: TableRegion) -> list[int]:
    """The columns after the first in which most cells are numbers. Dates do not count."""
    tallies: dict[int, list[GridCell]] = {}
    for cell in region.cells:
        if cell.col and not cell.header:
            tallies.setdefault(cell.col, []).append(cell)
    return [
        col
        for col, cells in sorted(tallies.items())
        if sum(is_value(cell.text) for cell in cells) > NUMERIC_COLUMN * len(cells)
        and any(is_number(cell.text) and not _DATE.search(cell.text) for cell in cells)
    ]


def _has_ruled_header(grid: TextGrid, region: TableRegion) -> bool:
    names = [cell for cell in region.cells if cell.header]
    if len(names) < max(2, region.column_count - 1):
        return False
    if any(len(cell.text) > 3 * SHORT_CELL for cell in names):
        return False
    foot = max(line.box.center_y for cell in names for line in cell.lines)
    head = min(line.box.center_y for c in region.cells if not c.header for line in c.lines)
    return grid.ruling.has_horizontal_rule(foot, head, names[-1].lines[0].box.center_x)


def _aligned_share(columns: list[list[GridCell]], em: float) -> float:
    """How many cells after the first column share an edge or their centre with a neighbour."""
    aligned = total = 0
    for column in columns[1:]:
        boxes = [cell.lines[0].box for cell in column if cell.colspan == 1]
        for index, box in enumerate(boxes):
            near = boxes[max(index - 2, 0) : index] + boxes[index + 1 : index + 3]
            total += 1
            aligned += any(misalignment(box, other) < ALIGNMENT_SLACK * em for other in near)
    return aligned / total if total else 0.0


def _is_plain_grid(region: TableRegion, full_rows: int) -> bool:
    """With no rule and no numbers, only a full grid of short entries is taken for a table."""
    cells = region.cells
    if full_rows < FULL_GRID * _row_count(region) or _filled_share(region) < FULL_GRID:
        return False
    if any("@" in cell.text for cell in cells) and not region.header_is_marked:
        return False  # authors and their addresses
    first_row = [cell for cell in cells if cell.row == 0]
    if len(first_row) < region.column_count - 1 or any(len(c.text) > SHORT_CELL for c in first_row):
        return False
    if any(cell.text[0] in "•·" for cell in first_row) or starts_lowercase(first_row[-1].text):
        return False
    if region.header_is_marked:
        return True
    return region.column_count >= 3 and median(len(cell.text) for cell in cells) <= SHORT_ENTRY
