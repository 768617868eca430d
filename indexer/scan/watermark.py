"""Takes a grey watermark out from under a scan's text."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.scan.ink import ConnectedComponents, crop

if TYPE_CHECKING:
    from indexer.model.page import Pixels

_LETTER_PIXELS = 10  # on the copy that is searched
_TEXT_STROKE = 5  # pixels there; closing by this leaves only thicker strokes
_GREY = (85, 225)  # darker is ink, and lighter does OCR no harm
# In heights of the text's letters.
_SMALLEST_LETTER = 3
_THICKEST_STROKE = 5
_EVEN = 14  # grey levels from their median, for half its pixels; a photograph varies more
_MOST_FILLED = 0.75  # of its box; shading fills all
_DARKER_TEXT = 50  # grey levels
# Text covers this share of at least two of its letters. None runs over a grey headline.
_CROSSED = 0.025
_FEWEST_CROSSED = 2


def without_watermark(gray: Pixels, letter: float) -> Pixels:
    step = max(1, round(letter / _LETTER_PIXELS))
    small, size = np.ascontiguousarray(gray[::step, ::step]), letter / step
    ground = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((_TEXT_STROKE,) * 2, np.uint8))
    grey = np.asarray((ground > _GREY[0]) & (ground < _GREY[1]), np.uint8)
    if np.count_nonzero(grey) < (_SMALLEST_LETTER * size) ** 2:
        return gray
    patches = ConnectedComponents.of(grey)
    likely = np.maximum(patches.width, patches.height) > _SMALLEST_LETTER * size
    likely &= patches.area < _MOST_FILLED * patches.width * patches.height
    strokes: list[tuple[Box, float, float]] = []  # each with its grey, and the share under text
    for index, box in zip(np.flatnonzero(likely), patches.boxes(likely), strict=True):
        own = crop(patches.labels, box) == index + 1
        levels = crop(ground, box)[own]
        level = float(np.median(levels))
        depth = cv2.distanceTransform(np.pad(own, 1).astype(np.uint8), cv2.DIST_L2, 3).max()
        if np.median(abs(levels - level)) < _EVEN and 2 * depth < _THICKEST_STROKE * size:
            crossed = np.mean(crop(small, box)[own] < level - _DARKER_TEXT)
            strokes.append((box, level, float(crossed)))
    under_text = [level for _, level, crossed in strokes if crossed > _CROSSED]
    if len(under_text) < _FEWEST_CROSSED:
        return gray
    # Whitening all that is as light as the mark also takes its thin strokes and its fringe.
    mark = float(np.median(under_text))
    table = (np.arange(256) * 255 / (mark - _EVEN)).clip(0, 255).astype(np.uint8)
    cleaned = gray.copy()
    for box, level, _ in strokes:
        if abs(level - mark) < _EVEN:
            window = box.grown(size).scaled(step)
            crop(cleaned, window)[:] = table[crop(gray, window)]
    return cleaned
