"""The regions of a scan's ink that are neither text nor rules: the parts of figures."""

from __future__ import annotations

from statistics import median

import cv2
import numpy as np

from indexer.model.page import Page, Picture, Word
from indexer.scan.ink import ConnectedComponents, crop

# Patches are found at this many pixels a point.
_RESOLUTION = 1.5
# Lighter than ink, so that the pale parts of a photograph or a coloured curve count.
SCAN_PAPER = 205
# In ems of the page's text: strokes this close are one drawing, and one this small is a speck.
_JOINING_REACH = 0.5
_SMALLEST_SIDE = 1.6
_SMALLEST_LENGTH = 2.5
# What lies mostly within this share of the page from its edge is a border or a punch hole.
_EDGE = 0.07
_PHANTOM_CONFIDENCE = 0.6


def find_picture_regions(page: Page) -> list[Picture]:
    assert page.scan
    scan = page.scan
    em = median(word.size for word in page.words) if page.words else 10.0
    marks = cv2.threshold(scan.gray, SCAN_PAPER - 1, 255, cv2.THRESH_BINARY_INV)[1]
    for word in page.words:
        if reads_as_text(word, em):
            crop(marks, word.box.grown(0.15 * word.size).scaled(scan.scale))[:] = 0
    for rule in page.rules:
        crop(marks, rule.box.grown(1.0).scaled(scan.scale))[:] = 0
    shrink = _RESOLUTION / scan.scale
    if min(marks.shape) * shrink < 2:
        return []
    small = cv2.resize(marks, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
    reach = int(_JOINING_REACH * em * _RESOLUTION) | 1
    joined = cv2.morphologyEx(
        (small > 50).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8)
    )
    patches = ConnectedComponents.of(np.asarray(joined, np.uint8))
    wide = np.minimum(patches.width, patches.height) >= _SMALLEST_SIDE * em * _RESOLUTION
    long = np.maximum(patches.width, patches.height) >= _SMALLEST_LENGTH * em * _RESOLUTION
    inner = page.box.grown(-_EDGE * min(page.width, page.height)).scaled(_RESOLUTION)
    on_paper = np.bincount(crop(patches.labels, inner).ravel(), minlength=len(wide) + 1)[1:]
    kept = wide & long & (on_paper > 0.5 * patches.area)
    return [Picture(box.scaled(1 / _RESOLUTION)) for box in patches.boxes(kept)]


def without_false_words(page: Page) -> list[Word]:
    """The page's words, less those that OCR imagined in its pictures."""
    return [
        word
        for word in page.words
        if word.confidence is None
        or word.confidence > _PHANTOM_CONFIDENCE
        or sum(map(str.isalnum, word.text)) > 3
        or not any(word.box.share_inside(picture.box) > 0.9 for picture in page.pictures)
    ]


def reads_as_text(word: Word, em: float) -> bool:
    """OCR finds words in any engraving; the real ones are sure, or of the page's usual size."""
    if word.confidence is None:
        return True
    if abs(word.size - em) < 0.2 * em:
        return True
    return word.confidence > 0.6 and (len(word.text) > 2 or word.size < 2 * em)
