"""How like its original a CV is, once it is rendered with its own template and content."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from PIL import ImageFilter

from benchmarks.cv.printed import PrintedCv

_IN_PLACE = 12  # points: about a line
_BLUR = 3  # points, so that a substitute font's other letter shapes do not count


@dataclass(frozen=True, slots=True)
class Likeness:
    kept: float  # the share of the first page's words that are printed again
    in_place: float  # and within a line's height of where they were
    picture: float  # the correlation of the two first pages' blurred edges


def likeness(original: PrintedCv, again: PrintedCv) -> Likeness:
    words = [word for word in original.words if word.page == 0]
    pairs = sorted(
        (math.inf if new.page else math.dist(old.box[:2], new.box[:2]), i, j)
        for i, old in enumerate(words)
        for j, new in enumerate(again.words)
        if old.text == new.text
    )
    distances: dict[int, float] = {}
    taken = set()
    for distance, i, j in pairs:
        if i not in distances and j not in taken:
            distances[i] = distance
            taken.add(j)
    in_place = sum(distance <= _IN_PLACE for distance in distances.values())
    one, other = _edges(original), _edges(again)
    rows, columns = np.minimum(one.shape, other.shape)
    picture = np.corrcoef(one[:rows, :columns].ravel(), other[:rows, :columns].ravel())[0, 1]
    return Likeness(len(distances) / len(words), in_place / len(words), float(picture))


def _edges(printed: PrintedCv) -> np.ndarray:
    """Edges and not tones, or a dark sidebar would outweigh all of the text."""
    edges = printed.pictures(1, 1)[0].convert("L").filter(ImageFilter.FIND_EDGES)
    inner = edges.crop((1, 1, edges.width - 1, edges.height - 1))
    return np.asarray(inner.filter(ImageFilter.GaussianBlur(_BLUR)), float)
