"""Turns down what only looks like a table: prose, lists, code, formulas, charts and diagrams."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from statistics import mean, median

from indexer.geometry import Box
from indexer.layout.model import CaptionKind
from indexer.page import Page, ShapeKind
from indexer.tables.model import GridCell, TableRegion
from indexer.tables.sheet import Sheet
from indexer.tables.survey import Survey
from indexer.tables.text import is_list_mark, is_number, is_value, starts_small

# Text in no cell is as likely to be scattered labels, below this share of the grid.
LEAST_FILLED = 0.35
SHORT_CELL = 30  # characters
LEAST_CONFIDENCE = 0.55  # OCR makes words of the strokes of a drawing, but doubts them
# Drawn marks up to this many ems are ticks and icons in cells.
ICON = 2.0

_MATHS = re.compile(r"[=∑∏∫√∂∇∈∀∃⊂⊆⊗←⇒⟨⟩‖∥|^{}\u0370-\u03ff\U0001d400-\U0001d7ff\uf8e0-\uf8ff⎛-⎭]")
_MATHS_FONT = re.compile(r"CM(?:MI|SY|EX)|Math|MT(?:MI|SY|EX)|MSBM|[rt]xmi|[rt]xsy", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d{1,2}(?:\.\d+)?[a-z]?\)")
_CODE = re.compile(r"[;{}]$|^(?://|#|/\*)|\w\(.*\)|==|:=|->|^=|\s=\s|</?\w+>")
_PAGE_NUMBER = re.compile(r"\d{1,4}|[ivxlc]{1,6}", re.IGNORECASE)


class Evidence(IntEnum):
    """What proposed a table. The weaker it is, the more the cells must look like a table's."""

    ALIGNMENT = 0
    RULES = 1
    LATTICE = 2


def is_table(survey: Survey, sheet: Sheet, region: TableRegion, evidence: Evidence) -> bool:
    return not objection(survey, sheet, region, evidence)


def objection(survey: Survey, sheet: Sheet, region: TableRegion, evidence: Evidence) -> str:
    """What `region` seems to be if not a table; empty if it is one."""
    cells = region.cells
    row_sizes = Counter(row for cell in cells for row in cell.rows)
    full_rows = sum(size >= 2 for size in row_sizes.values())
    is_form = evidence is Evidence.LATTICE and len(row_sizes) >= 3 and region.header_is_marked
    if full_rows < 2 and not (is_form and full_rows):
        return "a single row"
    if _is_drawing(survey.page, sheet):
        return "a drawing"
    if region.caption:
        return ""
    filled = sum(cell.colspan * cell.rowspan for cell in cells) / (
        len(row_sizes) * len(sheet.columns)
    )
    if filled < LEAST_FILLED and not (region.header_is_marked and full_rows >= 3):
        return "scattered labels"
    figures = _figure_columns(region)
    if _has_figure_caption(survey, region.box, sheet.em) and not (
        figures and filled > 0.7 and evidence
    ):
        return "part of a figure"
    if _is_illegible(cells):
        return "noise"
    if _is_maths(cells):
        return "formulas"
    if _is_page_layout(survey, region):
        return "columns of prose"
    if evidence is Evidence.LATTICE:
        return ""
    return _objection_to_open_text(sheet, region, evidence, full_rows)


def _objection_to_open_text(
    sheet: Sheet, region: TableRegion, evidence: Evidence, full_rows: int
) -> str:
    body = [cell for cell in region.cells if not cell.header]
    columns = [[cell for cell in body if cell.col == col] for col in range(region.column_count)]
    figures = _figure_columns(region)
    if _is_code(region.cells):
        return "code"
    if _is_contents(region, columns, figures):
        return "a list of contents"
    if _is_list(columns, figures) and not (evidence and region.header_is_marked):
        return "a list"
    if evidence is Evidence.RULES and (figures or _has_ruled_header(sheet, region)):
        return ""
    if full_rows < 3 and not (len(figures) >= 2 and region.header_is_marked):
        return "too few rows"
    if _aligned_share(columns, sheet.em) < 0.7:
        return "ragged columns"
    if figures:
        has_labels = any(not is_value(cell.text) for cell in region.cells)
        return "" if has_labels or full_rows >= 4 else "tick labels"
    return "" if _is_plain_grid(region, full_rows) else "text side by side"


def _figure_columns(region: TableRegion) -> list[int]:
    """The columns after the first in which most cells are numbers."""
    tallies: dict[int, list[GridCell]] = {}
    for cell in region.cells:
        if cell.col and not cell.header:
            tallies.setdefault(cell.col, []).append(cell)
    return [
        col
        for col, cells in sorted(tallies.items())
        if sum(is_value(cell.text) for cell in cells) > 0.6 * len(cells)
        and any(is_number(cell.text) for cell in cells)
    ]


