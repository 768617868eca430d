"""Finds the gutter between two columns, and shares the text out among header and sections."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from indexer.cv.learn.sample import SampleCv, TextSegment, in_order, rows_of
from indexer.cv.model import CONTACTS, Align, Tag
from indexer.model.geometry import Box

# Two short sections side by side do not make a page of two columns.
_LEAST_HEIGHT = 0.3
_FEWEST_LINES = 3
_FEWEST_LABELS = 10  # that stand level with text by more than chance
# What a gutter scores for parting all of the page, against at most 4.5 for its other virtues.
_WHOLE_PAGE = 12
_PADDING = 16  # points between columns, where the sample does not show it
_ALIGNED = 1.6


@dataclass(slots=True, eq=False)
class DetectedSection:
    """A section as it was found."""

    kind: str
    heading: TextSegment | None
    body: list[TextSegment] = field(default_factory=list)

    @property
    def segments(self) -> list[TextSegment]:
        return [self.heading, *self.body] if self.heading else self.body


@dataclass(slots=True, eq=False)
class DetectedColumn:
    """A column as it was found."""

    segments: list[TextSegment]
    spanning: bool = False
    left: float = 0.0
    right: float = 0.0
    align: Align = Align.LEFT
    sections: list[DetectedSection] = field(default_factory=list)
    loose: list[TextSegment] = field(default_factory=list)  # above its first heading


@dataclass(frozen=True, slots=True)
class _Gutter:
    left: list[TextSegment]
    right: list[TextSegment]
    score: float


def find_columns(
    sample: SampleCv, segments: list[TextSegment], headings: dict[TextSegment, str]
) -> list[DetectedColumn]:
    """In reading order. The first may hold only the header."""
    front = [segment for segment in segments if segment.y < sample.height]
    gutter = max(_gutters(sample, front, headings), key=lambda each: each.score, default=None)
    columns = _around(gutter, segments, sample) if gutter else [DetectedColumn(segments)]
    for column in columns:
        _assign_to_sections(column, headings)
    _measure(columns, sample)
    return columns


def alignment(segments: list[TextSegment]) -> Align:
    """By the edge that most lines of differing width share."""
    boxes = [Box.around(each.box for each in row) for row in rows_of(segments)]

    def shared(edges: list[float]) -> int:
        return max((sum(abs(a - b) < _ALIGNED for a in edges) for b in edges), default=0)

    left = sum(sum(abs(a.left - b.left) < _ALIGNED for a in boxes) > 1 for b in boxes)
    # Beside a gutter, the shared edge is inside the row.
    inner = shared([each.box.left for row in rows_of(segments) for each in row[:2]])
    votes = {
        Align.LEFT: max(inner, (left + shared([box.left for box in boxes])) / 2) + 0.5,
        Align.RIGHT: shared([box.right for box in boxes]),
        Align.CENTER: shared([box.center_x for box in boxes]),
    }
    best = max(votes, key=lambda align: votes[align])
    return best if votes[best] >= 0.45 * len(boxes) else Align.LEFT


def _gutters(
    sample: SampleCv, front: list[TextSegment], headings: dict[TextSegment, str]
) -> list[_Gutter]:
    found = []
    height = front[-1].y - front[0].y if front else 0
    for x in {round(segment.box.left - 1.5) for segment in front}:
        if not 0.15 * sample.width < x < 0.85 * sample.width:
            continue
        crossing = sorted(s.y for s in front if s.box.left < x < s.box.right)
        for top, bottom in pairwise([0, *crossing, sample.height]):
            inside = [each for each in front if top + 2 < each.y < bottom - 2]
            left = [each for each in inside if each.box.right <= x]
            right = [each for each in inside if each.box.left >= x]
            if min(len(left), len(right)) < _FEWEST_LINES:
                continue
            tall = inside[-1].y - inside[0].y
            if tall > _LEAST_HEIGHT * height and (score := _score(left, right, headings, sample)):
                found.append(_Gutter(left, right, score + _WHOLE_PAGE * len(inside) / len(front)))
    return found


def _score(
    left: list[TextSegment],
    right: list[TextSegment],
    headings: dict[TextSegment, str],
    sample: SampleCv,
) -> float:
    """Above 0 where each side stands by itself, which a gutter of dates or headings does not."""
    one, other = (Box.around(each.box for each in side) for side in (left, right))
    heads = [[each for each in side if each in headings] for side in (left, right)]
    staggered = one.overlap_y(other) < 0.3 * min(one.height, other.height)
    if min(map(len, heads)) < 2 and (staggered or _are_labels(left, right)):
        return 0.0
    has_left, has_right = map(_has_sections, (left, right), heads)
    tall = [mark.box for mark in sample.marks if mark.box.height > sample.height / 2]
    divided = any(one.right <= x <= other.left for box in tall for x in (box.left, box.right))
    # Among gutters that part the same text, a drawn one wins, and then a wide one.
    score = 1 + divided + min(other.left - one.right, 30) / 60
    if has_left and has_right:
        return score + 1 + (min(each.box.left for each in heads[1]) - other.left < 25)
    if has_left and not heads[1]:
        return score * _is_sidebar(right, left, heads[0][0], sample)
    if has_right and not heads[0]:
        return score * _is_sidebar(left, right, heads[1][0], sample)
    return 0.0


def _are_labels(left: list[TextSegment], right: list[TextSegment]) -> bool:
    """Lines set flush against the other side need fewer of them to be level with it."""
    if len(left) <= _FEWEST_LABELS or (level := _level_with(left, right)) <= 0.6:
        return False
    return level > 0.8 or alignment(left) is Align.RIGHT


def _has_sections(side: list[TextSegment], heads: list[TextSegment]) -> bool:
    return bool(heads) and sum(e.y > heads[0].y and e not in heads for e in side) > len(heads)


def _level_with(side: list[TextSegment], other: list[TextSegment]) -> float:
    """The share of its lines that have one of the other side's on their baseline."""
    return sum(any(abs(a.y - b.y) < 0.5 for b in other) for a in side) / max(1, len(side))


