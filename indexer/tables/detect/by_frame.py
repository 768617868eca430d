"""Finds the grids whose text alone makes no table: one of a single column, and a blank one."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median

from indexer.layout.lines import in_reading_order
from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import ShapeKind
from indexer.model.table_region import GridCell, TableRegion
from indexer.tables.common.cell_text import is_value
from indexer.tables.common.page_context import SAME_BASELINE, PageContext
from indexer.tables.common.phrases import printed_rows
from indexer.tables.detect.by_rules import SAME_EXTENT, connected_rules

FEWEST_ROWS = 3  # two are a text box with a title
# Cells of one column are this short; longer ones are the sections of a framed page.
MOST_LINES = 4
USUAL_WORDS = 8
FILLED_ROWS = 0.7
SPANS = 0.9  # of the frame, for a rule that parts its rows or columns


def find_framed(context: PageContext) -> Iterator[TableRegion]:
    for across, down in connected_rules(context.ruling):
        if len(across) <= FEWEST_ROWS:
            continue
        box = Box(min(r.at for r in down), across[0].at, max(r.at for r in down), across[-1].at)
        xs = _edges(rule.at for rule in down if rule.length > SPANS * box.height)
        ys = _edges(rule.at for rule in across if rule.length > SPANS * box.width)
        if len(xs) < 2 or len(ys) <= FEWEST_ROWS or xs[-1] - xs[0] < SPANS * box.width:
            continue
        if len(xs) > 2 and _has_text(context, box._replace(left=xs[1], top=ys[1])):
            continue
        drawn = [shape.box for shape in context.page.shapes if shape.kind is ShapeKind.FREEFORM]
        drawn += [picture.box for picture in context.page.pictures]
        if any(each.share_inside(box) > 0.5 for each in drawn):
            continue  # the grid of a chart
        if any(box.holds_center_of(word.box) for word in context.taken):
            continue
        cells = _cells(context, box, xs, ys)
        if cells and (_is_one_column(cells, len(ys) - 1) if len(xs) == 2 else _is_blank(cells, xs)):
            if _has_row_labels(context, box, cells):
                continue
            is_named = len(xs) == 2 and cells[0].lines[0].bold and not cells[-1].lines[0].bold
            cells[0].header = is_named
            yield TableRegion(context.page.frame, box, cells, xs, is_named)


def _has_text(context: PageContext, box: Box) -> bool:
    return any(box.holds_center_of(phrase.box) for phrase in context.phrases_over(box))


def _edges(places: Iterable[float]) -> list[float]:
    ordered = sorted(places)
    return ordered[:1] + [b for a, b in pairwise(ordered) if b - a > SAME_EXTENT]


def _cells(context: PageContext, box: Box, xs: list[float], ys: list[float]) -> list[GridCell]:
    slots: dict[tuple[int, int], list[Line]] = {}
    for printed in printed_rows(context.words_in(box), context.ruling.inside(box)):
        for phrase in printed:
            row = bisect_right(ys, phrase.box.center_y, 1, len(ys) - 1) - 1
            col = bisect_right(xs, phrase.box.center_x, 1, len(xs) - 1) - 1
            slots.setdefault((row, col), []).append(in_reading_order(phrase))
    return [
        GridCell(row, col, lines, Box(xs[col], ys[row], xs[col + 1], ys[row + 1]))
        for (row, col), lines in sorted(slots.items())
    ]


def _is_one_column(cells: list[GridCell], rows: int) -> bool:
    if len(cells) < max(FEWEST_ROWS, FILLED_ROWS * rows):
        return False
    if any(len(cell.lines) > MOST_LINES or cell.text.endswith(":") for cell in cells):
        return False
    lines = [pair for cell in cells for pair in pairwise(cell.lines)]
    side_by_side = any(one.box.overlap_x(other.box) < 0 for one, other in lines)
    return not side_by_side and median(len(cell.words) for cell in cells) <= USUAL_WORDS


def _has_row_labels(context: PageContext, box: Box, cells: list[GridCell]) -> bool:
    """Whether the frame is one boxed or shaded column of numbers in a wider table."""
    before = context.phrases_over(box._replace(left=0, right=box.left))
    levels = [phrase.baseline for phrase in before if phrase not in context.prose]
    values = [cell.lines[0] for cell in cells if is_value(cell.text)]
    labelled = sum(
        any(abs(y - v.baseline) < SAME_BASELINE * v.size for y in levels) for v in values
    )
    return 2 * labelled > len(cells)


def _is_blank(cells: list[GridCell], xs: list[float]) -> bool:
    """Names along the top, or down the side, and nothing else."""
    if all(cell.row == 0 for cell in cells):
        return len(cells) >= max(2, len(xs) - 2)
    return len(cells) >= FEWEST_ROWS and all(cell.col == 0 for cell in cells)
