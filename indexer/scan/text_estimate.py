"""Estimates how much text a picture holds, without OCR."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.scan import ink as scan_ink
from indexer.scan.background import whiten_background
from indexer.scan.ink import ConnectedComponents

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
    components = ConnectedComponents.of(scan_ink.find_ink(whiten_background(gray)))
    size = components.letter_size()
    if size is None:
        return TextEstimate(0, 0.0)
    letters = components.letters(size)
    middle_x, middle_y = (
        components.left + components.width / 2,
        components.top + components.height / 2,
    )
    bottom = components.top + components.height
    in_lines = np.zeros_like(letters)
    for line in components.lines(size, shortest=4):
        inside = letters & (middle_x > line.left) & (middle_x < line.right)
        inside &= (middle_y > line.top) & (middle_y < line.bottom)
        feet = bottom[inside]
        # Letters stand on a baseline; the grain of a photograph does not.
        if len(feet) >= 3 and np.mean(abs(feet - np.median(feet)) <= 0.15 * size + 0.5) > 0.6:
            in_lines |= inside
    ruling = components.area < 0.12 * components.width * components.height
    ruling |= np.minimum(components.width, components.height) < 0.4 * size
    ink = components.area[in_lines].sum() + components.area[~in_lines & ~ruling].sum()
    share = float(components.area[in_lines].sum() / max(ink, 1))
    return TextEstimate(int(in_lines.sum()), share, size)
