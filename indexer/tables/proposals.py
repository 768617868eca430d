"""Gathers the boxes in which a page may have tables, and says what speaks for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.aligned import find_aligned
from indexer.tables.headed import find_headed
from indexer.tables.ruled import find_lattices, find_stacks
from indexer.tables.survey import Survey
from indexer.tables.text import is_value

# Boxes that share no more height than this, in points, only touch.
TOUCHING = 3.0
# With a label to the left of this share of its rows, a ruled box is only part of a table.
LABELLED_OUTSIDE = 0.7


class Evidence(IntEnum):
    """What proposed a table. The weaker it is, the more the cells must look like a table's."""

    ALIGNMENT = 0
    HEADER = 1
    RULES = 2
    LATTICE = 3


class Proposal(NamedTuple):
    box: Box
    evidence: Evidence
    framed: bool = False


def propose(survey: Survey) -> Iterator[Proposal]:
    """The surest first. Open tables are sought only once the framed ones have their words."""
    lattices = find_lattices(survey.ruling)
    yield from (Proposal(box, Evidence.LATTICE, True) for box, closed in lattices if closed)
    ruled = [Proposal(box, Evidence.LATTICE) for box, closed in lattices if not closed]
    ruled += [Proposal(box, Evidence.RULES) for box in find_stacks(survey)]
    ruled = [proposal for proposal in ruled if len(survey.phrases_over(proposal.box)) >= 2]
    boxes = [proposal.box for proposal in ruled]
    fenced = [box for box in boxes if _has_row_labels(survey, box, boxes)]
    aligned = [Proposal(box, Evidence.ALIGNMENT) for box in find_aligned(survey, fenced)]
    headed = [
        Proposal(box, Evidence.HEADER)
        for box in find_headed(survey)
        if not any(_are_one(box, other) and other.area > box.area / 2 for other in boxes)
    ]
    merged = _merged(ruled + aligned + headed)
    yield from merged
    yield from (proposal for proposal in ruled + aligned if proposal not in merged)


def _has_row_labels(survey: Survey, box: Box, ruled: Sequence[Box]) -> bool:
    """Rules may run under the figures alone, and leave the labels outside."""
    phrases = survey.phrases_over(box)
    margin = min(phrase.box.left for phrase in phrases) + 2 * phrases[0].size
    first = [phrase for phrase in phrases if phrase.box.left < margin]
    if len(first) < 2 or sum(is_value(phrase.text) for phrase in first) >= len(first) / 3:
        return False

    def is_labelled(phrase: Line) -> bool:
        before = survey.phrases_over(phrase.box._replace(left=0, right=box.left))
        label = max(before, key=lambda other: other.box.right, default=None)
        if label is None or label in survey.prose or is_value(label.text):
            return False
        is_level = abs(label.baseline - phrase.baseline) < phrase.size / 5
        return is_level and not any(other.holds_center_of(label.box) for other in ruled)

    return sum(map(is_labelled, first)) < LABELLED_OUTSIDE * len(first)


def _merged(proposals: Sequence[Proposal]) -> list[Proposal]:
    merged: list[Proposal] = []
    for proposal in proposals:
        while other := next((o for o in merged if _are_one(o.box, proposal.box)), None):
            merged.remove(other)
            box = other.box.union(proposal.box)
            backing = [p.evidence for p in (other, proposal) if p.box.area > 0.5 * box.area]
            proposal = Proposal(box, max(backing, default=Evidence.ALIGNMENT))
        merged.append(proposal)
    return sorted(merged, key=lambda proposal: -proposal.evidence)


def _are_one(one: Box, other: Box) -> bool:
    return one.overlap_y(other) > TOUCHING and one.overlap_x(other) > 0.5 * min(
        one.width, other.width
    )
