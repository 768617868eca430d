"""Repairs a page's letters before they are made into words: doubled letters and lost spaces."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from indexer.readers.pdf.glyph_packing import GlyphArrays

if TYPE_CHECKING:
    from numpy.typing import NDArray

# In ems: a shadow lies up to this far from its letter.
_SHADOW_REACH = 0.2
# On one baseline, a copy is nearer than this share of the letter's width; "ll" is no copy.
_BOLD_REACH = 0.4
# In points. Baselines nearer than this to each other are searched for copies together.
_NEAR_BASELINES = 3.0
# In ems. Letters with no space between them are one word up to this gap; beyond it, two cells.
_WIDEST_LETTER_GAP = 0.45


def without_overprint(
    letters: GlyphArrays, precedence: Callable[[], NDArray[np.intp]]
) -> tuple[GlyphArrays, NDArray[np.intp]]:
    """False bold and shadows print each letter again, a hair aside. Only one copy is kept.

    It is the one with the highest `precedence`. Also returns the places that the kept letters had.
    """
    kept = np.arange(len(letters.texts))
    one, other = _copies(letters, kept)
    if not len(one):
        return letters, kept
    order, styles = precedence(), letters.styles.copy()
    bold = {style: replace(style, bold=True) for style in set(styles)}
    while len(one):
        is_under = order[one] < order[other]
        for place in np.where(is_under, other, one).tolist():
            styles[place] = bold[letters.styles[place]]
        kept = np.setdiff1d(kept, np.where(is_under, one, other))
        one, other = _copies(letters, kept)
    # A space before a word's first copy is a space before the word.
    spaced = np.diff(np.cumsum(letters.spaced)[kept], prepend=0) > 0
    texts, codes, starts, ends, baselines, _, sizes, _ = letters
    places = (starts[kept], ends[kept], baselines[kept])
    texts = [texts[place] for place in kept]
    return GlyphArrays(texts, codes[kept], *places, styles[kept], sizes[kept], spaced), kept


def with_stated_spaces(letters: GlyphArrays, after_space: NDArray[np.bool_]) -> GlyphArrays:
    """Words part where the file draws a space, and not where its letters happen to stand apart.

    Qt, and so wkhtmltopdf, moves each letter to a whole pixel: a gap in a word may well be wider
    than the space after it.
    """
    gaps, sizes = letters.starts[1:] - letters.ends[:-1], letters.sizes[1:]
    joined = ~after_space[1:] & (letters.starts[1:] >= letters.starts[:-1])
    joined &= (gaps < _WIDEST_LETTER_GAP * sizes) & (sizes == letters.sizes[:-1]) & (sizes > 0)
    joined &= letters.baselines[1:] == letters.baselines[:-1]
    # Text in a style that draws no spaces may have been added by another program.
    stating = set(letters.styles[after_space])
    joined &= np.array([style in stating for style in letters.styles[1:]], bool)
    ends = letters.ends.copy()
    ends[:-1] = np.where(joined & (gaps > 0), letters.starts[1:], ends[:-1])
    spaced = (letters.spaced | after_space) & ~np.append(False, joined)
    return letters._replace(ends=ends, spaced=spaced)


def _copies(
    letters: GlyphArrays, among: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pairs of places at which the same letter stands twice."""
    codes, starts, baselines = letters.codes, letters.starts, letters.baselines
    levels = np.sort(baselines[np.diff(baselines, prepend=np.nan) != 0])
    rows = np.cumsum(np.diff(levels, prepend=levels[0]) > _NEAR_BASELINES)
    row = rows[np.searchsorted(levels, baselines[among])]
    # One key sorts three times as fast as three; no page is 100,000 points wide.
    order = among[np.argsort((row * 0x110000 + codes[among]) * 1e5 + starts[among])]
    one, other = order[:-1], order[1:]
    across, size = abs(starts[other] - starts[one]), letters.sizes[one]
    near = (across < _SHADOW_REACH * size) & (codes[one] == codes[other])
    one, other, across, size = one[near], other[near], across[near], size[near]
    down = abs(baselines[other] - baselines[one])
    is_bold = (across > 0) & (across < _BOLD_REACH * (letters.ends[one] - starts[one]))
    # Two at the very same place are the letters of a ligature.
    same = np.where(down > 0, down < _SHADOW_REACH * size, is_bold) & (size == letters.sizes[other])
    for index in np.flatnonzero(same):
        first, second = letters.styles[one[index]], letters.styles[other[index]]
        same[index] = (first.turns, first.hidden) == (second.turns, second.hidden)
    return one[same], other[same]
