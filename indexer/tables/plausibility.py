"""Turns down what only looks like a table: prose, lists, code, formulas, charts and diagrams."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from statistics import mean, median

from indexer.tables.drawings import has_figure_caption, is_drawing, pictured_share
from indexer.tables.lookalikes import (
    is_code,
    is_contents,
    is_illegible,
    is_list,
    is_maths,
    is_page_layout,
)
from indexer.tables.model import GridCell, TableRegion
from indexer.tables.sheet import Sheet, row_level
from indexer.tables.survey import Survey
from indexer.tables.text import is_number, is_value, starts_small

# Text in no cell is as likely to be scattered labels, below this share of the grid.
LEAST_FILLED = 0.35
DENSE = 0.7  # from this share on, figures under a header are a table though captioned as a figure
DRAWING = "a drawing"
SHORT_CELL = 30  # characters
# With more of its words in paragraphs than this, a table needs rules and a header to be believed.
MOST_PROSE = 0.4

_DATE = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![\d.,])")


class Evidence(IntEnum):
    """What proposed a table. The weaker it is, the more the cells must look like a table's."""

    ALIGNMENT = 0
    HEADER = 1
    RULES = 2
    LATTICE = 3


def objection(survey: Survey, sheet: Sheet, region: TableRegion, evidence: Evidence) -> str:
    """What `region` seems to be if not a table; empty if it is one."""
    cells = region.cells
    row_sizes = Counter(row for cell in cells for row in cell.rows)
    full_rows = sum(size >= 2 for size in row_sizes.values())
    is_form = evidence is Evidence.LATTICE and len(row_sizes) >= 3 and row_sizes[0] >= 2
    if full_rows < 2 and not is_form:
        return "a single row"
    in_drawing = any(sheet.box.share_inside(box) > 0.8 for box in survey.drawings)
    if is_drawing(survey.page, sheet) or (
        in_drawing and not (region.header_is_marked or region.caption)
    ):
        return DRAWING
    if evidence < Evidence.LATTICE and is_code(sheet, cells):
        return "code"
    is_prose = _prose_share(survey, cells) > MOST_PROSE
    if region.caption and (
        evidence >= Evidence.RULES or not is_prose or _has_short_labels(sheet, region)
    ):
        return ""
    filled = len(cells) / (len(row_sizes) * len(sheet.columns))
    if filled < LEAST_FILLED and not (is_form or (region.header_is_marked and full_rows >= 3)):
        return "scattered labels"
    if has_figure_caption(survey, region.box):
        is_pictured = pictured_share(survey.page, region.box, [cell.box for cell in cells]) > 0.1
        is_dense = filled >= DENSE and region.header_is_marked and full_rows > 2
        if is_pictured or not (is_dense and evidence and _figure_columns(region)):
            return "part of a figure"
    if is_illegible(cells):
        return "noise"
    if is_maths(cells):
        return "formulas"
    if is_page_layout(survey, region):
        return "the layout of the page"
    if evidence is Evidence.LATTICE and sheet.is_lattice:
        return ""
    if is_prose and not _is_text_table(sheet, region, evidence):
        return "columns of prose"
    return _objection_to_open_text(sheet, region, evidence, full_rows)


def _prose_share(survey: Survey, cells: Sequence[GridCell]) -> float:
    prose = {word for line in survey.prose for word in line.words}
    return mean(word in prose for cell in cells for word in cell.words)


def _is_text_table(sheet: Sheet, region: TableRegion, evidence: Evidence) -> bool:
    """Whether a header names columns of text."""
    if evidence is Evidence.ALIGNMENT:
        return False
    if _has_ruled_header(sheet, region):
        is_topped = sheet.ruling.across[0].at < row_level(sheet.rows[0])
        is_ruled = evidence >= Evidence.RULES and (is_topped or region.header_is_marked)
        return is_ruled or _has_short_labels(sheet, region)
    return (
        evidence is Evidence.HEADER and region.header_is_marked and _has_short_labels(sheet, region)
    )


