"""Finds the tables of one page.

Rules and alignment each propose boxes. A proposal is fitted to its text, given rows and columns,
and kept unless it looks more like something else.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from indexer.geometry import Box
from indexer.layout.model import Caption, Line
from indexer.page import Page
from indexer.tables.aligned import find_aligned
from indexer.tables.extent import settle
from indexer.tables.grid import build_region
from indexer.tables.headed import find_headed
from indexer.tables.leftovers import find_leftover
from indexer.tables.model import TableRegion
from indexer.tables.panels import join_panels
from indexer.tables.plausibility import DRAWING, Evidence, objection
from indexer.tables.rereading import reread_figures
from indexer.tables.ruled import find_lattices, find_stacks
from indexer.tables.sheet import Sheet
from indexer.tables.surroundings import (
    attach_captions,
    attach_notes,
    caption_distance,
    mark_page_ends,
)
from indexer.tables.survey import Survey, survey_page
from indexer.tables.text import is_value


class _Proposal(NamedTuple):
    box: Box
    evidence: Evidence
    framed: bool = False


def find_tables(page: Page, lines: list[Line], captions: list[Caption]) -> list[TableRegion]:
    """The page's tables from the top down. `lines` are its upright ones, captions included."""
    if len(lines) < 2:
        return []
    survey = survey_page(page, lines, captions)
    regions: list[TableRegion] = []
    for proposal in _proposals(survey):
        if not any(proposal.box.share_inside(region.box) > 0.5 for region in regions):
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


def _proposals(survey: Survey) -> Iterator[_Proposal]:
    """The surest first. Each kind is sought only once the tables before it have their words."""
    lattices = find_lattices(survey.ruling)
    yield from (_Proposal(box, Evidence.LATTICE, True) for box, closed in lattices if closed)
    ruled = [_Proposal(box, Evidence.LATTICE) for box, closed in lattices if not closed]
    ruled += [_Proposal(box, Evidence.RULES) for box in find_stacks(survey)]
    ruled = [proposal for proposal in ruled if len(survey.phrases_over(proposal.box)) >= 2]
    fenced = [proposal.box for proposal in ruled if _has_row_labels(survey, proposal.box)]
    aligned = [_Proposal(box, Evidence.ALIGNMENT) for box in find_aligned(survey, fenced)]
    headed = [_Proposal(box, Evidence.HEADER) for box in find_headed(survey)]
    headed = [
        p
        for p in headed
        if not any(
            _are_one(p.box, other.box) for other in ruled if other.box.area > 0.5 * p.box.area
        )
    ]
    merged = _merged(ruled + aligned + headed)
    yield from merged
    yield from (proposal for proposal in ruled + aligned if proposal not in merged)


def _has_row_labels(survey: Survey, box: Box) -> bool:
    """Rules may run under the figures alone, and leave the labels outside."""
    phrases = survey.phrases_over(box)
    margin = min(phrase.box.left for phrase in phrases) + 2 * phrases[0].size
    first = [phrase for phrase in phrases if phrase.box.left < margin]
    return len(first) >= 2 and sum(is_value(phrase.text) for phrase in first) < len(first) / 3


def _merged(proposals: Sequence[_Proposal]) -> list[_Proposal]:
    merged: list[_Proposal] = []
    for proposal in proposals:
        while other := next((o for o in merged if _are_one(o.box, proposal.box)), None):
            merged.remove(other)
            box = other.box.union(proposal.box)
            backing = [p.evidence for p in (other, proposal) if p.box.area > 0.5 * box.area]
            proposal = _Proposal(box, max(backing, default=Evidence.ALIGNMENT))
        merged.append(proposal)
    return sorted(merged, key=lambda proposal: -proposal.evidence)


def _are_one(one: Box, other: Box) -> bool:
    return one.overlap_y(other) > 3 and one.overlap_x(other) > 0.5 * min(one.width, other.width)


def _tables_in(
    survey: Survey, proposal: _Proposal, found: Sequence[TableRegion]
) -> list[TableRegion]:
    regions: list[TableRegion] = []
    for sheet in settle(survey, proposal.box, framed=proposal.framed):
        if any(other.box.share_inside(sheet.box) > 0.2 for other in found):
            continue
        region = _region(survey, sheet)
        if not survey.taken.isdisjoint(region.words):
            continue
        near = (c for c in survey.captions if caption_distance(survey, c, region.box) is not None)
        seems = objection(
            survey, sheet, replace(region, caption=next(near, None)), proposal.evidence
        )
        if seems == DRAWING:
            survey.drawings.append(sheet.box)
        elif not seems:
            first_read = region.words
            if reread_figures(survey.page, sheet) and (mended := survey.sheet(sheet.box)):
                region = _region(survey, mended)
            survey.take(first_read + region.words)
            regions.append(region)
    return regions


def _region(survey: Survey, sheet: Sheet) -> TableRegion:
    region = build_region(sheet, survey.page.frame)
    placed = set(region.words)
    region.fillers = [word for word in survey.words_in(sheet.box) if word not in placed]
    return region


def _in_reading_order(regions: Sequence[TableRegion]) -> list[TableRegion]:
    def level(region: TableRegion) -> float:
        return min(
            o.box.top for o in regions if o.box.overlap_y(region.box) > 0.5 * region.box.height
        )

    return sorted(regions, key=lambda region: (level(region), region.box.left, region.box.top))