def _is_sidebar(
    side: list[TextSegment], main: list[TextSegment], heading: TextSegment, sample: SampleCv
) -> bool:
    """Without headings, it needs contacts beside the sections, or its own background."""
    beside = [each for each in side if each.y > heading.y - heading.size]
    background = sample.background(side[-1].box)
    if (
        background
        and background.box.height > sample.height / 2
        and not background.box.holds_center_of(heading.box)
    ):
        return True
    if sum(len(each.text) for each in side) > 0.6 * sum(len(each.text) for each in main):
        return False  # it is the text, and what has the headings is its gutter
    contacts = sum(bool(each.tags & {*CONTACTS, Tag.NAME} - {Tag.LINK}) for each in beside)
    return contacts >= 2 and _level_with(beside, main) < 0.6


def _around(gutter: _Gutter, segments: list[TextSegment], sample: SampleCv) -> list[DetectedColumn]:
    left, right = list(gutter.left), list(gutter.right)
    x = min(each.box.left for each in right) - 1.5
    x = (x + max(each.box.right for each in left)) / 2
    first = min(left[0].y, right[0].y)
    rest = [each for each in segments if each not in left and each not in right]
    above = [each for each in rest if each.y < first]
    below = [each for each in rest if first <= each.y < sample.height]
    for number in sorted({sample.page_of(each) for each in rest} - {0}):
        page = [each for each in rest if sample.page_of(each) == number]
        edge = min(each.box.left for each in right) - 3
        if sum(each.box.left < x and each.box.right > edge + 6 for each in page) > 1:
            below += page
        else:
            left += [each for each in page if each.box.center_x < x]
            right += [each for each in page if each.box.center_x >= x]
    columns = [
        DetectedColumn(above, spanning=True),
        DetectedColumn(left),
        DetectedColumn(right),
        DetectedColumn(below, spanning=True),
    ]
    return [column for column in columns if column.segments]


def _assign_to_sections(column: DetectedColumn, headings: dict[TextSegment, str]) -> None:
    heads = [each for each in in_order(column.segments) if each in headings]
    column.sections = [DetectedSection(headings[each], each) for each in heads]
    for segment in in_order(column.segments):
        if segment in headings:
            continue
        # Text beside a heading in the gutter may stand a little above its baseline.
        over = [
            p for p in column.sections if p.heading and p.heading.y < segment.y + 0.9 * segment.size
        ]
        level = [
            p
            for p in over
            if p.heading and over[-1].heading and over[-1].heading.y - p.heading.y < 3
        ]
        started = [p for p in level if p.heading and p.heading.box.left < segment.box.center_x]
        (((started or level)[-1].body) if over else column.loose).append(segment)


def _measure(columns: list[DetectedColumn], sample: SampleCv) -> None:
    extents = {}
    for column in columns:
        own = [each for section in column.sections for each in section.segments] or column.segments
        column.align = alignment(
            [each for section in column.sections for each in section.body] or own
        )
        extents[column] = Box.around(each.box for each in own)
    margin = min(min(box.left, sample.width - box.right) for box in extents.values())
    beside = [column for column in columns if not column.spanning]
    for column, text in extents.items():
        low, high = margin, sample.width - margin
        if len(beside) == 2 and column is beside[0]:
            high = extents[beside[1]].left - _PADDING
        elif len(beside) == 2 and column is beside[1]:
            low = extents[beside[0]].right + _PADDING
        low, high = _within_marks(text, low, high, column, sample)
        column.left, column.right = text.left, text.right
        if column.align is Align.LEFT:
            column.right = max(text.right, high)
        elif column.align is Align.RIGHT:
            column.left = min(text.left, low)
        else:
            spare = max(0, min(text.left - low, high - text.right))
            column.left, column.right = text.left - spare, text.right + spare


def _within_marks(
    text: Box, low: float, high: float, column: DetectedColumn, sample: SampleCv
) -> tuple[float, float]:
    """Sidebars, dividers and the headings' rules all show where a column ends."""
    for box in (mark.box for mark in sample.marks):
        if box.height < 0.3 * sample.height or box.overlap_y(text) <= 0:
            continue
        inside = box.left < text.left and text.right < box.right
        padding = min(text.left - box.left, box.right - text.right) if inside else _PADDING
        for edge in (box.left, box.right):
            if edge > text.right - 1:
                high = min(high, edge - padding)
            elif edge < text.left + 1:
                low = max(low, edge + padding)
    heads = [section.heading for section in column.sections if section.heading]
    ruled = [
        bar.right
        for bar in sample.bars
        if any(abs(bar.center_y - each.y) < 2 * each.size for each in heads)
        and text.left - 30 < bar.left < text.right - 20
        and bar.right > text.right - 3
    ]
    flush = len({s.text for s in column.segments if abs(s.box.right - text.right) < _ALIGNED}) > 2
    return low, text.right if flush and column.align is Align.LEFT else min([high, *ruled])