def _has_short_labels(sheet: Sheet, region: TableRegion) -> bool:
    """Whether the first column is narrow, and its entries start in step with the others."""
    labels = [cell for cell in region.cells if cell.col == 0 and not cell.header]
    if len(labels) < 2 or sheet.columns[0].width > 0.42 * region.box.width:
        return False
    row_sizes = Counter(cell.row for cell in region.cells)
    in_step = sum(row_sizes[cell.row] > 1 for cell in labels) >= 0.65 * len(labels)
    return in_step and median(len(cell.text) for cell in labels) <= SHORT_CELL


def _objection_to_open_text(
    sheet: Sheet, region: TableRegion, evidence: Evidence, full_rows: int
) -> str:
    body = [cell for cell in region.cells if not cell.header]
    columns = [[cell for cell in body if cell.col == col] for col in range(region.column_count)]
    figures = _figure_columns(region)
    if is_contents(region, columns, figures):
        return "a list of contents"
    if is_list(columns, figures) and not (evidence and region.header_is_marked):
        return "a list"
    if _is_text_table(sheet, region, evidence):
        return ""
    if evidence >= Evidence.RULES and figures and 2 * full_rows > len(columns[0]):
        return ""
    if full_rows < 3 and not (len(figures) >= 2 and region.header_is_marked):
        return "too few rows"
    if _aligned_share(columns, sheet.em) < 0.7:
        return "ragged columns"
    if figures and 3 * full_rows > len(columns[0]):
        has_labels = any(not is_value(cell.text) for cell in region.cells)
        return "" if has_labels or full_rows >= 4 else "tick labels"
    return "" if _is_plain_grid(region, full_rows) else "text side by side"


def _figure_columns(region: TableRegion) -> list[int]:
    """The columns after the first in which most cells are numbers. Dates do not count."""
    tallies: dict[int, list[GridCell]] = {}
    for cell in region.cells:
        if cell.col and not cell.header:
            tallies.setdefault(cell.col, []).append(cell)
    return [
        col
        for col, cells in sorted(tallies.items())
        if sum(is_value(cell.text) for cell in cells) > 0.6 * len(cells)
        and any(is_number(cell.text) and not _DATE.search(cell.text) for cell in cells)
    ]


def _has_ruled_header(sheet: Sheet, region: TableRegion) -> bool:
    names = [cell for cell in region.cells if cell.header]
    if len(names) < max(2, region.column_count - 1):
        return False
    if any(len(cell.text) > 3 * SHORT_CELL for cell in names):
        return False
    foot = max(line.box.center_y for cell in names for line in cell.lines)
    head = min(line.box.center_y for c in region.cells if not c.header for line in c.lines)
    return sheet.ruling.parts_downwards(foot, head, names[-1].lines[0].box.center_x)


def _aligned_share(columns: list[list[GridCell]], em: float) -> float:
    """How many cells after the first column share an edge or their centre with a neighbour."""
    aligned = total = 0
    for column in columns[1:]:
        boxes = [cell.lines[0].box for cell in column if cell.colspan == 1]
        for index, box in enumerate(boxes):
            near = boxes[max(index - 2, 0) : index] + boxes[index + 1 : index + 3]
            total += 1
            aligned += any(
                min(
                    abs(box.left - o.left), abs(box.right - o.right), abs(box.center_x - o.center_x)
                )
                < 0.7 * em
                for o in near
            )
    return aligned / total if total else 0.0


def _is_plain_grid(region: TableRegion, full_rows: int) -> bool:
    """With no rule and no figures, only a full grid of short entries is taken for a table."""
    cells = region.cells
    rows = max(cell.rows[-1] for cell in cells) + 1
    if full_rows < 0.8 * rows or len(cells) < 0.8 * rows * region.column_count:
        return False
    if any("@" in cell.text for cell in cells) and not region.header_is_marked:
        return False  # authors and their addresses
    first_row = [cell for cell in cells if cell.row == 0]
    if len(first_row) < region.column_count - 1 or any(len(c.text) > SHORT_CELL for c in first_row):
        return False
    if any(cell.text[0] in "•·" for cell in first_row) or starts_small(first_row[-1].text):
        return False
    if region.header_is_marked:
        return True
    return region.column_count >= 3 and median(len(cell.text) for cell in cells) <= SHORT_CELL / 1.5
