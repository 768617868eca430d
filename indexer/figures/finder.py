"""Finds the figures of one page."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.figures.captioned import pair_captions
from indexer.figures.page_context import FigureContext, build_figure_context
from indexer.figures.uncaptioned import find_uncaptioned, unlabelled_caption
from indexer.layout.lines import group_lines, turned_lines
from indexer.model.geometry import Box
from indexer.model.layout import Caption, CaptionKind, FigureRegion, Line
from indexer.model.page import Page, Word
from indexer.model.table_region import TableRegion
from indexer.scan.ink import crop
from indexer.scan.picture_regions import SCAN_PAPER

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Lighter than this is paper on a digital page, which has none of a scan's grain.
_PAPER = 245
_ALL_TABLE = 0.6  # of a figure; the rest is its margin or its source


def find_figures(
    page: Page, lines: list[Line], captions: list[Caption], tables: list[TableRegion]
) -> tuple[list[FigureRegion], list[TableRegion]]:
    """The figures, and those of the tables that did not turn out to be part of one."""
    own = [caption for caption in captions if _may_head_a_figure(caption)]
    if not own and not page.pictures and not page.shapes:
        return [], tables
    context = build_figure_context(page, lines, captions, tables)
    pairings = pair_captions(own, context)
    figures = [FigureRegion(page.frame, each.candidate.box, each.caption) for each in pairings]
    context.barriers += [figure.box for figure in figures]
    context.clusters = [
        p for p in context.clusters if not any(f.box.holds_center_of(p.box) for f in figures)
    ]
    figures += [
        FigureRegion(page.frame, candidate.box) for candidate in find_uncaptioned(page, context)
    ]
    tables = [table for table in tables if not _is_part_of_figure(table, figures, page)]

    taken = {word for caption in captions for word in caption.words}
    taken.update(word for table in tables for word in table.words)
    for figure in figures:
        _take_words(figure, [word for word in page.words if word not in taken], context)
        taken.update(figure.words)
    for figure in figures:
        if figure.caption is None:
            free = [line for line in lines if taken.isdisjoint(line.words)]
            figure.caption = unlabelled_caption(figure.box, free, context.em)
            taken.update(figure.words)
        pixels = _pixels(figure.box, page)
        if pixels is not None and pixels.size:
            figure.fingerprint = cv2.resize(pixels, (6, 6), interpolation=cv2.INTER_AREA).tobytes()
            figure.box = _trimmed_to_ink(figure.box, pixels, SCAN_PAPER if page.scan else _PAPER)
    return figures, tables


def _is_part_of_figure(table: TableRegion, figures: list[FigureRegion], page: Page) -> bool:
    """A table that is captioned as a figure is both: the figure is its picture and its caption."""
    around = [f.box for f in figures if table.box.share_inside(f.box) > 0.8]
    is_all = table.is_complete and all(box.share_inside(table.box) > _ALL_TABLE for box in around)
    inside = not table.caption and bool(around) and not is_all
    if inside:
        page.reject("table", table.box, "part of a figure")
    return inside


def _may_head_a_figure(caption: Caption) -> bool:
    """Reports call tables and charts alike exhibits; the tables have taken theirs by now."""
    return caption.kind is CaptionKind.FIGURE or caption.lines[0].text.lower().startswith("exhibit")


def _take_words(figure: FigureRegion, free: list[Word], context: FigureContext) -> None:
    """Prose that follows the outline of an engraving reaches into its box, but is not in it."""
    passing = {
        word
        for stack in context.prose
        if Box.around(line.box for line in stack).share_inside(figure.box) < 0.95
        for line in stack
        for word in line.words
    }
    inside = [w for w in free if figure.box.holds_center_of(w.box) and w not in passing]
    figure.inside = group_lines(inside) + turned_lines(inside)


def _pixels(box: Box, page: Page) -> Pixels | None:
    if page.scan:
        return crop(page.scan.gray, box.scaled(page.scan.scale))
    if page.draw is None:
        return None
    whole = page.draw()
    shown = crop(whole, page.frame.shown(box).scaled(*whole.shape[::-1]))
    return np.ascontiguousarray(np.rot90(shown, page.frame.turns))


def _trimmed_to_ink(box: Box, pixels: Pixels, paper: int) -> Box:
    """Bitmaps have white margins, and a curve's control points lie outside it."""
    rows, columns = (np.flatnonzero((pixels < paper).any(axis=axis)) for axis in (1, 0))
    if len(rows) < 2 or len(columns) < 2:
        return box
    ink = Box(*map(float, (columns[0], rows[0], columns[-1] + 1, rows[-1] + 1)))
    across, down = box.width / pixels.shape[1], box.height / pixels.shape[0]
    return ink.scaled(across, down).moved(box.left, box.top)
