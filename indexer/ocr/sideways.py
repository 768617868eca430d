"""Reads the few words that run up or down a scan: the title of an axis, a stamped number."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from indexer.model.geometry import Box, Matrix
from indexer.model.page import Word
from indexer.ocr.language_choice import mean_confidence
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.ocr.words import page_words
from indexer.scan.deskew import DeskewedScan
from indexer.scan.ink import ConnectedComponents, crop

if TYPE_CHECKING:
    from indexer.model.page import Pixels

_FEWEST_LETTERS = 4
_LYING = 0.6  # of its letters are wider than tall; not so a column of digits
_WIDEST_PITCH = 1.6  # letter heights from one to the next; a column's lines are further apart
_MOST_LINES = 8
_CONFIDENCE = 0.7
_SURE = 0.85  # the other way round need not be tried
_MARGIN_PIXELS = 12


def read_sideways(
    tesseract: Tesseract, lang: str, scan: DeskewedScan, components: ConnectedComponents
) -> list[Word]:
    """`components` are those of the scan's ink that no sure word accounts for."""
    words = []
    for box in _upright_strips(components, scan.letter):
        strip = np.pad(crop(scan.gray, box), _MARGIN_PIXELS, constant_values=255)
        best: tuple[float, list[Word]] = (_CONFIDENCE, [])
        for turns in (3, 1):  # axis titles run upwards
            best = max(best, _read(tesseract, lang, strip, turns), key=lambda each: each[0])
            if best[0] >= _SURE:
                break
        left, top = (max(0, side) - _MARGIN_PIXELS for side in box[:2])
        words += [
            replace(w, box=w.box.moved(left, top).scaled(1 / scan.scale), size=w.size / scan.scale)
            for w in best[1]
        ]
    return words


def with_sideways(words: list[Word], sideways: list[Word]) -> list[Word]:
    """Less the fragments that were read of the same ink as if it were upright."""
    boxes = [word.box.grown(0.3 * word.size) for word in sideways]
    return [w for w in words if not any(box.holds_center_of(w.box) for box in boxes)] + sideways


def _read(tesseract: Tesseract, lang: str, strip: Pixels, turns: int) -> tuple[float, list[Word]]:
    lines = tesseract.read(np.ascontiguousarray(np.rot90(strip, turns)), lang, Segmentation.LINE)
    read = [word for line in lines for word in line]
    if len({sign for word in read for sign in word.text if sign.isalnum()}) < _FEWEST_LETTERS - 1:
        return 0.0, []
    back = Matrix.quarter_turns(turns, strip.shape[1], strip.shape[0]).inverse()
    words = [replace(w, box=back.box(w.box), turns=turns) for w in page_words(lines, 1)]
    return mean_confidence(read), words


def _upright_strips(components: ConnectedComponents, letter: float) -> list[Box]:
    c = components
    turned = ConnectedComponents(c.labels.T, c.top, c.left, c.height, c.width, c.area)
    letters = turned.letters(letter)
    if np.count_nonzero(letters & (c.width > c.height)) < _FEWEST_LETTERS - 1:
        return []
    x, y = c.left + c.width / 2, c.top + c.height / 2
    strips = []
    for top, left, bottom, right in turned.lines(letter, shortest=2.5):
        inside = letters & (x > left) & (x < right) & (y > top) & (y < bottom)
        count = np.count_nonzero(inside)
        if count < _FEWEST_LETTERS or bottom - top > _WIDEST_PITCH * count * (right - left):
            continue
        if np.mean(c.width[inside] >= c.height[inside]) >= _LYING:
            strips.append(Box(left, top, right, bottom).grown(0.3 * letter))
    return sorted(strips, key=lambda box: -box.height)[:_MOST_LINES]
