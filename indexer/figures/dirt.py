"""Tells the dirt on a scan from a picture: a scanner's black edge, a blot, a photocopier's grain.

A picture has outlines in all directions. Dirt has none, or only the straight ones of a sheet.
"""

from __future__ import annotations

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.model.geometry import Box
from indexer.model.page import Page, Scan
from indexer.scan.ink import ConnectedComponents, crop

_RESOLUTION = 1.5  # pixels a point, in which the sizes below are
# Blurred by this much, grain is an even grey, and an outline is still this steep.
_BLUR, _STEEP = 3, 0.045
# Of the area. Pictures as dark as dirt have 0.03 and more; a blot has next to none.
_FEW_OUTLINES, _NO_OUTLINES = 0.02, 0.003
# Ink is solid where a square of this side fits in it.
_SOLID_SIDE = 9
_MOSTLY = 0.6
# In a grey scan a dark photograph is solid ink too, but its shades lie further apart than this.
_ONE_TONE = 30
# Of the page: a scanner's black starts within this of the edge.
_EDGE = 0.07
# Grain has this many specks of up to this area on each pixel, and darkens the paper by this much.
_SPECKS, _SPECK_AREA, _GRAIN_INK = 0.003, 6, 0.1
# Print shows through grain, and not through a pale halftone.
_WORDS_IN_GRAIN = 10


def is_dirt(box: Box, scan: Scan, page: Page) -> bool:
    shrink, whole = _RESOLUTION / scan.scale, crop(scan.ink, box.scaled(scan.scale))
    if min(whole.shape) * shrink < _SOLID_SIDE:
        return False
    ink = cv2.resize(whole, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
    shade = ink.astype(np.float32) / 255
    if (outlines := _oblique_outlines(shade)) > _FEW_OUTLINES:
        return False
    at_the_edge = box.share_inside(page.box.grown(-_EDGE * min(page.width, page.height))) < 0.999
    black = (cv2.blur(shade, (5, 5)) > 0.85).view(np.uint8)  # in spite of pinholes
    solid = cv2.morphologyEx(black, cv2.MORPH_OPEN, np.ones((_SOLID_SIDE,) * 2, np.uint8))
    is_edge = at_the_edge and solid.sum() > _MOSTLY * shade.sum()
    if is_edge or (shade.mean() > _MOSTLY and outlines < _NO_OUTLINES):
        tones = crop(scan.gray, box.scaled(scan.scale))[whole > 0]
        return bool(np.ptp(np.percentile(tones, (25, 75))) < _ONE_TONE)
    specks = ConnectedComponents.of((shade > 0.25).view(np.uint8)).area <= _SPECK_AREA
    words = sum(box.holds_center_of(word.box) for word in page.words)
    is_grain = specks.sum() > _SPECKS * shade.size and shade.mean() > _GRAIN_INK
    return bool(is_grain and (at_the_edge or words >= _WORDS_IN_GRAIN))


def _oblique_outlines(shade: NDArray[np.floating]) -> float:
    """The share of the area with an outline that is askew to the two main directions."""
    blurred = cv2.GaussianBlur(shade, (0, 0), _BLUR)
    slopes = (cv2.Sobel(blurred, -1, 1, 0) + 1j * cv2.Sobel(blurred, -1, 0, 1)) / 8
    # At four times their angles, directions that are square to one another coincide.
    directions = np.exp(4j * np.angle(slopes[abs(slopes) > _STEEP]))
    return float(np.count_nonzero((directions * directions.sum().conj()).real < 0) / shade.size)
