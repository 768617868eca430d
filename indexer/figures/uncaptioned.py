"""Pictures with no labelled caption, and the captions that are known only by style and place."""

from __future__ import annotations

import numpy as np

from indexer.figures.dirt import is_dirt
from indexer.figures.page_context import FigureContext
from indexer.figures.region_growing import FigureCandidate, grow
from indexer.layout.caption_labels import leading_label
from indexer.layout.cues import is_wordy, starts_lower
from indexer.layout.stacks import stack_lines
from indexer.model.geometry import Box
from indexer.model.layout import Caption, CaptionKind, Line
from indexer.model.page import Page, Scan
from indexer.scan.ink import ConnectedComponents, crop
from indexer.scan.picture_regions import reads_as_text
from indexer.scan.text_estimate import estimate_text

# In ems.
_PANEL_REACH = 1.0
_SMALLEST_SIDE = 3.0
_CAPTION_GAP = 2.2
_CAPTION_LINES = 5
# Shares of the page. Below the first a picture is an icon; near an edge, below the second, a logo.
_SMALLEST_AREA = 0.012
_LARGEST_LOGO = 0.04
_LETTERHEAD = 0.16
# A picture larger than this with text set on it is the background of a slide or a cover.
_LARGEST_UNDER_TEXT = 0.6
# Stamps and signatures are small and mostly paper; pictures that small are dense.
_LARGEST_STAMP = 0.045
_STAMP_INK = 0.17
_STAMP_HEIGHT = 8.0  # ems; they are also round or wide, never tall
# On a scan, drawn patches fill at least this much of a figure, and words make little of its ink.
_PATCHED_SHARE = 0.5
_MAX_LETTER_INK = 0.22
_FAINTEST_DRAWING = 5.0  # square ems of ink in strokes; a signature has two or three
# A box that is more prose than this is a sidebar.
_MAX_PROSE = 0.15
# A vector drawing has curves, or bars with their axes.
_FEWEST_FREEFORMS = 4
_FEWEST_BARS = 4
_FEWEST_TICKS = 5
# Its shapes fill some of it, or are many, as in a scatter plot. Icons beside text are neither.
_DRAWN_SHARE = 0.08
_MANY_SHAPES = 40


def find_uncaptioned(page: Page, context: FigureContext) -> list[FigureCandidate]:
    found: list[FigureCandidate] = []
    seeds = [p for p in context.clusters if p.pictured or p.freeforms or p.fills >= _FEWEST_BARS]

    def is_free(box: Box) -> bool:
        return not any(candidate.box.touches(box) for candidate in found)

    big = _SMALLEST_SIDE * context.em
    for seed in sorted(seeds, key=lambda cluster: -cluster.box.area)[:30]:
        if seed.box.area < big**2 or any(g.box.holds_center_of(seed.box) for g in found):
            continue

        only_pictures = seed.pictured and not page.scan
        room = FigureContext(
            context.em,
            [p for p in context.clusters if not p.table],
            [] if only_pictures else _short(context.labels),
            barriers=context.barriers,
        )
        candidate = grow(seed, room, _PANEL_REACH * context.em, is_free)
        if reason := _rejection_reason(candidate, page, context):
            page.reject("figure", candidate.box, reason)
        else:
            found.append(candidate)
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


def _rejection_reason(candidate: FigureCandidate, page: Page, context: FigureContext) -> str:
    """Empty for a figure."""
    box = candidate.box
    share = box.area / page.box.area
    if min(box.width, box.height) < _SMALLEST_SIDE * context.em or share < _SMALLEST_AREA:
        return "too small"
    if _is_stationery(box, page, context.em):
        return "a logo, letterhead or background"
    if _holds_text(box, page, context):
        return "mostly text"
    if page.scan:
        is_drawn = _is_drawn(candidate, page.scan, page, context.em)
        return "" if is_drawn else "print, handwriting, a stamp or dirt"
    return "" if _is_graphic(candidate, page) else "too few shapes, or too many words"


