"""Rules that a digital page has only as pixels, its backgrounds being flattened to a bitmap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Page, RuleLine

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Drawing the page is slow, so it takes this many lines on a picture, some of them side by side.
FEWEST_LINES = 6
# A picture as large as this share of the page is its wallpaper.
WALLPAPER = 0.85
FAINTEST_EDGE = 6  # grey levels; pale shading differs from paper by about twice that
SHORTEST_EDGE = 28.0  # points
THICKEST_EDGE = 4.0
DOT_GAP = 2.5


def bitmap_rules(page: Page, lines: Sequence[Line]) -> list[RuleLine]:
    """The straight edges in the pictures that lie behind text in columns."""
    grounds = [
        picture.box.grown(2)
        for picture in page.pictures
        if picture.box.area < WALLPAPER * page.box.area and _backs_columns(picture.box, lines)
    ]
    if not grounds or page.draw is None:
        return []
    pixels = page.draw()
    height, width = pixels.shape
    searched = np.zeros_like(pixels)
    for boxes, value in ((grounds, 1), ([word.box for word in page.words], 0)):
        for box in boxes:
            left, top, right, bottom = map(round, page.frame.shown(box).scaled(width, height))
            searched[top:bottom, left:right] = value
    scale = width / page.frame.shown_width
    found = list(_level_edges(pixels, searched, scale))
    found += [
        Box(b.top, b.left, b.bottom, b.right) for b in _level_edges(pixels.T, searched.T, scale)
    ]
    to_page = page.frame.to_fractions.inverse()
    return [RuleLine(to_page.box(box.scaled(1 / width, 1 / height))) for box in found]


def _backs_columns(picture: Box, lines: Sequence[Line]) -> bool:
    baselines = [round(line.baseline) for line in lines if picture.holds_center_of(line.box)]
    return len(baselines) >= FEWEST_LINES and len(set(baselines)) < len(baselines)


def _level_edges(pixels: Pixels, searched: Pixels, scale: float) -> Iterator[Box]:
    step = np.abs(np.diff(pixels.astype(np.int16), axis=0)) >= FAINTEST_EDGE
    edges = np.ascontiguousarray(step & searched[1:] & searched[:-1], np.uint8)
    bridged = cv2.morphologyEx(edges, cv2.MORPH_CLOSE, np.ones((1, int(DOT_GAP * scale) | 1)))
    runs = cv2.morphologyEx(bridged, cv2.MORPH_OPEN, np.ones((1, int(SHORTEST_EDGE * scale) | 1)))
    for outline in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        if height <= THICKEST_EDGE * scale:
            yield Box(x, y + 0.5, x + width, y + height + 0.5)