def _is_drawing(page: Page, sheet: Sheet) -> bool:
    box, icon = sheet.box, ICON * sheet.em
    inside = [shape for shape in page.shapes if shape.box.share_inside(box) > 0.6]
    text = [piece.box for row in sheet.rows for piece in row]
    curves = [s.box for s in inside if s.kind is ShapeKind.FREEFORM and s.box.area < 0.8 * box.area]
    large = [
        c for c in curves if min(c.width, c.height) > sheet.em and max(c.width, c.height) > icon
    ]
    if len(large) > 1 or len(curves) > max(12, len(text)):
        return True
    if any(curve.area > 0.15 * box.area for curve in large):
        return True
    bars = [
        shape.box
        for shape in inside
        if shape.kind is ShapeKind.RECTANGLE and shape.fill and min(shape.fill) < 235
    ]
    if not sheet.is_lattice or len(bars) < 400:
        sizes = {
            (round(bar.width), round(bar.height))
            for bar in bars[:400]
            if min(bar.width, bar.height) > 3
            and not any(bar.overlap_y(t) > 0 and bar.overlap_x(t) > 0 for t in text)
        }
        lengths = max(
            len({w for w, _ in sizes if w > icon}), len({h for _, h in sizes if h > 2 * icon})
        )
        if (
            lengths >= 4
            and lengths > len(sheet.columns) / 2
            and len(text) < 6 * len(bars)
            and not _is_shaded_grid(bars, text)
        ):
            return True
    pictured = sum(
        shared.area
        for picture in page.pictures
        if picture.box.area < 0.8 * page.box.area and (shared := picture.box.intersection(box))
    )
    return pictured > 0.35 * box.area and sum(t.area for t in text) < 0.15 * box.area


def _is_shaded_grid(shades: Sequence[Box], text: Sequence[Box]) -> bool:
    holding = sum(any(t.share_inside(shade) > 0.9 for shade in shades) for t in text[:60])
    return holding > 0.3 * len(text[:60])


def _has_figure_caption(survey: Survey, box: Box, em: float) -> bool:
    """Whether the nearest thing above or below, labels aside, is the caption of a figure."""
    for caption in survey.captions:
        if caption.kind is not CaptionKind.FIGURE or caption.box.overlap_x(box) <= 0:
            continue
        top, bottom = min(box.bottom, caption.box.bottom), max(box.top, caption.box.top)
        parting = survey.phrases_over(box._replace(top=top, bottom=bottom))
        reach = 25 * em if caption.box.top > box.top else 3 * em
        if bottom - top < reach and not any(phrase in survey.prose for phrase in parting):
            return True
    return False


def _is_illegible(cells: Sequence[GridCell]) -> bool:
    words = [word for cell in cells for word in cell.words]
    if 2 * sum(any(map(str.isalnum, cell.text)) for cell in cells) < len(cells) - 4:
        return sum(len(word.text) > 3 for word in words) < 4
    confidences = [word.confidence for word in words if word.confidence is not None]
    return bool(confidences) and mean(confidences) < LEAST_CONFIDENCE


def _is_maths(cells: Sequence[GridCell]) -> bool:
    def is_formula(cell: GridCell) -> bool:
        if _MATHS.search(cell.text) or _EQUATION_NUMBER.fullmatch(cell.text):
            return True
        return not is_number(cell.text) and any(_MATHS_FONT.search(w.font) for w in cell.words)

    return sum(map(is_formula, cells)) > 0.4 * len(cells)


def _is_code(cells: Sequence[GridCell]) -> bool:
    typed = sum(all(word.monospace for word in cell.words) for cell in cells)
    return 2 * typed > len(cells) and 4 * sum(bool(_CODE.search(c.text)) for c in cells) >= len(
        cells
    )


def _is_page_layout(survey: Survey, region: TableRegion) -> bool:
    """A frame and a rule down the gutter make a lattice of a page, with a few huge cells."""
    lines = [len(cell.lines) for cell in region.cells]
    return max(lines) > 25 and max(lines) > 0.25 * sum(lines) and len(lines) < 12


def _is_contents(region: TableRegion, columns: list[list[GridCell]], figures: list[int]) -> bool:
    """Titles, each with a page number no lower than the last."""
    if figures != [region.column_count - 1] or region.column_count > 4:
        return False
    texts = [cell.text for cell in columns[-1]]
    if sum(bool(_PAGE_NUMBER.fullmatch(text)) for text in texts) < 0.8 * len(texts):
        return False
    names = [c.text for c in region.cells if c.header and c.col == figures[0]]
    if region.header_is_marked and len(texts) < 8 and names:
        return False
    pages = [int(text) for text in texts if text.isdecimal()]
    rising = sum(a <= b for a, b in zip(pages, pages[1:], strict=False))
    titles = [
        len(cell.text) for column in columns[:-1] for cell in column if not is_value(cell.text)
    ]
    return rising >= 0.85 * (len(pages) - 1) and bool(titles) and median(titles) > 10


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
    foot = max(line.box.center_y for cell in names for line in cell.lines)
    head = min(line.box.center_y for c in region.cells if not c.header for line in c.lines)
    return (
        sheet.ruling.parts_downwards(foot, head, region.box.center_x)
        or sum(map(bool, sheet.cuts)) >= 2
    )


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
