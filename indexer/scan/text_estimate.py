"""Estimates how much text a picture holds, without OCR."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.scan import ink as scan_ink
from indexer.scan.ink import Blots
from indexer.scan.paper import even_background

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# A picture is worth OCR when this much of its ink stands in lines of letters, or when it has this
# many letters in lines, as a flow chart or a screenshot has.
_TEXT_SHARE = 0.45
_FEWEST_LETTERS = 10
_MANY_LETTERS = 150
_MOST_LETTERS_IN_LABELS = 500  # more is a listing or a letter, shown as a figure


class TextEstimate(NamedTuple):
    letters: int  # that stand in lines
    share: float  # of the ink, rules aside
    size: float = 0.0  # of a letter, in pixels

    @property
    def is_text(self) -> bool:
        return self.letters >= _FEWEST_LETTERS and self.share >= _TEXT_SHARE

    @property
    def is_only_labels(self) -> bool:
        return self.letters <= _MOST_LETTERS_IN_LABELS

    @property
    def is_worth_reading(self) -> bool:
        return self.is_text or self.letters >= _MANY_LETTERS


def estimate_text(gray: Pixels) -> TextEstimate:
    if min(gray.shape) < 8:
        return TextEstimate(0, 0.0)
    blots = Blots.of(scan_ink.find_ink(even_background(gray)))
    size = blots.letter_size()
    if size is None:
        return TextEstimate(0, 0.0)
    letters = blots.letters(size)
    middle_x, middle_y = blots.left + blots.width / 2, blots.top + blots.height / 2
    bottom = blots.top + blots.height
    in_lines = np.zeros_like(letters)
    for line in blots.lines(size, shortest=4):
        inside = letters & (middle_x > line.left) & (middle_x < line.right)
        inside &= (middle_y > line.top) & (middle_y < line.bottom)
        feet = bottom[inside]
        # Letters stand on a baseline; the grain of a photograph does not.
        if len(feet) >= 3 and np.mean(abs(feet - np.median(feet)) <= 0.15 * size + 0.5) > 0.6:
            in_lines |= inside
    ruling = blots.area < 0.12 * blots.width * blots.height
    ruling |= np.minimum(blots.width, blots.height) < 0.4 * size
    ink = blots.area[in_lines].sum() + blots.area[~in_lines & ~ruling].sum()
    share = float(blots.area[in_lines].sum() / max(ink, 1))
    return TextEstimate(int(in_lines.sum()), share, size)
