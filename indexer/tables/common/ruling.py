"""The lines that divide a table: drawn rules, and the edges of shaded cells and bands."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from indexer.model.geometry import Box
from indexer.model.page import Page, RuleLine, ShapeKind, Word
from indexer.tables.common.cell_text import is_filler

# Strokes this close are one line: a thick border drawn in layers, or a border beside a shade.
SAME_LINE = 1.6
# Borders drawn cell by cell leave gaps this long at the corners.
JOINT = 2.6
SHORTEST_LINE = 6.0
# The side of a shade no taller than a line of text may be that of a highlighted word.
SHORTEST_SHADE_SIDE = 22.0
PAPER_WHITE = 252
# Fills of one colour are painted in pieces that meet to within rounding.
SEAM = 0.3
# No table has this many shaded pieces of one colour; a heat map or a dithered picture has.
MOST_SHADES = 3000
UNDERLINED = 0.7  # words cover this share of an underline; the rest is spaces
UNDERLINE_OVERHANG = 0.35  # ems; a cell's border reaches further

_AT = attrgetter("at")


class RuleSegment(NamedTuple):
    """A line at the coordinate `at`, which runs from `start` to `end` along the other axis."""

    at: float
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    def shared(self, start: float, end: float) -> float:
        return min(self.end, end) - max(self.start, start)


@dataclass(frozen=True, slots=True)
class Ruling:
    across: list[RuleSegment]  # from the top down
    down: list[RuleSegment]  # from the left

    def inside(self, box: Box, reach: float = JOINT) -> Ruling:
        near = box.grown(reach)
        across = between(self.across, near.top, near.bottom)
        down = between(self.down, near.left, near.right)
        return Ruling(
            [rule for rule in across if rule.shared(box.left, box.right) > reach],
            [rule for rule in down if rule.shared(box.top, box.bottom) > reach],
        )

    def has_vertical_rule(self, left: float, right: float, y: float) -> bool:
        """Whether an upright line passes between `left` and `right` at the height `y`."""
        return any(rule.start <= y <= rule.end for rule in between(self.down, left, right))

    def has_horizontal_rule(self, top: float, bottom: float, x: float) -> bool:
        return any(rule.start <= x <= rule.end for rule in between(self.across, top, bottom))


def between(segments: list[RuleSegment], low: float, high: float) -> list[RuleSegment]:
    return segments[bisect_left(segments, low, key=_AT) : bisect_right(segments, high, key=_AT)]


def find_ruling(page: Page, rules: Sequence[RuleLine]) -> Ruling:
    across = [RuleSegment(r.box.center_y, r.box.left, r.box.right) for r in rules if r.horizontal]
    down = [RuleSegment(r.box.center_x, r.box.top, r.box.bottom) for r in rules if not r.horizontal]
    sides: list[RuleSegment] = []
    for boxes in _shades_by_colour(page):
        across += _outline(boxes)
        sides += _outline([Box(box.top, box.left, box.bottom, box.right) for box in boxes])
    down += [side for side in joined(sides) if side.length >= SHORTEST_SHADE_SIDE]
    return Ruling(_without_underlines(joined(across), page.words), joined(down))


def joined(segments: Iterable[RuleSegment], gap: float = JOINT) -> list[RuleSegment]:
    """Pieces of one line become that line."""
    groups: list[list[RuleSegment]] = []
    for segment in sorted(segments):
        if groups and segment.at - groups[-1][0].at <= SAME_LINE:
            groups[-1].append(segment)
        else:
            groups.append([segment])
    lines: list[RuleSegment] = []
    for group in groups:
        line, *rest = sorted(group, key=lambda segment: segment.start)
        for piece in rest:
            if piece.start <= line.end + gap:
                at = piece.at if piece.length > line.length else line.at
                line = RuleSegment(at, line.start, max(line.end, piece.end))
            else:
                lines.append(line)
                line = piece
        lines.append(line)
    return sorted(line for line in lines if line.length >= SHORTEST_LINE)


def _shades_by_colour(page: Page) -> list[list[Box]]:
    shades: dict[tuple[int, int, int], list[Box]] = defaultdict(list)
    for shape in page.shapes:
        if shape.kind is ShapeKind.RECTANGLE and shape.fill and min(shape.fill) < PAPER_WHITE:
            shades[shape.fill].append(shape.box)
    return [boxes for boxes in shades.values() if len(boxes) <= MOST_SHADES]


def _outline(boxes: Sequence[Box]) -> Iterator[RuleSegment]:
    """The tops and bottoms of `boxes` that have another colour on their far side."""
    by_top = sorted(boxes, key=lambda box: box.top)
    tops = [box.top for box in by_top]
    tallest = max(box.height for box in boxes)
    for box in boxes:
        x = box.center_x
        for edge, beyond in ((box.top, box.top - SEAM), (box.bottom, box.bottom + SEAM)):
            near = by_top[bisect_left(tops, beyond - tallest) : bisect_right(tops, beyond)]
            if not [
                1 for left, _, right, bottom in near if left <= x <= right and beyond <= bottom
            ]:
                yield RuleSegment(edge, box.left, box.right)


def _without_underlines(rules: list[RuleSegment], words: Sequence[Word]) -> list[RuleSegment]:
    """An underline runs within the words' own height, from one's start to another's end."""
    if not rules:
        return rules
    by_bottom = sorted(words, key=lambda word: word.box.bottom)
    bottoms = [word.box.bottom for word in by_bottom]

    def is_underline(rule: RuleSegment) -> bool:
        near = by_bottom[bisect_left(bottoms, rule.at - 0.5) : bisect_right(bottoms, rule.at + 4)]
        over = [
            w.box for w in near if rule.start < w.box.center_x < rule.end and not is_filler(w.text)
        ]
        if not over or sum(box.width for box in over) < UNDERLINED * rule.length:
            return False
        text = Box.around(over)
        return max(text.left - rule.start, rule.end - text.right) < UNDERLINE_OVERHANG * text.height

    return [rule for rule in rules if not is_underline(rule)]