def _is_stationery(box: Box, page: Page, em: float) -> bool:
    """A logo, a letterhead, or the background of a slide."""
    share = box.area / page.box.area
    bleeds = not page.scan and box.share_inside(page.box.grown(-1)) < 0.999
    if bleeds and share < 2 * _LARGEST_LOGO and box.top < 1:
        return True
    if not _LETTERHEAD < box.center_y / page.height < 1 - _LETTERHEAD / 2:
        return share < _LARGEST_LOGO or box.width > 3 * box.height
    typed = (word for word in page.words if word.size >= em and word.confidence is None)
    return share > _LARGEST_UNDER_TEXT and sum(box.holds_center_of(word.box) for word in typed) > 3


def _holds_text(box: Box, page: Page, context: FigureContext) -> bool:
    prose = context.barriers + context.enclosed_prose
    if sum(line.area for line in prose if box.holds_center_of(line)) > _MAX_PROSE * box.area:
        return True
    return any(box.share_inside(picture.box) > 0.8 for picture in page.text_pictures)


def _is_graphic(candidate: FigureCandidate, page: Page) -> bool:
    box, clusters = candidate.box, candidate.clusters
    if sum(cluster.pictured for cluster in clusters) > 0.3 * box.area:
        return True
    if sum(w.box.area for w in page.words if box.holds_center_of(w.box)) > _MAX_PROSE * box.area:
        return False
    shapes = [shape.box for shape in page.shapes if shape.box.share_inside(box) > 0.9]
    if len(shapes) < _MANY_SHAPES and sum(each.area for each in shapes) < _DRAWN_SHARE * box.area:
        return False
    bars = sum(cluster.fills for cluster in clusters) >= _FEWEST_BARS
    return bars or sum(cluster.freeforms for cluster in clusters) >= _FEWEST_FREEFORMS


def _is_drawn(candidate: FigureCandidate, scan: Scan, page: Page, em: float) -> bool:
    """Tells a picture from a form with handwriting, a stamp, or text on a dirty background."""
    box = candidate.box
    patches = [picture.box for picture in page.pictures if box.holds_center_of(picture.box)]
    if not patches or sum(patch.area for patch in patches) < _PATCHED_SHARE * box.area:
        return False
    if _has_axes(candidate, page):
        return True
    if is_dirt(box, scan, page):
        return False
    ink = crop(scan.ink, box.scaled(scan.scale)).copy()
    all_ink = np.count_nonzero(ink)
    for word in page.words:
        if word.box.touches(box) and len(word.text) > 2 and reads_as_text(word, em):
            crop(ink, word.box.moved(-box.left, -box.top).scaled(scan.scale))[:] = 0
    if np.count_nonzero(ink) < (1 - _MAX_LETTER_INK) * all_ink:
        return False
    if estimate_text(crop(scan.gray, box.scaled(scan.scale))).is_text:
        return False  # print that OCR could not read
    if np.count_nonzero(ink) > _STAMP_INK * ink.size:
        return True
    components = ConnectedComponents.of(ink)
    strokes = components.area[
        np.maximum(components.width, components.height) > em * scan.scale
    ].sum()
    if strokes < max(0.5 * components.area.sum(), _FAINTEST_DRAWING * (em * scan.scale) ** 2):
        return False  # specks of dirt, or one flourish of a pen
    core = max(patches, key=lambda patch: patch.area)
    if core.height < _STAMP_HEIGHT * em:
        return False
    return core.area > _LARGEST_STAMP * page.box.area or core.height > 1.15 * core.width


def _has_axes(candidate: FigureCandidate, page: Page) -> bool:
    """Rules with numbers along them and little other text: a chart, however faint."""
    words = [word for word in page.words if candidate.box.holds_center_of(word.box)]
    ticks = sum(word.text.strip("-%").replace(".", "").isdecimal() for word in words)
    sparse = sum(word.box.area for word in words) < _MAX_PROSE * candidate.box.area
    ruled = sum(cluster.rules for cluster in candidate.clusters) >= 2
    return ruled and sparse and ticks >= max(_FEWEST_TICKS, len(words) / 2)
