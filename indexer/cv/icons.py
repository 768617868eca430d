"""Icons for the contacts that the sample has none for."""

from __future__ import annotations

from dataclasses import replace

from indexer.cv.model import Mark, Tag, TemplateItem, rectangle
from indexer.cv.paths import parse_path
from indexer.model.geometry import Box

_PIN = (
    "M 5 10 C 3 7.5 1.5 5.6 1.5 3.6 C 1.5 1.6 3 0 5 0 C 7 0 8.5 1.6 8.5 3.6 C 8.5 5.6 7 7.5 5 10 Z "
    "M 5 2.2 C 3.1 2.2 3.1 5 5 5 C 6.9 5 6.9 2.2 5 2.2 Z"
)
# Each on a square of ten, with y downwards.
_ICONS = {
    Tag.EMAIL: "M 0 1.3 L 10 1.3 L 5 5.4 Z M 0 2.5 L 5 6.6 L 10 2.5 L 10 8.7 L 0 8.7 Z",
    Tag.PHONE: "M 0.4 1 L 2.8 0.3 L 4 3.2 L 2.8 4.2 C 3.5 5.6 4.4 6.5 5.8 7.2 L 6.8 6 L 9.7 7.2 "
    "L 9 9.6 C 4 9.8 0.2 6 0.4 1 Z",
    Tag.LINK: "M 0.5 2 L 4.5 2 L 4.5 3.2 L 1.7 3.2 L 1.7 8.3 L 6.8 8.3 L 6.8 5.5 L 8 5.5 L 8 9.5 "
    "L 0.5 9.5 Z M 5.8 0.5 L 9.5 0.5 L 9.5 4.2 L 8.1 2.8 L 4.6 6.3 L 3.7 5.4 L 7.2 1.9 Z",
    Tag.STREET: _PIN,
    Tag.CITY: _PIN,
}


def icon_for(tag: Tag, box: Box, color: str) -> Mark:
    step = min(box.width, box.height) / 10
    icon = Mark(parse_path(_ICONS.get(tag, _PIN)), fill=color, even_odd=True)
    return icon.mapped(lambda x, y: (box.center_x + (x - 5) * step, box.center_y + (y - 5) * step))


def with_icon_for(item: TemplateItem, tag: Tag) -> TemplateItem:
    """The item as one for `tag`. A disc behind its icon stays, and so does a frame."""
    parts = [mark for mark in item.marks if mark.follows_text and mark.left is mark.right]
    if not parts:
        return replace(item, tag=tag, network="")
    disc, old = parts[0], parts[-1]
    backed = len(parts) > 1 and disc.fill != old.fill and disc.box.area > old.box.area
    box = Box.around(mark.box for mark in parts[backed:])
    half = min(max(box.width, box.height), 0.9 * item.font.size) / 2
    square = Box(box.center_x, box.center_y, box.center_x, box.center_y).grown(half)
    icon = icon_for(tag, square, old.fill or old.stroke or item.font.color)
    # The old icon's room stays, unseen, so that the text lines up with that of the others.
    added = [mark.anchored(old.left, old.right) for mark in (Mark(rectangle(box)), icon)]
    kept = [mark for mark in item.marks if mark not in parts[backed:]]
    return replace(item, tag=tag, network="", marks=(*kept, *added))
