"""Pictures with no labelled caption, and the captions that are known only by style and place."""

from __future__ import annotations

from indexer.figures.growth import Growth, grow
from indexer.figures.scene import Scene
from indexer.geometry import Box
from indexer.layout.cues import is_wordy, starts_lower
from indexer.layout.labels import leading_label
from indexer.layout.model import Caption, CaptionKind, Line
from indexer.layout.stacks import stack_lines
from indexer.page import Page
from indexer.reading.scan_ink import crop

# In ems.
_PANEL_REACH = 1.0
_SMALLEST_SIDE = 3.0
_CAPTION_GAP = 2.2
_CAPTION_LINES = 5
# Shares of the page. Below the first a picture is an icon; near an edge, below the second, a logo.
_SMALLEST_AREA = 0.012
_LARGEST_LOGO = 0.04
_LETTERHEAD = 0.17
# A picture larger than this with text set on it is the background of a slide or a cover.
_LARGEST_UNDER_TEXT = 0.6
# Stamps and signatures are small and mostly paper; pictures that small are dense.
_LARGEST_STAMP = 0.045
_STAMP_INK = 0.17
_STAMP_HEIGHT = 8.0  # ems; they are also round or wide, never tall
# A box that is more prose than this is a sidebar.
_MAX_PROSE = 0.15
# A vector drawing has curves, or bars with their axes.
_FEWEST_FREEFORMS = 4
_FEWEST_BARS = 4


def find_uncaptioned(page: Page, scene: Scene) -> list[Growth]:
    found: list[Growth] = []
    seeds = [p for p in scene.pieces if p.pictured or p.freeforms or p.fills >= _FEWEST_BARS]

    def is_free(box: Box) -> bool:
        return not any(growth.box.touches(box) for growth in found)

    big = _SMALLEST_SIDE * scene.em
    for seed in sorted(seeds, key=lambda piece: -piece.box.area)[:30]:
        if seed.box.area < big**2 or any(g.box.holds_center_of(seed.box) for g in found):
            continue

        only_pictures = seed.pictured and not page.scan
        room = Scene(
            scene.em,
            [p for p in scene.pieces if not p.table],
            [] if only_pictures else _short(scene.labels),
            barriers=scene.barriers,
        )
        growth = grow(seed, room, _PANEL_REACH * scene.em, is_free)
        if _is_picture(growth, page, scene):
            found.append(growth)
    return found


def unlabelled_caption(figure: Box, lines: list[Line], em: float) -> Caption | None:
    """A few lines just under the picture, no wider than it, set apart from the body's style."""
    near = [
        line
        for line in lines
        if figure.bottom < line.box.center_y < figure.bottom + 12 * em
        and line.box.overlap_x(figure) > 0
    ]
    stack = min(stack_lines(near), key=lambda each: each[0].baseline, default=None)
    if stack is None or len(stack) > _CAPTION_LINES:
        return None
    first, box = stack[0], Box.around(line.box for line in stack)
    if (
        box.top - figure.bottom > _CAPTION_GAP * em
        or box.share_inside(figure._replace(bottom=box.bottom).grown(em)) < 0.9
    ):
        return None
    centred = (
        abs(first.box.center_x - figure.center_x) < em and first.box.width < figure.width - 2 * em
    )
    styled = first.size < 0.93 * em or first.italic
    if (
        starts_lower(first)
        or leading_label(first.text)
        or not is_wordy(first, 1)
        or first.size > 1.1 * em
    ):
        return None
    return Caption(CaptionKind.FIGURE, None, stack) if centred or styled else None


def _short(labels: list[list[Line]]) -> list[list[Line]]:
    """With no caption to bound the figure, only brief labels are taken to be part of it."""
    return [
        stack
        for stack in labels
        if all(len(line.words) <= 3 or not is_wordy(line, 3) for line in stack)
    ]


def _is_picture(growth: Growth, page: Page, scene: Scene) -> bool:
    box = growth.box
    share = box.area / page.box.area
    if min(box.width, box.height) < _SMALLEST_SIDE * scene.em or share < _SMALLEST_AREA:
        return False
    at_edge = (
        box.bottom < _LETTERHEAD * page.height or box.top > (1 - _LETTERHEAD / 2) * page.height
    )
    if at_edge and (share < _LARGEST_LOGO or box.width > 3 * box.height):
        return False
    prose = scene.barriers + scene.enclosed_prose
    if sum(line.area for line in prose if box.holds_center_of(line)) > _MAX_PROSE * box.area:
        return False
    typed = (word for word in page.words if word.size >= scene.em and word.confidence is None)
    if share > _LARGEST_UNDER_TEXT and sum(box.holds_center_of(word.box) for word in typed) > 3:
        return False
    if any(box.share_inside(picture.box) > 0.8 for picture in page.text_pictures):
        return False
    pieces = growth.pieces
    if page.scan:
        ink = crop(page.scan.ink, box.scaled(page.scan.scale)).mean() / 255
        upright = box.height > _STAMP_HEIGHT * scene.em
        return (
            share > _LARGEST_STAMP
            or ink > _STAMP_INK
            or (upright and box.height > 1.15 * box.width)
        )
    if sum(piece.pictured for piece in pieces) > 0.3 * box.area:
        return True
    words = sum(
        line.box.area for stack in scene.labels for line in stack if box.holds_center_of(line.box)
    )
    bars = sum(piece.fills for piece in pieces) >= _FEWEST_BARS and words < 0.15 * box.area
    return bars or sum(piece.freeforms for piece in pieces) >= _FEWEST_FREEFORMS
