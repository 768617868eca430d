"""Reading order: the page is cut along its gutters, and across where something spans them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, TypeVar

from indexer.model.geometry import Box

# In points. Boxes may overlap by this much and still be parted: a tight heading, a hanging quote.
_SLACK = 2.0
_ACROSS, _DOWN = 0, 1
# Two groups of columns further apart than this, in points, are read one after the other.
_SECTION_GAP = 150.0


class Boxed(Protocol):
    @property
    def box(self) -> Box: ...


Item = TypeVar("Item", bound=Boxed)


def reading_order(items: Sequence[Item], *, right_to_left: bool = False) -> list[Item]:
    ordered: list[Item] = []
    boxes = [item.box for item in items]
    insets = [item for item in items if _is_inset(item.box, boxes)]
    pending = [insets, [item for item in items if item not in insets]]
    while pending:
        group = pending.pop()
        if len(group) <= 1:
            ordered += group
        else:
            pending += _parts(group, right_to_left)[::-1]
    return ordered


def _is_inset(box: Box, boxes: list[Box]) -> bool:
    """Whether it sits on a gutter with text flowing round both sides, as magazines set quotes."""
    level = [other for other in boxes if other.overlap_y(box) > _SLACK]
    lefts = [
        other
        for other in level
        if other.left < box.left and other.center_x < box.left + box.width / 4
    ]
    rights = [
        other
        for other in level
        if other.right > box.right and other.center_x > box.right - box.width / 4
    ]
    if not lefts or not rights:
        return False
    # The columns are wider above or below it, and there they leave only the gutter between them.
    near = [other for other in boxes if other.overlap_y(box) > -_SECTION_GAP]
    ends = [
        b.right
        for b in near
        if b.left < box.left < b.right < box.right and _aligned(b.left, lefts, 0)
    ]
    starts = [
        b.left
        for b in near
        if box.left < b.left < box.right < b.right and _aligned(b.right, rights, 2)
    ]
    return bool(ends and starts) and 0 < min(starts) - max(ends) < box.width / 2


def _aligned(edge: float, boxes: list[Box], side: int) -> bool:
    return any(abs(edge - box[side]) < 2 * _SLACK for box in boxes)


def _parts(group: list[Item], right_to_left: bool) -> list[list[Item]]:
    bands = _cut(group, _DOWN)
    sections = _join_shared_columns(bands)
    if len(sections) > 1:
        return sections
    columns = _cut(group, _ACROSS)
    if len(columns) > 1:
        return columns[::-1] if right_to_left else columns
    return bands if len(bands) > 1 else _untangled(group)


def _cut(group: list[Item], axis: int) -> list[list[Item]]:
    """The group parted wherever white runs right through it."""
    parts: list[list[Item]] = []
    reach = float("-inf")
    for item in sorted(group, key=lambda item: item.box[axis]):
        if item.box[axis] >= reach - _SLACK:
            parts.append([])
        parts[-1].append(item)
        reach = max(reach, item.box[axis + 2])
    return parts


def _join_shared_columns(bands: list[list[Item]]) -> list[list[Item]]:
    """Gaps between paragraphs line up across columns by chance; that must not cut the columns."""
    sections = [bands[0]]
    for band in bands[1:]:
        section = sections[-1]
        above, here = (len(_cut(each, _ACROSS)) for each in (section, band))
        together = len(_cut(section + band, _ACROSS))
        gap = min(item.box.top for item in band) - max(item.box.bottom for item in section)
        if together > 1 and max(above, here) > 1 and (gap < _SECTION_GAP or here == 1):
            sections[-1] = section + band
        else:
            sections.append(band)
    return sections


def _untangled(group: list[Item]) -> list[list[Item]]:
    """No clean cut exists, as where a quote or a picture straddles the gutter: set it aside."""
    for straddler in sorted(group, key=lambda item: item.box.area)[:20]:
        rest = [item for item in group if item is not straddler]
        if len(_cut(rest, _ACROSS)) > 1:
            return [rest, [straddler]]

    def is_free(item: Item) -> bool:
        return not any(other is not item and _precedes(other.box, item.box) for other in group)

    first = min(filter(is_free, group), key=lambda item: item.box.top, default=None)
    first = first or min(group, key=lambda item: item.box.top)
    return [[first], [item for item in group if item is not first]]


def _precedes(one: Box, other: Box) -> bool:
    if one.overlap_x(other) > 0.5 * min(one.width, other.width):
        return one.center_y < other.center_y
    return one.center_x < other.center_x and one.overlap_y(other) > 0
