"""Tells charts and diagrams, whose labels also stand in rows and columns, from tables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from indexer.model.geometry import Box
from indexer.model.layout import CaptionKind
from indexer.model.page import Page, ShapeKind
from indexer.tables.common.page_context import PageContext
from indexer.tables.common.pictures import PICTURED, SPARSE_TEXT, pictured_share
from indexer.tables.common.text_grid import TextGrid

ICON = 2.0  # drawn marks up to this many ems are ticks and icons in cells
DARKEST_PAPER = 235
FEWEST_BARS = 4
FEWEST_TICKS = 4
# How far, in ems, a figure's caption may be from labels in it: it stands below as a rule.
CAPTION_BELOW = 30
CAPTION_ABOVE = 4
MOST_SHAPES_CHECKED = 300
LARGE_CURVE = 0.15  # one curve over this share of the box makes it a chart
CURVE_INSIDE = 0.4  # a candidate often covers only part of a plot
BAR_INSIDE = 0.6  # an axis may cut a bar off
FRAME = 0.8  # a shape round this share of the box is a frame with rounded corners
BAND_WIDTH = 0.97  # of the table, for a header's rounded background
BAND_HEIGHT = 3.5  # ems, for three lines of names
IN_LINE_WITH_TICKS = 0.6  # years that count down have more of their rows filled

_TICK = re.compile(r"[$€£]?([-−]?\d+)[.,]?(\d*) ?[%kKM]?")


def is_drawing(page: Page, grid: TextGrid) -> bool:
    text = [fragment.box for row in grid.rows for fragment in row]
    if _has_curves(page, grid, len(text)) or _has_bars(page, grid, text) or _has_axis(grid):
        return True
    sparse = sum(box.area for box in text) < SPARSE_TEXT * grid.box.area
    return sparse and pictured_share(page, grid.box, text) > PICTURED


def has_figure_caption(context: PageContext, box: Box) -> bool:
    """Whether the nearest thing above or below, labels aside, is the caption of a figure."""
    for caption in context.captions:
        if caption.kind is not CaptionKind.FIGURE or caption.box.overlap_x(box) <= 0:
            continue
        top, bottom = min(box.bottom, caption.box.bottom), max(box.top, caption.box.top)
        parting = context.phrases_over(box._replace(top=top, bottom=bottom))
        reach = CAPTION_BELOW if caption.box.top > box.top else CAPTION_ABOVE
        if bottom - top < reach * caption.lines[0].size and context.prose.isdisjoint(parting):
            return True
    return False


def _has_curves(page: Page, grid: TextGrid, phrases: int) -> bool:
    box, em = grid.box, grid.em
    curves = [
        shape.box
        for shape in page.shapes
        if shape.kind is ShapeKind.FREEFORM
        and shape.box.share_inside(box) > CURVE_INSIDE
        and box.share_inside(shape.box) < FRAME
    ]
    large = [
        c for c in curves if min(c.width, c.height) > em and max(c.width, c.height) > ICON * em
    ]
    # A band across the table with rounded corners is a header's background.
    large = [c for c in large if c.width < BAND_WIDTH * box.width or c.height > BAND_HEIGHT * em]
    if len(large) > 1 or any(curve.area > LARGE_CURVE * box.area for curve in large):
        return True
    marks = [c for c in curves if max(c.width, c.height) > em / 4]  # not the dots of a rule
    return len(marks) > max(12, 2 * phrases if grid.is_lattice else phrases)


def _has_bars(page: Page, grid: TextGrid, text: Sequence[Box]) -> bool:
    """Filled rectangles of one thickness and many lengths, with no text of their own."""
    filled = [
        shape.box
        for shape in page.shapes
        if shape.kind is ShapeKind.RECTANGLE
        and shape.fill
        and min(shape.fill) < DARKEST_PAPER
        and min(shape.box.width, shape.box.height) > 3
        and shape.box.share_inside(grid.box) > BAR_INSIDE
    ][:MOST_SHAPES_CHECKED]
    for boxes in (filled, [Box(b.top, b.left, b.bottom, b.right) for b in filled]):
        ends: dict[tuple[int, int], set[int]] = {}
        for bar, original in zip(boxes, filled, strict=True):
            if not any(map(original.holds_center_of, text)):
                ends.setdefault((round(bar.bottom), round(bar.width)), set()).add(round(bar.top))
        if any(len(tops) >= FEWEST_BARS for tops in ends.values()):
            return True
    return False


def _has_axis(grid: TextGrid) -> bool:
    """Numbers that fall by even steps down one side, with little in line with them."""
    for col in (0, len(grid.columns) - 1):
        rows = [(row, p) for row in grid.rows for p in row if p.first == col]
        ticks = [(row, tick) for row, p in rows if (tick := _TICK.fullmatch(p.text))]
        if len(ticks) < max(FEWEST_TICKS, len(rows) - 3):
            continue
        values = [float(f"{tick[1].replace('−', '-')}.{tick[2]}0") for _, tick in ticks]
        steps = {round(upper - lower, 6) for upper, lower in pairwise(values)}
        in_line = sum(len(row) - 1 for row, _ in ticks) / len(ticks)
        if (
            len(steps) == 1
            and min(steps) > 0
            and in_line < IN_LINE_WITH_TICKS * (len(grid.columns) - 1)
        ):
            return True
    return False
