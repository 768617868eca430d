"""Pairs each figure caption with the drawing above, below or beside it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from itertools import combinations, product

from indexer.figures.page_context import Cluster, FigureContext
from indexer.figures.region_growing import FigureCandidate, gap, grow
from indexer.layout.cues import is_finished
from indexer.model.geometry import Box
from indexer.model.layout import Caption, Line

# In ems. With a caption to vouch for them, panels may stand far apart.
_PANEL_REACH = 9.0
_CAPTION_REACH = 14.0
_SIDE_CAPTION_REACH = 7.0
_SMALLEST_SIDE = 1.5
# Every combination of sides is tried for this many captions at a time.
_CAPTIONS_AT_ONCE = 5


class Side(Enum):
    """Where the figure stands, seen from its caption, and how usual that is."""

    ABOVE = 1.0
    BELOW = 0.85
    RIGHT = 0.6
    LEFT = 0.59


@dataclass(slots=True)
class CaptionPairing:
    caption: Caption
    candidate: FigureCandidate
    score: float


def pair_captions(captions: list[Caption], context: FigureContext) -> list[CaptionPairing]:
    chosen: list[CaptionPairing] = []
    for start in range(0, len(captions), _CAPTIONS_AT_ONCE):
        options: list[list[CaptionPairing | None]] = [
            [*filter(None, (_pairing(caption, side, captions, context) for side in Side)), None]
            for caption in captions[start : start + _CAPTIONS_AT_ONCE]
        ]
        candidates = ([*chosen, *filter(None, choice)] for choice in product(*options))
        chosen = max(filter(_are_apart, candidates), key=lambda c: sum(p.score for p in c))
    return chosen


def _are_apart(pairings: list[CaptionPairing]) -> bool:
    boxes = [pairing.candidate.box for pairing in pairings]
    return all(max(a.share_inside(b), b.share_inside(a)) < 0.3 for a, b in combinations(boxes, 2))


def _pairing(
    caption: Caption, side: Side, captions: list[Caption], context: FigureContext
) -> CaptionPairing | None:
    box, em = caption.box, context.em
    others = [other.box for other in captions if other is not caption]
    area = _area(box, side, others, context)
    upright = side in (Side.ABOVE, Side.BELOW)

    def belongs(other: Box) -> bool:
        return other.share_inside(area) > 0.6 and not _is_anothers(
            other, box, others, side, context
        )

    def faces(other: Box) -> bool:
        shared = other.overlap_x(box.grown(2 * em)) if upright else other.overlap_y(box)
        if upright and other.overlap_x(box) < 0 < other.overlap_y(box):
            return False
        reach = _CAPTION_REACH if upright else _SIDE_CAPTION_REACH
        return (
            shared > 0 and gap(other, box) < reach * em and context.is_clear(_between(other, box))
        )

    seeds = [p for p in context.clusters if not p.is_line and faces(p.box) and belongs(p.box)]
    worth = 1.0
    if not seeds and upright:  # a listing or a diagram that is all text
        stacks = context.labels + [stack for stack in context.prose if _is_ragged(stack)]
        texts = (Box.around(line.box for line in stack) for stack in stacks)
        seeds = [Cluster(b) for b in texts if gap(b, box) < 3 * em and faces(b) and belongs(b)]
        worth = 0.4 if side is Side.ABOVE else 0.2
    if not seeds:
        return None
    seed = min(seeds, key=lambda cluster: gap(cluster.box, box) - min(cluster.box.height, 5 * em))
    candidate = grow(seed, context, _PANEL_REACH * em, belongs, box)
    candidate.box = candidate.box.intersection(area) or candidate.box
    if min(candidate.box.width, candidate.box.height) < _SMALLEST_SIDE * em:
        return None
    bulk = min(1.0, candidate.box.area / (8 * em) ** 2) ** 0.5
    if all(cluster.table for cluster in candidate.clusters):
        worth = 0.5
    return CaptionPairing(
        caption, candidate, worth * bulk * (side.value - 0.02 * gap(candidate.box, box) / em)
    )


def _is_ragged(stack: list[Line]) -> bool:
    """With most lines short, as an algorithm is and a paragraph never."""
    box = Box.around(line.box for line in stack)
    short = sum(box.right - line.box.right > 0.2 * box.width for line in stack)
    return len(stack) > 2 and 2 * short > len(stack) and not is_finished(stack[-1])


def _area(caption: Box, side: Side, others: list[Box], context: FigureContext) -> Box:
    """The half of the page on that side, as far as the caption's neighbours leave it room."""
    far = 1e6
    if side is Side.LEFT:
        return Box(-far, -far, caption.left, far)
    if side is Side.RIGHT:
        return Box(caption.right, -far, far, far)
    area = (
        Box(-far, -far, far, caption.top)
        if side is Side.ABOVE
        else Box(-far, caption.bottom, far, far)
    )
    for other in others:
        if other.overlap_y(caption) > -context.em and other.overlap_x(caption) < 0:
            left, right = sorted((caption, other))
            divide = _divide(left, right, area, context)
            if other is right:
                area = area._replace(right=min(area.right, divide))
            else:
                area = area._replace(left=max(area.left, divide))
    return area


def _divide(left: Box, right: Box, area: Box, context: FigureContext) -> float:
    """Where two figures with captions side by side part: the white nearest the captions' gap."""
    middle = (left.right + right.left) / 2
    boxes = [p.box for p in context.clusters] + [
        line.box for stack in context.labels for line in stack
    ]
    near = left.union(right).grown(12 * context.em)
    spans = sorted(box for box in boxes if area.holds_center_of(box) and box.touches(near))
    gaps, reach = [], left.center_x
    for box in spans:
        if reach < box.left < right.center_x:
            gaps.append((reach, box.left))
        reach = max(reach, box.right)
    widest = max(gaps, key=lambda g: g[1] - g[0] - 0.3 * abs(sum(g) / 2 - middle), default=None)
    return sum(widest) / 2 if widest else middle


def _is_anothers(
    box: Box, caption: Box, others: list[Box], side: Side, context: FigureContext
) -> bool:
    """Whether it stands off to one side, over or under another figure's caption."""
    if side in (Side.LEFT, Side.RIGHT):
        nearer = [other for other in others if gap(other, box) < gap(caption, box)]
        return any(other.overlap_y(box) > 0 for other in nearer)
    if box.overlap_x(caption) > 0:
        return False
    return any(
        other.overlap_x(caption) < 0
        and -other.overlap_x(box) < -caption.overlap_x(box)
        and context.is_clear(_between(box, other))
        for other in others
    )


def _between(one: Box, other: Box) -> Box:
    """The corridor that joins two boxes."""
    left, right = sorted((max(one.left, other.left), min(one.right, other.right)))
    top, bottom = sorted((max(one.top, other.top), min(one.bottom, other.bottom)))
    return Box(left, top, right, bottom)
