"""Measures the ink of a scan before any OCR: its letters, their size, direction and skew."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import cv2
import numpy as np

from indexer.model.geometry import Box

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from indexer.model.page import Pixels, Word

Number = TypeVar("Number", bound=np.generic)

cv2.setNumThreads(1)  # pages are shared among processes already

# Otsu's threshold is meaningless on a blank page, and too dark on one with a black photograph.
_THRESHOLD_RANGE = (130, 205)
_USUAL_SKEW = 8  # degrees
_FEWEST_LETTERS_FOR_SKEW = 25
_MASK_LETTER = 10  # pixels, on the small copies where lines are traced


@dataclass(frozen=True, slots=True)
class ConnectedComponents:
    """Connected components, as parallel arrays."""

    labels: NDArray[np.uint16 | np.int32]
    left: NDArray[np.int32]
    top: NDArray[np.int32]
    width: NDArray[np.int32]
    height: NDArray[np.int32]
    area: NDArray[np.int32]

    @staticmethod
    def of(ink: Pixels) -> ConnectedComponents:
        # A blank row costs as much as any, so only those next to ink are kept, to part the rest.
        inked = ink.max(axis=1, initial=0) > 0
        rows = np.flatnonzero(inked | np.append(True, inked[:-1]))
        try:  # three times as fast
            _, found, stats, _ = cv2.connectedComponentsWithStats(ink[rows], ltype=cv2.CV_16U)
        except cv2.error:  # too many for 16 bits, as in a halftone
            _, found, stats, _ = cv2.connectedComponentsWithStats(ink[rows])
        labels: NDArray[Any] = np.zeros(ink.shape, found.dtype)
        labels[rows] = found
        left, top, *sizes = np.asarray(stats, np.int32)[1:].T
        return ConnectedComponents(labels, left, rows[top].astype(np.int32), *sizes)

    def mask(self, chosen: NDArray[np.bool_]) -> Pixels:
        """1 on their pixels."""
        return np.append(False, chosen)[self.labels].view(np.uint8)

    def box_mask(self, chosen: NDArray[np.bool_], scale: float) -> Pixels:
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

    def lines(self, size: float, *, shortest: float, gap: float = 1.6) -> list[Box]:
        """Boxes of rows of letters. `shortest` and the widest `gap` are in letter sizes."""
        scale = min(1.0, _MASK_LETTER / size)
        size_there = size * scale
        space = np.ones((1, int(gap * size_there) | 1), np.uint8)
        joined = cv2.morphologyEx(self.box_mask(self.letters(size), scale), cv2.MORPH_CLOSE, space)
        rows = ConnectedComponents.of(np.asarray(joined, np.uint8))
        fitting = (rows.height >= 0.6 * size_there) & (rows.height <= 3.2 * size_there)
        boxes = rows.boxes(fitting & (rows.width >= shortest * size_there))
        return [box.scaled(1 / scale) for box in boxes]


def find_ink(gray: Pixels) -> Pixels:
    otsu, _ = cv2.threshold(gray[::2, ::2], 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    level = float(np.clip(otsu, *_THRESHOLD_RANGE))
    return np.asarray(cv2.threshold(gray, level, 255, cv2.THRESH_BINARY_INV)[1], np.uint8)


def is_sideways(components: ConnectedComponents, size: float) -> bool:
    """Letters stand closer along a line than across lines, so they merge sooner that way."""
    longer = np.maximum(components.width, components.height)
    shrink = min(1.0, _MASK_LETTER / size)
    small = components.box_mask((longer >= 0.6 * size) & (longer <= 3 * size), shrink)
    reach = max(2, round(0.45 * size * shrink))
    across, down = (
        cv2.connectedComponents(cv2.dilate(small, np.ones(shape, np.uint8)))[0]
        for shape in ((1, reach), (reach, 1))
    )
    return down < 0.8 * across


def looks_upside_down(gray: Pixels, size: float) -> bool:
    """Latin letters line up at their feet better than at their heads. A hint only."""
    components = ConnectedComponents.of(find_ink(gray[::2, ::2]))
    letters = components.letters(size / 2)
    strip = (components.left[letters] // (8 * size)).astype(int) * gray.shape[0]
    heads = strip + components.top[letters]
    aligned = [
        np.square(np.convolve(np.bincount(edge, minlength=1), (1, 1))).sum()
        for edge in (heads, heads + components.height[letters])
    ]
    return bool(aligned[0] > aligned[1])


def skew_degrees(components: ConnectedComponents, size: float, *, sideways: bool) -> float:
    """The clockwise tilt at which the letters' centres pile up into the sharpest lines."""
    longer = np.maximum(components.width, components.height)
    chosen = (longer >= 0.7 * size) & (longer <= 1.7 * size)
    if np.count_nonzero(chosen) < _FEWEST_LETTERS_FOR_SKEW:
        return 0.0
    x = (components.left + components.width / 2)[chosen]
    y = (components.top + components.height * (0.5 if sideways else 1))[chosen]
    if sideways:
        x, y = y, -x

    def sharpness(degrees: float) -> float:
        angle = np.radians(degrees)
        rows = (y * np.cos(angle) - x * np.sin(angle)) / (size / 6)
        counts = np.bincount((rows - rows.min()).astype(int)).astype(float)
        return float(np.square(np.convolve(counts, (1, 2, 1))).sum())

    # Steep tilts are rare, and show in a short line, so they are sought in longer steps.
    angles = [*np.arange(-_USUAL_SKEW, _USUAL_SKEW, 0.25), *np.arange(-45, 45, 0.6)]
    coarse = max(angles, key=sharpness)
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
    left, top, right, bottom = [round(side) if side > 0 else 0 for side in box]
    return pixels[top:bottom, left:right]
