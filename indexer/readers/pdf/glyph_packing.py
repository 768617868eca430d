"""Packs the letters of each ordinary word into one glyph, for a whole page at once.

Only a short cut: `glyph_runs` would make the same words of them, one letter at a time.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.readers.pdf.glyphs import TEXT, Glyph
from indexer.readers.pdf.word_segmentation import (
    KERNING,
    LONGEST_FRAGMENT,
    NARROW_GAP,
    SHORTEST_PACKED,
)
from indexer.text.characters import SPACING_ACCENTS, UNSPACED

if TYPE_CHECKING:
    from numpy.typing import NDArray


class GlyphArrays(NamedTuple):
    """The fields of a page's glyphs, side by side."""

    texts: list[str]
    codes: NDArray[np.uint32]
    starts: NDArray[np.float64]
    ends: NDArray[np.float64]
    baselines: NDArray[np.float64]
    styles: NDArray[np.object_]
    sizes: NDArray[np.float64]  # 0 for slanted letters, which are never packed
    spaced: NDArray[np.bool_]


def as_glyphs(letters: GlyphArrays) -> list[Glyph]:
    texts, count = letters.texts, len(letters.texts)
    is_packed = _can_pack(texts)
    firsts = np.flatnonzero(~_packed_into_last(letters)) if is_packed else np.arange(count)
    stops = np.append(firsts[1:], count)
    spans = zip(firsts.tolist(), stops.tolist(), strict=True)
    if is_packed and len(joined := "".join(texts)) == count:
        packed = [joined[first:stop] for first, stop in spans]
    else:
        packed = ["".join(texts[first:stop]) for first, stop in spans]
    glyphs = zip(
        packed,
        letters.starts[firsts].tolist(),
        letters.ends[stops - 1].tolist(),
        letters.baselines[firsts].tolist(),
        letters.styles[firsts].tolist(),
        letters.spaced[firsts].tolist(),
        strict=True,
    )
    return list(filter(TEXT, glyphs))


def _can_pack(texts: list[str]) -> bool:
    """Clipping, accents that are drawn apart, and columns of Chinese all need single letters."""
    signs = set(texts)
    return not ("" in signs or SPACING_ACCENTS.keys() & signs or UNSPACED.search("".join(signs)))


def _packed_into_last(letters: GlyphArrays) -> NDArray[np.bool_]:
    """True for each letter of an ordinary word but its first."""
    is_first = letters.spaced.copy()
    is_first[0] = True
    firsts = np.flatnonzero(is_first)
    lengths = np.diff(firsts, append=len(is_first))
    is_even = np.logical_and.reduceat(is_first | _follow_closely(letters), firsts)
    last = letters.codes[firsts + lengths - 1]
    may_be_capitals = ((last >= ord("A")) & (last <= ord("Z"))) | (last > ord("z"))
    is_long = lengths >= np.where(may_be_capitals, LONGEST_FRAGMENT + 1, SHORTEST_PACKED)
    return np.asarray(np.repeat(is_even & is_long, lengths) & ~is_first)


def _follow_closely(letters: GlyphArrays) -> NDArray[np.bool_]:
    _, codes, starts, ends, baselines, styles, sizes, _ = letters
    # Latin, Greek and Cyrillic, without combining marks.
    is_plain = (codes < 0x2B0) | ((codes >= 0x386) & (codes < 0x483))
    is_dot = codes == ord(".")
    gaps = starts[1:] - ends[:-1]
    follows = (styles[1:] == styles[:-1]) & (baselines[1:] == baselines[:-1])
    follows &= (-KERNING * sizes[1:] < gaps) & (gaps < NARROW_GAP * sizes[1:])
    follows &= (starts[1:] > starts[:-1]) & (ends[1:] >= ends[:-1])
    follows &= is_plain[1:] & is_plain[:-1] & ~(is_dot[1:] & is_dot[:-1])
    return np.append(False, follows)
