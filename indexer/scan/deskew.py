"""Brings a scan to the state that OCR and layout expect: white, level, and of a known scale."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Box, Frame, Matrix
from indexer.scan import ink
from indexer.scan.background import whiten_background, without_borders
from indexer.scan.ink import ConnectedComponents
from indexer.scan.watermark import without_watermark

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Tesseract reads best, and no slower, with letters about this many pixels tall.
BEST_LETTER_PIXELS = 21
_GOOD_LETTER_PIXELS = (17, 30)
_MAX_ENLARGEMENT = 3.5
# Shrinking further would ruin the small print on a page that is mostly large text.
_MIN_ZOOM = 0.4
_MAX_WORKING_PIXELS = 36_000_000
# The letters of 6- to 20-point type. Outside this the stated resolution is false, or the page is
# a poster, and we measure as if the type were 10 points.
_PLAUSIBLE_LETTER_POINTS = (3.0, 10.0)
_USUAL_LETTER_POINTS = 5.0
# A tilt below this moves a line's end by less than a pixel or two.
_MIN_SKEW_DEGREES = 0.12


@dataclass(frozen=True, slots=True)
class DeskewedScan:
    """A scan with its lines level, though perhaps upside down."""

    gray: Pixels
    scale: float  # pixels a point
    letter: float  # pixels
    frame: Frame
    is_enlarged: bool = False

    @property
    def size(self) -> tuple[float, float]:
        return self.gray.shape[1] / self.scale, self.gray.shape[0] / self.scale

    def turned(self, turns: int) -> DeskewedScan:
        gray = np.ascontiguousarray(np.rot90(self.gray, turns))
        frame = self.frame.after(Matrix.quarter_turns(turns, *self.size))
        return replace(self, gray=gray, frame=frame)


def deskew(gray: Pixels, shown: Frame, *, turns: int | None = None) -> DeskewedScan:
    """`gray` is the whole page as shown. `turns` is the direction of its text, where known."""
    gray = whiten_background(gray)
    height, width = gray.shape
    scale = width / shown.shown_width
    components = ConnectedComponents.of(ink.find_ink(gray))
    letter = components.letter_size() or _USUAL_LETTER_POINTS * scale
    gray = without_watermark(without_borders(gray, components, letter), letter)
    if turns is None:
        turns = int(ink.is_sideways(components, letter))
    skew = ink.skew_degrees(components, letter, sideways=turns % 2 == 1)

    zoom = _zoom(letter, width * height)
    size = (max(1, round(width * zoom)), max(1, round(height * zoom)))
    if size != (width, height):
        method = cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
        gray = np.asarray(cv2.resize(gray, size, interpolation=method), np.uint8)
    gray, levelling = _levelled(gray, skew)

    low, high = _PLAUSIBLE_LETTER_POINTS
    if not low <= letter / scale <= high:
        scale = letter / _USUAL_LETTER_POINTS
    scale *= zoom
    to_fractions = (
        Matrix(scale, 0, 0, scale)
        .then(levelling.inverse())
        .then(Matrix(1 / size[0], 0, 0, 1 / size[1]))
    )
    frame = replace(shown, to_fractions=to_fractions)
    return DeskewedScan(gray, scale, letter * zoom, frame, zoom > 1).turned(turns)


def bounded_scale(scale: float, area: float) -> float:
    """`scale`, or the largest at which `area` still fits the memory that a page may take."""
    return min(scale, math.sqrt(_MAX_WORKING_PIXELS / max(area, 1)))


def _zoom(letter: float, pixels: int) -> float:
    low, high = _GOOD_LETTER_PIXELS
    zoom = 1.0 if low <= letter <= high else BEST_LETTER_PIXELS / letter
    return max(bounded_scale(min(zoom, _MAX_ENLARGEMENT), pixels), _MIN_ZOOM)


def _levelled(gray: Pixels, degrees: float) -> tuple[Pixels, Matrix]:
    if abs(degrees) < _MIN_SKEW_DEGREES:
        return gray, Matrix()
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turned = Matrix(cos, -sin, sin, cos).box(Box(0, 0, gray.shape[1], gray.shape[0]))
    m = Matrix(cos, -sin, sin, cos, -turned.left, -turned.top)
    level = cv2.warpAffine(
        gray,
        np.array([[m.a, m.c, m.e], [m.b, m.d, m.f]]),
        (math.ceil(turned.width), math.ceil(turned.height)),
        flags=cv2.INTER_LINEAR,
        borderValue=(255,),
    )
    return np.asarray(level, np.uint8), m
