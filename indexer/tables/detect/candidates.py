"""Collects a page's table candidates, each with the evidence for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.tables.common.cell_text import is_value
from indexer.tables.common.evidence import Evidence
from indexer.tables.common.page_context import PageContext
from indexer.tables.detect.by_alignment import find_aligned
from indexer.tables.detect.by_header import find_under_headers
from indexer.tables.detect.by_rules import SAME_EXTENT, Lattice, find_lattices, find_stacks

# Boxes that share no more height than this, in points, only touch.
TOUCHING = 3.0
TALLEST_ROW = 60.0  # points, for four lines
# With a label to the left of this share of its rows, a ruled box is only part of a table.
LABELLED_OUTSIDE = 0.7


class TableCandidate(NamedTuple):
    box: Box
    evidence: Evidence
    framed: bool = False


def find_candidates(context: PageContext) -> Iterator[TableCandidate]:
    """The surest first. Open tables are sought only once the framed ones have their words."""
    lattices = [
        Lattice(box, closed and not _is_top_of_bands(context, box))
        for box, closed in find_lattices(context.ruling)
    ]
    yield from (TableCandidate(box, Evidence.LATTICE, True) for box, closed in lattices if closed)
    ruled = [TableCandidate(box, Evidence.LATTICE) for box, closed in lattices if not closed]
    ruled += [TableCandidate(box, Evidence.RULES) for box in find_stacks(context)]
    ruled = [candidate for candidate in ruled if len(context.phrases_over(candidate.box)) >= 2]
    boxes = [candidate.box for candidate in ruled]
    fenced = [box for box in boxes if _has_row_labels(context, box, boxes)]
    aligned = [TableCandidate(box, Evidence.ALIGNMENT) for box in find_aligned(context, fenced)]
    headed = [
        TableCandidate(box, Evidence.HEADER)
        for box in find_under_headers(context)
        if not any(_are_one(box, other) and other.area > box.area / 2 for other in boxes)
    ]
    merged = _merged(ruled + aligned + headed)
    yield from merged
    yield from (candidate for candidate in ruled + aligned if candidate not in merged)


def _is_top_of_bands(context: PageContext, box: Box) -> bool:
    """A shaded header and a shaded first row make a frame, but the white row under it goes on."""
    for rule in context.ruling.across:
        is_as_wide = max(abs(rule.start - box.left), abs(rule.end - box.right)) <= SAME_EXTENT
        if is_as_wide and TOUCHING < rule.at - box.bottom < TALLEST_ROW:
            foot = box._replace(top=box.bottom - TOUCHING, bottom=box.bottom + TOUCHING)
            row = context.phrases_over(box._replace(top=box.bottom, bottom=rule.at))
            drawn = (each.box for each in context.page.rules)
            return len(row) >= 2 and not any(map(foot.holds_center_of, drawn))
    return False


def _has_row_labels(context: PageContext, box: Box, ruled: Sequence[Box]) -> bool:
    """Rules may run under the numbers alone, and leave the labels outside."""
    phrases = context.phrases_over(box)
    margin = min(phrase.box.left for phrase in phrases) + 2 * phrases[0].size
    first = [phrase for phrase in phrases if phrase.box.left < margin]
    if len(first) < 2 or sum(is_value(phrase.text) for phrase in first) >= len(first) / 3:
        return False

    def is_labelled(phrase: Line) -> bool:
        before = context.phrases_over(phrase.box._replace(left=0, right=box.left))
        label = max(before, key=lambda other: other.box.right, default=None)
        if label is None or label in context.prose or is_value(label.text):
            return False
        is_level = abs(label.baseline - phrase.baseline) < phrase.size / 5
        return is_level and not any(other.holds_center_of(label.box) for other in ruled)

    return sum(map(is_labelled, first)) < LABELLED_OUTSIDE * len(first)


def _merged(candidates: Sequence[TableCandidate]) -> list[TableCandidate]:
    merged: list[TableCandidate] = []
    for candidate in candidates:
        while other := next((o for o in merged if _are_one(o.box, candidate.box)), None):
            merged.remove(other)
            box = other.box.union(candidate.box)
            backing = [p.evidence for p in (other, candidate) if p.box.area > 0.5 * box.area]
            candidate = TableCandidate(box, max(backing, default=Evidence.ALIGNMENT))
        merged.append(candidate)
    return sorted(merged, key=lambda candidate: -candidate.evidence)


def _are_one(one: Box, other: Box) -> bool:
    return one.overlap_y(other) > TOUCHING and one.overlap_x(other) > 0.5 * min(
        one.width, other.width
    )
