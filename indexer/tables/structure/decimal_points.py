"""Puts back the decimal points that OCR passed over, where the ink shows them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from indexer.model.geometry import Box
from indexer.model.page import Word
from indexer.tables.common.text_grid import TextGrid
from indexer.text.numbers import is_number

# Sizes are in ems.
LOWEST_DIGIT = 0.4
LARGEST_POINT = 0.26
ON_BASELINE = 0.09  # a comma hangs lower, and a minus stands higher
POINT_REACH = 0.4  # from a leading point to its digit
LEADER_PITCH = 0.9  # a dot with another this near before it ends a leader
THOUSANDS = 3  # a dot before this many digits may be a worn comma

# OCR may also take a leading point for a minus.
_WITHOUT_POINT = re.compile(r"([$€£(+]*)([-~]?)(\d+)(\)?%?)")
_DECIMALS = re.compile(r"\.(\d+)\)?%?$")


def restored_points(
    words: Sequence[Word], components: Sequence[Box], grid: TextGrid
) -> dict[Word, Word]:
    """The words that lack a point, each with its repair.

    A speck is believed only if it gives a number the decimals that most in its column have.
    """
    repairs: dict[Word, Word] = {}
    for col in grid.numeric:
        column = grid.columns[col]
        inside = [w for w in words if column.left - grid.em < w.box.center_x < column.right]
        texts = {word: _with_point(word, components, grid.em) or word.text for word in inside}
        places = {
            w: len(match[1]) for w, text in texts.items() if (match := _DECIMALS.search(text))
        }
        counts, numbers = Counter(places.values()), sum(is_number(w.text) for w in inside)
        for word, decimals in places.items():
            if texts[word] != word.text and counts[decimals] > max(1, numbers / 2):
                repairs[word] = replace(word, text=texts[word])
    return repairs


def _with_point(word: Word, components: Sequence[Box], em: float) -> str | None:
    match = _WITHOUT_POINT.fullmatch(word.text)
    if not match:
        return None
    before, minus, digits, after = match.groups()
    level = [c for c in components if word.box.top < c.center_y < word.box.bottom]
    glyphs = sorted(
        c for c in level if c.height >= LOWEST_DIGIT * em and word.box.holds_center_of(c)
    )
    if len(glyphs) < len(before + digits) or (
        len(glyphs) != len(before + digits + after) and "%" not in after  # which is in pieces
    ):
        return None
    figures = glyphs[len(before) : len(before + digits)]
    baseline = min(figure.bottom for figure in figures)
    dots = [
        c.center_x
        for c in level
        if max(c.width, c.height) <= LARGEST_POINT * em
        and abs(c.bottom - baseline) < ON_BASELINE * em
    ]
    points = [x for x in dots if figures[0].left - POINT_REACH * em < x < figures[-1].left]
    points = [x for x in points if not any(f.left < x < f.right for f in figures)]  # a loose serif
    if len(points) != 1 or any(0 < points[0] - x < LEADER_PITCH * em for x in dots):
        return None
    whole = sum(figure.center_x < points[0] for figure in figures)
    if whole and len(digits) - whole == THOUSANDS:
        return None
    if not whole and word.box.left > points[0] - POINT_REACH * em / 2:
        minus = ""
    return f"{before}{minus}{digits[:whole]}.{digits[whole:]}{after}"
