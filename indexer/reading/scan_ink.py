"""Measures the ink of a scan before any OCR: its letters, their size, direction and skew."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import cv2
import numpy as np

from indexer.geometry import Box

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from indexer.page import Pixels, Word

Number = TypeVar("Number", bound=np.generic)

cv2.setNumThreads(1)  # pages are shared among processes already

# The background is estimated on a copy this wide, with a window a sixteenth of the page: wider
# than any letter or header band, narrower than a shadow.
_BACKGROUND_WIDTH = 200
_BACKGROUND_WINDOW = 13
# What is darker than this share of the paper is a picture, not a shadow.
_DARKEST_SHADOW = 0.45
# Otsu's threshold is meaningless on a blank page, and too dark on one with a black photograph.
_THRESHOLD_RANGE = (130, 205)
_MAX_SKEW_DEGREES = 15
_FEWEST_LETTERS_FOR_SKEW = 25
# Scanner borders lie within this share of the page's side from its edge.
_BORDER_REACH = 0.12
_SOLID = 0.8
_SKETCH_LETTER = 10  # pixels, on the small copies where lines are traced


@dataclass(frozen=True, slots=True)
class Blots:
    """Connected components, as parallel arrays."""

    labels: NDArray[np.int32]
    left: NDArray[np.int32]
    top: NDArray[np.int32]
    width: NDArray[np.int32]
    height: NDArray[np.int32]
    area: NDArray[np.int32]

    @staticmethod
    def of(ink: Pixels) -> Blots:
        _, labels, stats, _ = cv2.connectedComponentsWithStats(ink, connectivity=8)
        return Blots(np.asarray(labels, np.int32), *np.asarray(stats, np.int32)[1:].T)

    def sketch(self, chosen: NDArray[np.bool_], scale: float) -> Pixels:
        """Their boxes, filled, on a smaller canvas: far cheaper than their pixels."""
        height, width = self.labels.shape
        canvas = np.zeros((int(height * scale) + 1, int(width * scale) + 1), np.uint8)
        sides = (self.left, self.top, self.left + self.width, self.top + self.height)
        for left, top, right, bottom in (
            np.rint(np.stack(sides, axis=1)[chosen] * scale).astype(int).tolist()
        ):
            canvas[top:bottom, left:right] = 255
        return canvas

    def boxes(self, chosen: NDArray[np.bool_]) -> list[Box]:
        sides = (self.left, self.top, self.left + self.width, self.top + self.height)
        return [Box(*box) for box in np.stack(sides, axis=1)[chosen].tolist()]

    def letter_size(self) -> float | None:
        """The usual height of a letter, whichever way the page lies; None without letters."""
        longer, shorter = np.maximum(self.width, self.height), np.minimum(self.width, self.height)
        filled = self.area / (self.width * self.height)
        likely = (shorter >= 3) & (longer >= 5) & (longer < 2.5 * shorter) & (filled < 0.8)
        likely &= (filled > 0.15) & (longer < max(self.labels.shape) / 6)
        sizes = np.sort(longer[likely])
        if len(sizes) < 2:
            return None
        # Weighted by size, so that the dots of a halftone do not outvote the text.
        weights = np.cumsum(sizes.astype(float))
        return float(sizes[np.searchsorted(weights, 0.4 * weights[-1])])

    def letters(self, size: float) -> NDArray[np.bool_]:
        """Those that may be a letter, or a few that touch, in upright text."""
        tall = (self.height >= 0.45 * size) & (self.height <= 3 * size)
        return tall & (self.width <= 8 * size) & (self.area > 0.12 * self.width * self.height)

    def lines(self, size: float, *, shortest: float) -> list[Box]:
        """Boxes of rows of letters, at least `shortest` letter sizes long."""
        scale = min(1.0, _SKETCH_LETTER / size)
        size_there = size * scale
        space = np.ones((1, int(1.6 * size_there) | 1), np.uint8)
        joined = cv2.morphologyEx(self.sketch(self.letters(size), scale), cv2.MORPH_CLOSE, space)
        rows = Blots.of(np.asarray(joined, np.uint8))
        fitting = (rows.height >= 0.6 * size_there) & (rows.height <= 3.2 * size_there)
        boxes = rows.boxes(fitting & (rows.width >= shortest * size_there))
        return [box.scaled(1 / scale) for box in boxes]


def even_background(gray: Pixels) -> Pixels:
    """Grey paper, shadows and uneven light become white; a dark page is inverted."""
    height, width = gray.shape
    small_size = (_BACKGROUND_WIDTH, max(1, min(2000, _BACKGROUND_WIDTH * height // width)))
    small = cv2.resize(gray, small_size, interpolation=cv2.INTER_AREA)
    if _is_light_on_dark(gray):
        gray, small = 255 - gray, 255 - small
    window = np.ones((_BACKGROUND_WINDOW, _BACKGROUND_WINDOW), np.uint8)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, window)
    brightest = float(np.percentile(paper, 90))
    if np.count_nonzero((gray[::7, ::7] > 30) & (gray[::7, ::7] < 225)) == 0:
        return gray
    paper = np.where(paper < _DARKEST_SHADOW * brightest, np.uint8(brightest), paper)
    paper = cv2.resize(cv2.blur(paper, (3, 3)), (width, height), interpolation=cv2.INTER_LINEAR)
    even = cv2.divide(gray, np.maximum(paper, 1), scale=255)
    darkest = float(np.percentile(even[::3, ::3], 0.2))
    if 60 < darkest < 200:  # faint print
        even = cv2.addWeighted(
            even, 255 / (255 - darkest), even, 0, -255 * darkest / (255 - darkest)
        )
    return np.asarray(even, np.uint8)


def find_ink(gray: Pixels) -> Pixels:
    otsu, _ = cv2.threshold(gray[::2, ::2], 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    level = float(np.clip(otsu, *_THRESHOLD_RANGE))
    return np.asarray(cv2.threshold(gray, level, 255, cv2.THRESH_BINARY_INV)[1], np.uint8)


def without_borders(gray: Pixels, blots: Blots, size: float) -> Pixels:
    """Whitens the black edges that a scanner leaves around the paper."""
    height, width = gray.shape
    right, bottom = blots.left + blots.width, blots.top + blots.height
    near = max(3, size)
    at_edge = (
        (np.minimum(blots.left, blots.top) < near)
        | (right > width - near)
        | (bottom > height - near)
    )
    long = (blots.width > width / 5) | (blots.height > height / 5)
    if not (at_edge & long).any() or min(width, height) < 25 * size:
        return gray
    cleaned = gray.copy()
    reach_x, reach_y = int(_BORDER_REACH * width), int(_BORDER_REACH * height)
    for index in np.flatnonzero(at_edge & long):
        border = (blots.labels == index + 1).astype(np.uint8)
        inner = np.count_nonzero(border[reach_y:-reach_y, reach_x:-reach_x])
        banner = blots.width[index] > 0.9 * width and 4 * size < blots.height[index] < height / 3
        if inner < 0.15 * blots.area[index] and not (banner and _holds_letters(border, size)):
            cleaned[cv2.dilate(border, np.ones((5, 5), np.uint8)) > 0] = 255
        elif blots.width[index] > 0.9 * width and blots.height[index] > 0.9 * height:
            # A dark picture has run into the border. Only the rows and columns of solid black go.
            cleaned[border.mean(axis=1) > _SOLID] = 255
            cleaned[:, border.mean(axis=0) > _SOLID] = 255
    return cleaned


def is_sideways(blots: Blots, size: float) -> bool:
    """Letters stand closer along a line than across lines, so they merge sooner that way."""
    longer = np.maximum(blots.width, blots.height)
    shrink = min(1.0, _SKETCH_LETTER / size)
    small = blots.sketch((longer >= 0.6 * size) & (longer <= 3 * size), shrink)
    reach = max(2, round(0.45 * size * shrink))
    across, down = (
        cv2.connectedComponents(cv2.dilate(small, np.ones(shape, np.uint8)))[0]
        for shape in ((1, reach), (reach, 1))
    )
    return down < 0.8 * across


def looks_upside_down(gray: Pixels, size: float) -> bool:
    """Latin letters line up at their feet better than at their heads. A hint only."""
    blots = Blots.of(find_ink(gray[::2, ::2]))
    letters = blots.letters(size / 2)
    strip = (blots.left[letters] // (8 * size)).astype(int) * gray.shape[0]
    heads = strip + blots.top[letters]
    aligned = [
        np.square(np.convolve(np.bincount(edge, minlength=1), (1, 1))).sum()
        for edge in (heads, heads + blots.height[letters])
    ]
    return bool(aligned[0] > aligned[1])


def skew_degrees(blots: Blots, size: float, *, sideways: bool) -> float:
    """The clockwise tilt at which the letters' centres pile up into the sharpest lines."""
    longer = np.maximum(blots.width, blots.height)
    chosen = (longer >= 0.7 * size) & (longer <= 1.7 * size)
    if np.count_nonzero(chosen) < _FEWEST_LETTERS_FOR_SKEW:
        return 0.0
    x = (blots.left + blots.width / 2)[chosen]
    y = (blots.top + blots.height * (0.5 if sideways else 1))[chosen]
    if sideways:
        x, y = y, -x

    def sharpness(degrees: float) -> float:
        angle = np.radians(degrees)
        rows = (y * np.cos(angle) - x * np.sin(angle)) / (size / 6)
        counts = np.bincount((rows - rows.min()).astype(int)).astype(float)
        return float(np.square(np.convolve(counts, (1, 2, 1))).sum())

    coarse = max(np.arange(-_MAX_SKEW_DEGREES, _MAX_SKEW_DEGREES + 0.1, 0.25), key=sharpness)
    best = float(max(np.arange(coarse - 0.3, coarse + 0.3, 0.03), key=sharpness))
    # A steep tilt must be clearly better than none, or the lines of a drawing would set it.
    needed = 1.02 if abs(best) < 2 else 1.2
    return best if sharpness(best) > needed * sharpness(0) else 0.0


def erased(gray: Pixels, words: list[Word], scale: float) -> Pixels:
    if not words:
        return gray
    gray = gray.copy()
    for word in words:
        crop(gray, word.box.grown(0.12 * word.size).scaled(scale))[:] = 255
    return gray


def crop(pixels: NDArray[Number], box: Box) -> NDArray[Number]:
    """A view, so that writing to it writes to `pixels`."""
    left, top, right, bottom = (max(0, round(side)) for side in box)
    return pixels[top:bottom, left:right]


def _is_light_on_dark(gray: Pixels) -> bool:
    height, width = gray.shape
    middle = gray[height // 5 : height - height // 5 : 3, width // 5 : width - width // 5 : 3]
    low, median, high = np.percentile(middle, (2, 50, 99))
    return bool(
        median < 110 and high - median > 4 * (median - low) + 40 and (middle < 110).mean() > 0.75
    )


def _holds_letters(band: Pixels, size: float) -> bool:
    holes = Blots.of(1 - band)
    return bool(np.count_nonzero(holes.letters(size)) >= 5)
