"""Looks a layout over before it is drawn."""

from __future__ import annotations

from bisect import bisect_left

from indexer.cv.model import Photo, Template, color_distance
from indexer.cv.render.blocks import RenderedBlock, RenderedText
from indexer.model.geometry import Box

_X_HEIGHT = 0.6  # ems, generously. Lines may be set so tightly that their boxes overlap
_TOUCH = 1.0  # points
_NEAR_WHITE = 25  # of 255


def has_overlap(block: RenderedBlock) -> bool:
    boxes = sorted(map(_core, block.texts), key=lambda box: box.top)
    tops = [box.top for box in boxes]
    return any(
        box.overlap_x(other) > _TOUCH and box.overlap_y(other) > _TOUCH
        for index, box in enumerate(boxes, 1)
        for other in boxes[index : bisect_left(tops, box.bottom)]
    )


def page_defect(page: RenderedBlock, template: Template, photo: Photo | None) -> str | None:
    """What is wrong with the page, as words for a warning."""
    paper = Box(0, 0, template.width, template.height).grown(_TOUCH)
    if any(_core(text).share_inside(paper) < 0.99 for text in page.texts):
        return "run off the page"
    if has_overlap(page):
        return "overlap"
    if photo and any(photo.box.holds_center_of(_core(text)) for text in page.texts):
        return "cover the photo"
    grounds = [mark.box for mark in page.marks if mark.picture or not _is_white(mark.fill)]
    for text in page.texts:
        if _is_white(text.font.color) and not any(b.holds_center_of(_core(text)) for b in grounds):
            return "be white on white"
    return None


def _core(text: RenderedText) -> Box:
    right = text.x + max(0.1, text.width - text.font.tracking)
    return Box(text.x, text.y - _X_HEIGHT * text.font.size, right, text.y)


def _is_white(color: str | None) -> bool:
    return not color or color_distance(color, "#ffffff") < _NEAR_WHITE
