"""Makes a scan's paper white: its tint, its shadows and the dark edges around it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.scan.ink import ConnectedComponents

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# The background is estimated on a copy this wide, with a window a sixteenth of the page: wider
# than any letter or header band, narrower than a shadow.
_BACKGROUND_WIDTH = 200
_BACKGROUND_WINDOW = 13
# What is darker than this share of the paper is a picture, not a shadow.
_DARKEST_SHADOW = 0.45
# Scanner borders lie within this share of the page's side from its edge.
_BORDER_REACH = 0.12
_SOLID = 0.8


def whiten_background(gray: Pixels) -> Pixels:
    """Grey paper, shadows and uneven light become white; a dark page is inverted."""
    if _is_light_on_dark(gray):
        gray = 255 - gray
    if np.count_nonzero((gray[::7, ::7] > 30) & (gray[::7, ::7] < 225)) == 0:
        return gray
    height, width = gray.shape
    small_size = (_BACKGROUND_WIDTH, max(1, min(2000, _BACKGROUND_WIDTH * height // width)))
    small = cv2.resize(gray, small_size, interpolation=cv2.INTER_AREA)
    window = np.ones((_BACKGROUND_WINDOW, _BACKGROUND_WINDOW), np.uint8)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, window)
    brightest = float(np.percentile(paper, 90))
    paper = np.where(paper < _DARKEST_SHADOW * brightest, np.uint8(brightest), paper)
    paper = cv2.resize(cv2.blur(paper, (3, 3)), (width, height), interpolation=cv2.INTER_LINEAR)
    even = cv2.divide(gray, np.maximum(paper, 1), scale=255)
    darkest = float(np.percentile(even[::3, ::3], 0.2))
    if 60 < darkest < 200:  # faint print
        even = cv2.addWeighted(
            even, 255 / (255 - darkest), even, 0, -255 * darkest / (255 - darkest)
        )
    return np.asarray(even, np.uint8)


def without_borders(gray: Pixels, components: ConnectedComponents, size: float) -> Pixels:
    """Whitens the black edges that a scanner leaves around the paper."""
    height, width = gray.shape
    right, bottom = components.left + components.width, components.top + components.height
    near = max(3, size)
    at_edge = (
        (np.minimum(components.left, components.top) < near)
        | (right > width - near)
        | (bottom > height - near)
    )
    long = (components.width > width / 5) | (components.height > height / 5)
    if not (at_edge & long).any() or min(width, height) < 25 * size:
        return gray
    cleaned = gray.copy()
    reach_x, reach_y = int(_BORDER_REACH * width), int(_BORDER_REACH * height)
    for index in np.flatnonzero(at_edge & long):
        border = (components.labels == index + 1).astype(np.uint8)
        inner = np.count_nonzero(border[reach_y:-reach_y, reach_x:-reach_x])
        banner = (
            components.width[index] > 0.9 * width
            and 4 * size < components.height[index] < height / 3
        )
        all_round = (
            components.width[index] > 0.9 * width and components.height[index] > 0.9 * height
        )
        thin = inner < 0.15 * components.area[index] and not (
            banner and _holds_letters(border, size)
        )
        if thin or (all_round and _surrounds_a_sheet(border)):
            cleaned[cv2.dilate(border, np.ones((5, 5), np.uint8)) > 0] = 255
        elif all_round:
            # A dark picture has run into the border. Only the rows and columns of solid black go.
            cleaned[border.mean(axis=1) > _SOLID] = 255
            cleaned[:, border.mean(axis=0) > _SOLID] = 255
    return cleaned


def _is_light_on_dark(gray: Pixels) -> bool:
    height, width = gray.shape
    middle = gray[height // 5 : height - height // 5 : 3, width // 5 : width - width // 5 : 3]
    if (middle < 110).mean() <= 0.75:
        return False
    low, median, high = np.percentile(middle, (2, 50, 99))
    return bool(high - median > 4 * (median - low) + 40)


def _surrounds_a_sheet(dark: Pixels) -> bool:
    """As a desk does in a photograph of a page: it has one large, squarish hole."""
    holes = ConnectedComponents.of(1 - dark[::4, ::4])
    squarish = holes.area > 0.8 * holes.width * holes.height
    return bool((squarish & (holes.area > 0.15 * holes.labels.size)).any())


def _holds_letters(band: Pixels, size: float) -> bool:
    holes = ConnectedComponents.of(1 - band)
    return bool(np.count_nonzero(holes.letters(size)) >= 5)
