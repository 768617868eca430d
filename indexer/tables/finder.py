"""Finds the tables of one page: each candidate is fitted, structured and validated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from indexer.model.layout import Caption, Line
from indexer.model.page import Page
from indexer.model.table_region import TableRegion
from indexer.tables.assemble.captions_and_notes import (
    attach_captions,
    attach_notes,
    caption_distance,
    mark_page_ends,
)
from indexer.tables.assemble.panels import join_panels
from indexer.tables.common.page_context import PageContext, build_page_context
from indexer.tables.common.text_grid import TextGrid
from indexer.tables.detect.boundaries import fit_boundaries
from indexer.tables.detect.by_frame import find_framed
from indexer.tables.detect.candidates import TableCandidate, find_candidates
from indexer.tables.detect.orphan_rows import find_orphan_rows
from indexer.tables.structure.cell_ocr import reread_numbers
from indexer.tables.structure.region import build_region
from indexer.tables.validate.checks import DRAWING, rejection_reason

ALREADY_FOUND = 0.5  # a candidate with this share in a table is that table
SWALLOWED = 0.2  # no table holds more than this share of another


def find_tables(page: Page, lines: list[Line], captions: list[Caption]) -> list[TableRegion]:
    """The page's tables from the top down. `lines` are its upright ones, captions included."""
    if len(lines) < 2:
        return []
    context = build_page_context(page, lines, captions)
    regions: list[TableRegion] = []
    for region in find_framed(context):
        context.take(region.words)
        regions.append(region)
    for candidate in find_candidates(context):
        if not any(candidate.box.share_inside(region.box) > ALREADY_FOUND for region in regions):
            regions += _tables_in(context, candidate, regions)
    orphans = find_orphan_rows(context)
    if orphans and all(region.box.top > orphans.box.bottom for region in regions):
        context.take(orphans.words)
        regions.append(orphans)
    regions = _in_reading_order(regions)
    attach_captions(context, regions)
    regions = join_panels(context, regions)
    for region in regions:
        attach_notes(context, region)
    mark_page_ends(context, regions)
    return regions


def _tables_in(
    context: PageContext, candidate: TableCandidate, found: Sequence[TableRegion]
) -> list[TableRegion]:
    regions: list[TableRegion] = []
    page, is_empty = context.page, True
    for grid in fit_boundaries(context, candidate.box, framed=candidate.framed):
        is_empty = False
        if any(other.box.share_inside(grid.box) > SWALLOWED for other in found):
            page.reject("table", grid.box, "contains another table")
            continue
        region = _region(context, grid)
        if not context.taken.isdisjoint(region.words):
            page.reject("table", grid.box, "shares words with another table")
            continue
        near = (c for c in context.captions if caption_distance(context, c, region.box) is not None)
        reason = rejection_reason(
            context, grid, replace(region, caption=next(near, None)), candidate.evidence
        )
        if reason == DRAWING:
            context.drawings.append(grid.box)
        if reason:
            page.reject("table", grid.box, reason)
        else:
            first_read = region.words
            if reread_numbers(page, grid) and (repaired := context.grid(grid.box)):
                region = _region(context, repaired)
            context.take(first_read + region.words)
            regions.append(region)
    if is_empty:
        page.reject("table", candidate.box, "fewer than two rows or columns")
    return regions


def _region(context: PageContext, grid: TextGrid) -> TableRegion:
    region = build_region(grid, context.page.frame)
    placed = set(region.words)
    region.fillers = [word for word in context.words_in(grid.box) if word not in placed]
    return region


def _in_reading_order(regions: Sequence[TableRegion]) -> list[TableRegion]:
    def level(region: TableRegion) -> float:
        return min(
            o.box.top
            for o in regions
            if o.box.overlap_y(region.box) > ALREADY_FOUND * region.box.height
        )

    return sorted(regions, key=lambda region: (level(region), region.box.left, region.box.top))
