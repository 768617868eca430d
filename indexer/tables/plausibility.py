"""Turns down what only looks like a table: prose, lists, code, formulas, charts and diagrams."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from statistics import mean, median

from indexer.tables.drawings import has_figure_caption, is_drawing, pictured_share
from indexer.tables.model import GridCell, TableRegion
from indexer.tables.sheet import Sheet
from indexer.tables.survey import Survey
from indexer.tables.text import is_list_mark, is_number, is_value, starts_small

# Text in no cell is as likely to be scattered labels, below this share of the grid.
LEAST_FILLED = 0.35
DRAWING = "a drawing"
SHORT_CELL = 30  # characters
LEAST_CONFIDENCE = 0.55  # OCR makes words of the strokes of a drawing, but doubts them
# With more of its words in paragraphs than this, a table needs rules and a header to be believed.
MOST_PROSE = 0.4

_MATHS = re.compile(r"[=∑∏∫√∂∇∈∀∃⊂⊆⊗←⇒⟨⟩‖∥|^{}\u0370-\u03ff\U0001d400-\U0001d7ff\uf8e0-\uf8ff⎛-⎭]")
_MATHS_FONT = re.compile(r"CM(?:MI|SY|EX)|Math|MT(?:MI|SY|EX)|MSBM|[rt]xmi|[rt]xsy", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d{1,2}(?:\.\d+)?[a-z]?\)")
_CODE = re.compile(r"[;{}]$|^(?://|#|/\*)|\w\(.*\)|==|:=|->|^=|\s=\s|</?\w+>")
_PLAINLY_CODE = re.compile(r"[;{]$|^(?://|# ?[a-z]|/\*)|[a-z]{2}\([a-z(].*\)|==|^\w+ = ")
_DATE = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![\d.,])")
_PAGE_NUMBER = re.compile(r"\d{1,4}|[ivxlc]{1,6}", re.IGNORECASE)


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
    if evidence < Evidence.LATTICE and _is_code(sheet, cells):
        return "code"
    is_prose = _prose_share(survey, cells) > MOST_PROSE
    if region.caption and (
        evidence >= Evidence.RULES or not is_prose or _has_short_labels(sheet, region)
    ):
        return ""
    filled = len(cells) / (len(row_sizes) * len(sheet.columns))
    if filled < LEAST_FILLED and not (is_form or (region.header_is_marked and full_rows >= 3)):
        return "scattered labels"
    if has_figure_caption(survey, region.box, sheet.em):
        is_pictured = pictured_share(survey.page, region.box, [cell.box for cell in cells]) > 0.1
        if is_pictured or filled < 0.7 or not (evidence and _figure_columns(region)):
            return "part of a figure"
    if _is_illegible(cells):
        return "noise"
    if _is_maths(cells):
        return "formulas"
    if _is_page_layout(survey, region):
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
        return evidence >= Evidence.RULES or _has_short_labels(sheet, region)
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
    if _is_contents(region, columns, figures):
        return "a list of contents"
    if _is_list(columns, figures) and not (evidence and region.header_is_marked):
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


def _is_illegible(cells: Sequence[GridCell]) -> bool:
    words = [word for cell in cells for word in cell.words]
    if 2 * sum(any(map(str.isalnum, cell.text)) for cell in cells) < len(cells) - 4:
        return sum(len(word.text) > 3 for word in words) < 4
    confidences = [word.confidence for word in words if word.confidence is not None]
    allowance = 0.6 if len(cells) > 60 else 1  # noise does not fall into so many cells
    return bool(confidences) and mean(confidences) < allowance * LEAST_CONFIDENCE


def _is_maths(cells: Sequence[GridCell]) -> bool:
    def is_formula(cell: GridCell) -> bool:
        if _MATHS.search(cell.text) or _EQUATION_NUMBER.fullmatch(cell.text):
            return True
        return not is_number(cell.text) and any(_MATHS_FONT.search(w.font) for w in cell.words)

    return sum(map(is_formula, cells)) > 0.4 * len(cells)


def _is_code(sheet: Sheet, cells: Sequence[GridCell]) -> bool:
    """OCR does not tell a typewriter face, so on a scan it takes plainer signs."""
    is_typed = 2 * sum(all(word.monospace for word in c.words) for c in cells) > len(cells)
    if not is_typed and not sheet.is_scanned:
        return False
    signs = _CODE if is_typed else _PLAINLY_CODE
    return 2 * len({cell.row for cell in cells if signs.search(cell.text)}) > cells[-1].row


def _is_page_layout(survey: Survey, region: TableRegion) -> bool:
    """A frame and a rule down the gutter make a lattice of a page, with a few huge cells."""
    lines = [len(cell.lines) for cell in region.cells]
    if region.box.area > 0.95 * survey.page.box.area:
        return True
    return max(lines) > 25 and max(lines) > 0.25 * sum(lines) and len(lines) < 12


def _is_contents(region: TableRegion, columns: list[list[GridCell]], figures: list[int]) -> bool:
    """Titles, each with a page number no lower than the last."""
    last = region.column_count - 1
    texts = [cell.text for cell in columns[last]]
    if set(figures) - {last} or last > 3:
        return False
    if sum(bool(_PAGE_NUMBER.fullmatch(text)) for text in texts) < 0.8 * len(texts):
        return False
    if region.header_is_marked and len(texts) < 8 and not region.fillers:
        return False
    pages = [int(text) for text in texts if text.isdecimal()]
    rising = sum(a <= b for a, b in pairwise(pages))
    titles = [len(c.text) for column in columns[:last] for c in column if not is_value(c.text)]
    return rising >= 0.85 * (len(pages) - 1) and len(titles) > 2 and median(titles) > 10


def _is_list(columns: list[list[GridCell]], figures: list[int]) -> bool:
    """Numbers or bullets, each before its text, in one text column or several."""

    def is_marks(column: list[GridCell]) -> bool:
        marks = sum(
            is_list_mark(c.text) or (c.text.isdecimal() and len(c.text) < 4) for c in column
        )
        return marks >= 0.7 * len(column)

    marks = [col for col, column in enumerate(columns) if is_marks(column)]
    return (
        len(columns) % 2 == 0
        and marks == list(range(0, len(columns), 2))
        and set(figures) <= set(marks)
    )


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
