"""Finds tables from rules: lattices of crossing rules, and stacks of level ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.common.columns import SIDE_BY_SIDE
from indexer.tables.common.page_context import PageContext, is_wordy
from indexer.tables.common.phrases import type_size
from indexer.tables.common.pictures import PICTURED, pictured_share
from indexer.tables.common.ruling import JOINT, RuleSegment, Ruling, between, joined

SHORTEST_TABLE_RULE = 60.0
# Rules of one table start and end within this distance of each other.
SAME_EXTENT = 7.0
# Rules drawn column by column leave gaps up to this long.
COLUMN_BREAK = 7.0
ABUTTING_GAP = 4.5
# More white than this between two lines, in ems, and they are not in one table.
WIDEST_BLANK = 5.0
FRAMED_SIDE = 0.6  # of the height; a header or a section row may lack its border
WIDE_LINE = 0.7  # of the band; wider lines are in no column
TALLEST_LABEL = 4.5  # ems, for a band with a heading and no cells
TEXT_COLUMN = 0.28  # of the band, for the narrowest: one of three
AT_LEFT = 0.1  # of the band, which allows for an indent


class Lattice(NamedTuple):
    box: Box
    closed: bool  # framed on both sides, so that nothing outside can belong to it


def find_lattices(ruling: Ruling) -> list[Lattice]:
    """The smallest first, since a frame may hold a table."""
    lattices = []
    for across, down in connected_rules(ruling):
        box = Box(
            min(rule.start for rule in across),
            min(across[0].at, *(rule.start for rule in down)),
            max(rule.end for rule in across),
            max(across[-1].at, *(rule.end for rule in down)),
        )
        inner = [r for r in down if box.left + SAME_EXTENT < r.at < box.right - SAME_EXTENT]
        if inner and (len(across) >= 2 or len(inner) >= 2):
            sides = (
                sum(r.length for r in down if abs(r.at - x) <= SAME_EXTENT)
                for x in (box.left, box.right)
            )
            lattices.append(
                Lattice(box, len(across) >= 3 and min(sides) > FRAMED_SIDE * box.height)
            )
    return sorted(_abutted(lattices), key=lambda lattice: lattice.box.area)


def _abutted(lattices: Sequence[Lattice]) -> list[Lattice]:
    """A header may be drawn as a grid of its own, a hair above the body's."""
    result: list[Lattice] = []
    for lattice in sorted(lattices, key=lambda lattice: lattice.box.top):
        box = lattice.box
        for index, (above, closed) in enumerate(result):
            drift = max(abs(above.left - box.left), abs(above.right - box.right))
            if drift <= SAME_EXTENT and 0 <= box.top - above.bottom <= ABUTTING_GAP:
                result[index] = Lattice(above.union(box), closed or lattice.closed)
                break
        else:
            result.append(lattice)
    return result


def connected_rules(ruling: Ruling) -> list[tuple[list[RuleSegment], list[RuleSegment]]]:
    groups: list[tuple[set[RuleSegment], list[RuleSegment]]] = []
    for upright in ruling.down:
        level = between(ruling.across, upright.start - JOINT, upright.end + JOINT)
        met = {rule for rule in level if rule.start - JOINT <= upright.at <= rule.end + JOINT}
        if not met:
            continue
        down, apart = [upright], []
        for group in groups:
            if met.isdisjoint(group[0]):
                apart.append(group)
            else:
                met |= group[0]
                down += group[1]
        groups = [*apart, (met, down)]
    return [(sorted(across), down) for across, down in groups]


class _BandKind(Enum):
    """What stands between two rules of a stack."""

    EMPTY = auto()
    LABEL = auto()
    CELLS = auto()
    OTHER = auto()


def find_stacks(context: PageContext) -> list[Box]:
    """The stretches between rules of one length that hold text in columns."""
    boxes: list[Box] = []
    for stack in _stacks(context.ruling.across):
        left, right = min(rule.start for rule in stack), max(rule.end for rule in stack)
        bands = [Box(left, upper.at, right, lower.at) for upper, lower in pairwise(stack)]
        boxes += _runs([(band, _kind(context, band)) for band in bands])
    return boxes


def _stacks(across: Sequence[RuleSegment]) -> list[list[RuleSegment]]:
    stacks: list[list[RuleSegment]] = []
    for rule in joined(across, COLUMN_BREAK):
        if rule.length < SHORTEST_TABLE_RULE:
            continue
        for stack in stacks:
            if max(abs(rule.start - stack[-1].start), abs(rule.end - stack[-1].end)) <= SAME_EXTENT:
                stack.append(rule)
                break
        else:
            stacks.append([rule])
    return [stack for stack in stacks if len(stack) >= 2]


def _runs(bands: Sequence[tuple[Box, _BandKind]]) -> Iterator[Box]:
    run: list[tuple[Box, _BandKind]] = []
    for band in [*bands, (bands[-1][0], _BandKind.OTHER)]:
        if band[1] is not _BandKind.OTHER:
            run.append(band)
            continue
        if any(kind is _BandKind.CELLS for _, kind in run):
            yield Box.around(box for box, kind in run if kind is not _BandKind.EMPTY)
        run = []


def _kind(context: PageContext, band: Box) -> _BandKind:
    if context.captions_in(band):
        return _BandKind.OTHER
    phrases = context.phrases_over(band)
    if not phrases:
        return _BandKind.EMPTY if band.height < 16 else _BandKind.OTHER
    if pictured_share(context.page, band, [p.box for p in phrases]) > PICTURED:
        return _BandKind.OTHER
    em = type_size(phrases)
    if any(p.box.left < band.left - 2 * em or p.box.right > band.right + 2 * em for p in phrases):
        return _BandKind.OTHER
    wide = [p for p in phrases if is_wordy(p) and p.box.width > WIDE_LINE * band.width]
    paired = _with_neighbours(phrases)
    if sum(p not in paired for p in wide) >= 2 and len(paired) < 2 * len(wide):
        return _BandKind.OTHER
    if any(p in context.prose and p not in paired for p in wide) and len(wide) > 2:
        return _BandKind.OTHER
    heights = [band.top, *(p.box.center_y for p in phrases), band.bottom]
    blank = max(lower - upper for upper, lower in pairwise(heights))
    if not paired:
        is_small = len(phrases) <= 3 and band.height < TALLEST_LABEL * em
        return _BandKind.LABEL if is_small else _BandKind.OTHER
    if blank > WIDEST_BLANK * em or _is_page_of_columns(context, phrases, band):
        return _BandKind.OTHER
    return _BandKind.CELLS


def _with_neighbours(phrases: Sequence[Line]) -> set[Line]:
    """Those of `phrases`, given from the top down, that have another beside them."""
    paired = set()
    for upper, lower in pairwise(phrases):
        if (
            upper.box.overlap_y(lower.box) > SIDE_BY_SIDE * upper.size
            and upper.box.overlap_x(lower.box) < 0
        ):
            paired |= {upper, lower}
    return paired


def _is_page_of_columns(context: PageContext, phrases: Sequence[Line], band: Box) -> bool:
    """Between a running head's rule and a foot's, columns of prose are no cells."""
    prose = [p for p in phrases if p in context.prose and p.box.width > TEXT_COLUMN * band.width]
    at_left = sum(p.box.left < band.left + AT_LEFT * band.width for p in prose)
    return at_left >= 6 or (len(prose) >= 15 and band.height > context.page.height / 2)
