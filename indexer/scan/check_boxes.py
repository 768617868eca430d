"""Finds the check boxes of a scanned form, which OCR would read as O, [J or noise."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from indexer.model.geometry import Box
from indexer.model.page import Word
from indexer.scan.ink import ConnectedComponents, crop
from indexer.text.bullets import TICKED, UNTICKED

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# In heights of the usual letter. A tick may overshoot its box.
_SIDES = (1.1, 3.2)
_LARGEST_WITH_TICK = 4.5
_MAX_ASPECT = 1.35
_STRAIGHT = 0.9  # of a side is ink
_CORNER = 0.08  # of a side: each corner has ink this near, which the squarest O has not
_THICKEST_SIDE = 0.22  # of the box; a bold letter's strokes are thicker
_TICK_INK = (0.08, 0.75)  # of the inside: less is dust, and more a square bullet
_WIDEST_CAPITAL = 1.7  # letter heights; a square O may be as wide
_TALL = 0.85  # of the box: ink as tall beside it is the next letter of a heading
_TEXT_REACH = 4  # of the box
_CLEARANCE = 0.25  # of the box, on either side; a letter has its neighbours closer


def find_check_boxes(
    ink: Pixels, components: ConnectedComponents, letter: float, scale: float
) -> list[Word]:
    shorter = np.minimum(components.width, components.height)
    longer = np.maximum(components.width, components.height)
    likely = (shorter >= _SIDES[0] * letter) & (longer <= _LARGEST_WITH_TICK * letter)
    words = []
    for index, around in zip(np.flatnonzero(likely), components.boxes(likely), strict=True):
        square = _square(crop(components.labels, around) == index + 1, letter)
        if square is None or not _stands_clear(ink, around, letter):
            continue
        square = square.moved(around.left, around.top)
        inked = np.mean(crop(ink, square.grown(-_THICKEST_SIDE * square.height)) > 0)
        if inked < _TICK_INK[1]:
            text = TICKED if inked > _TICK_INK[0] else UNTICKED
            words.append(Word(text, around.scaled(1 / scale), square.height / scale, confidence=1))
    return words


def without_lone_boxes(words: list[Word]) -> list[Word]:
    """A square with no text beside it is part of a drawing."""
    boxes = [word for word in words if word.text in (TICKED, UNTICKED) and word.confidence]
    texts = [word.box for word in words if sum(map(str.isalnum, word.text)) > 1] if boxes else []
    lone = {
        box
        for box in boxes
        if not any(
            text.overlap_y(box.box) > 0 and text.overlap_x(box.box) > -_TEXT_REACH * box.size
            for text in texts
        )
    }
    return [word for word in words if word not in lone]


def _square(mask: np.ndarray, letter: float) -> Box | None:
    """The four straight, thin sides in a patch of ink, if it has them."""
    steady_rows, steady_cols = mask.copy(), mask.copy()  # a side wanders by a pixel
    steady_rows[1:] |= mask[:-1]
    steady_cols[:, 1:] |= mask[:, :-1]
    across, down = steady_rows.sum(axis=1), steady_cols.sum(axis=0)
    rows, cols = (np.flatnonzero(each >= 0.8 * each.max()) for each in (across, down))
    box = Box(*map(float, (cols[0], rows[0], cols[-1] + 1, rows[-1] + 1)))
    shorter, longer = sorted((box.width, box.height))
    if shorter < _SIDES[0] * letter or longer > min(_SIDES[1] * letter, _MAX_ASPECT * shorter):
        return None
    if len(rows) > 2 * _THICKEST_SIDE * box.height or len(cols) > 2 * _THICKEST_SIDE * box.width:
        return None
    inside, rim = crop(mask, box), max(2, round(0.12 * shorter))
    sides = (inside[:rim], inside[-rim:], inside.T[:rim], inside.T[-rim:])
    # In an O, the longest rows and columns make a square too, but it bulges on every side.
    beyond = (box.left, box.top, mask.shape[1] - box.right, mask.shape[0] - box.bottom)
    if min(beyond) > 0:
        return None
    tip = max(2, round(_CORNER * shorter))
    if not all(
        side[:tip, :tip].any()
        for side in (inside, inside[::-1], inside[:, ::-1], inside[::-1, ::-1])
    ):
        return None
    return box if all(side.any(axis=0).mean() >= _STRAIGHT for side in sides) else None


def _stands_clear(ink: Pixels, box: Box, letter: float) -> bool:
    reach = _CLEARANCE * box.height
    before = box._replace(left=box.left - reach, right=box.left)
    after = box._replace(left=box.right, right=box.right + reach)
    clear = [np.count_nonzero(crop(ink, side)) < 0.2 * box.height for side in (before, after)]
    if any(
        (crop(ink, side) > 0).any(axis=1).mean() > _TALL
        for side in (before, after)
        if crop(ink, side).size
    ):
        return False
    return any(clear) if box.width > _WIDEST_CAPITAL * letter else all(clear)
