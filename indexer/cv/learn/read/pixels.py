"""What only a picture of the page tells: how heavy a word is, a scan's colours, an icon's shape."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.cv.learn.read.graphics import hex_color
from indexer.cv.model import Mark, PathCommand, rectangle
from indexer.model.geometry import Box

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

    Colors = NDArray[np.float32]

_FAINTEST = 25  # the least distance between two colours that is not noise
_SMALLEST_BAND = 0.02  # of the page
_BAND_POINTS = 14  # thicker than any letter's stroke


class PageImage:
    def __init__(self, image: Image, scale: float) -> None:
        self._all, self._scale = np.asarray(image.convert("RGB")), scale

    def ink(self, box: Box) -> tuple[str, float]:
        """The colour of the letters in the box, and the thickness of their strokes in points."""
        left, top, right, bottom = (max(0, round(side)) for side in box.scaled(self._scale))
        part = self._all[top:bottom, left:right].astype(np.float32)
        if min(part.shape[:2]) < 3:
            return "#000000", 0.0
        cover, color = _cover(part)
        down, across = np.gradient(cover)
        outline = float(np.hypot(down, across).sum())
        return color, 2 * float(cover.sum()) / outline / self._scale if outline else 0.0

    def bands(self) -> list[Mark]:
        """The large upright patches of one colour on a scan."""
        small = cv2.resize(self._all, None, fx=1 / self._scale, fy=1 / self._scale)
        smooth = cv2.medianBlur(small, _BAND_POINTS + 1).astype(np.float32)
        paper = np.percentile(smooth.reshape(-1, 3), 80, axis=0)
        left = np.abs(smooth - paper).max(axis=2) > _FAINTEST / 2
        bands = []
        for _ in range(4):
            if left.mean() < _SMALLEST_BAND:
                break
            shades, counts = np.unique(smooth[left][::7] // 16, axis=0, return_counts=True)
            alike = left & (np.abs(smooth - 16 * shades[counts.argmax()] - 8).max(axis=2) < 20)
            left &= ~alike
            color = hex_color(*np.median(smooth[alike], axis=0))
            stats = cv2.connectedComponentsWithStats(alike.astype(np.uint8))[2][1:].tolist()
            for x, y, width, height, area in stats:
                if area > max(_SMALLEST_BAND * left.size, 0.7 * width * height):
                    bands.append(Mark(rectangle(Box(x, y, x + width, y + height)), fill=color))
        return bands


def trace(image: Image, box: Box, color: str) -> Mark | None:
    """The outline of what has this colour, in a picture of the box."""
    part = np.asarray(image.convert("RGB")).astype(np.float32)
    distance = np.linalg.norm(part - list(bytes.fromhex(color[1:])), axis=2)
    shape = (distance < max(distance.max(), _FAINTEST) / 2).astype(np.uint8)
    across, down = box.width / shape.shape[1], box.height / shape.shape[0]
    path: list[PathCommand] = []
    for contour in cv2.findContours(shape, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        corners = cv2.approxPolyDP(contour, 1.0, True).reshape(-1, 2).tolist()
        points = [(box.left + (x + 0.5) * across, box.top + (y + 0.5) * down) for x, y in corners]
        if len(points) > 2:
            path += [("M", (points[0],)), *(("L", (point,)) for point in points[1:]), ("Z", ())]
    return Mark(tuple(path), fill=color, even_odd=True) if path else None


def _cover(part: Colors) -> tuple[Colors, str]:
    """How much of each pixel is ink, and the ink's colour."""
    background = np.median(np.concatenate([part[0], part[-1]]), axis=0)
    distance = np.linalg.norm(part - background, axis=2)
    full = max(float(np.percentile(distance, 98)), 1.0)
    core = part[distance >= 0.85 * full]
    color = hex_color(*np.median(core, axis=0)) if len(core) else "#000000"
    return np.clip((distance / full - 0.1) / 0.8, 0, 1), color
