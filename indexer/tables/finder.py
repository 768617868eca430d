"""Finds the tables of one page.

Rules and alignment each propose boxes. A proposal is fitted to its text, given rows and columns,
and kept unless it looks more like something else.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from indexer.model.layout import Caption, Line
from indexer.model.page import Page
from indexer.model.table_region import TableRegion
from indexer.tables.extent import settle
from indexer.tables.grid import build_region
from indexer.tables.leftovers import find_leftover
from indexer.tables.panels import join_panels
from indexer.tables.plausibility import DRAWING, objection
from indexer.tables.proposals import Proposal, propose
from indexer.tables.rereading import reread_figures
from indexer.tables.sheet import Sheet
from indexer.tables.surroundings import (
    attach_captions,
    attach_notes,
    caption_distance,
    mark_page_ends,
)
from indexer.tables.survey import Survey, survey_page

ALREADY_FOUND = 0.5  # a proposal with this share in a table is that table
SWALLOWED = 0.2  # no table holds more than this share of another


def find_tables(page: Page, lines: list[Line], captions: list[Caption]) -> list[TableRegion]:
    """The page's tables from the top down. `lines` are its upright ones, captions included."""
    if len(lines) < 2:
        return []
    survey = survey_page(page, lines, captions)
    regions: list[TableRegion] = []
    for proposal in propose(survey):
        if not any(proposal.box.share_inside(region.box) > ALREADY_FOUND for region in regions):
            regions += _tables_in(survey, proposal, regions)
    leftover = find_leftover(survey)
    if leftover and all(region.box.top > leftover.box.bottom for region in regions):
        survey.take(leftover.words)
        regions.append(leftover)
    regions = _in_reading_order(regions)
    attach_captions(survey, regions)
    regions = join_panels(survey, regions)
    for region in regions:
        attach_notes(survey, region)
    mark_page_ends(survey, regions)
    return regions


def _tables_in(
    survey: Survey, proposal: Proposal, found: Sequence[TableRegion]
) -> list[TableRegion]:
    regions: list[TableRegion] = []
    page, is_empty = survey.page, True
    for sheet in settle(survey, proposal.box, framed=proposal.framed):
        is_empty = False
        if any(other.box.share_inside(sheet.box) > SWALLOWED for other in found):
            page.reject("table", sheet.box, "contains another table")
            continue
        region = _region(survey, sheet)
        if not survey.taken.isdisjoint(region.words):
            page.reject("table", sheet.box, "shares words with another table")
            continue
        near = (c for c in survey.captions if caption_distance(survey, c, region.box) is not None)
        seems = objection(
            survey, sheet, replace(region, caption=next(near, None)), proposal.evidence
        )
        if seems == DRAWING:
            survey.drawings.append(sheet.box)
        if seems:
            page.reject("table", sheet.box, seems)
        else:
            first_read = region.words
            if reread_figures(page, sheet) and (mended := survey.sheet(sheet.box)):
                region = _region(survey, mended)
            survey.take(first_read + region.words)
            regions.append(region)
    if is_empty:
        page.reject("table", proposal.box, "fewer than two rows or columns")
    return regions


def _region(survey: Survey, sheet: Sheet) -> TableRegion:
    region = build_region(sheet, survey.page.frame)
    placed = set(region.words)
    region.fillers = [word for word in survey.words_in(sheet.box) if word not in placed]
    return region


def _in_reading_order(regions: Sequence[TableRegion]) -> list[TableRegion]:
    def level(region: TableRegion) -> float:
        return min(
            o.box.top
            for o in regions
            if o.box.overlap_y(region.box) > ALREADY_FOUND * region.box.height
        )

    return sorted(regions, key=lambda region: (level(region), region.box.left, region.box.top))
