"""The connected pieces of a page's ink that are neither well-read print nor rules."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median
from typing import TYPE_CHECKING

import cv2
import numpy as np
from numpy.typing import NDArray

from indexer.model.page import Page, Word
from indexer.scan.ink import ConnectedComponents, crop
from indexer.signatures.trees import Floats

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Lighter than print, as blue ink and a fine pen are.
PAPER = 222
# OCR finds words in handwriting too, but is seldom this sure of them.
_SURE = 0.8
# A piece with this much of its ink inside sure words is one of their letters.
_IN_PRINT = 0.9
# In ems. A larger word may be a very legible signature.
_LARGEST_PRINT = 1.45
# In points. Anything shorter is a dot or a speck.
_SHORTEST = 4.0
# Of a page full of them only the longest are judged, which bounds the time.
_MOST_STROKES = 400
_WORD, _SURE_WORD, _PRINT = 1, 2, 3
_DIRECTIONS = 8
_NEAREST_EDGE = 20  # the least difference in grey across a pixel that gives it a direction


@dataclass(frozen=True, slots=True)
class Strokes:
    """Parallel arrays. Lengths are in points."""

    boxes: Floats
    # What adds up when strokes are joined: their ink; how much of it is deep inside a stroke, is
    # dark, is in a word, and is in a sure word; and its edges by direction.
    sums: Floats
    scale: float  # pixels a point, of the two below
    loose_ink: NDArray[np.int32]  # the summed-area table of all ink that is not print
    printed_ink: NDArray[np.int32]


def is_sure(word: Word) -> bool:
    if word.confidence is None:
        return True
    return word.confidence >= _SURE and sum(map(str.isalnum, word.text)) > 1


def em_of(page: Page) -> float:
    """The size of most of its print."""
    return max(1.0, median([word.size for word in page.words if is_sure(word)] or [10.0]))


def find_strokes(page: Page, thumbnail: Pixels) -> Strokes:
    scale = thumbnail.shape[1] / page.width
    ink = (thumbnail < PAPER).view(np.uint8)
    for rule in page.rules:
        crop(ink, rule.box.grown(0.7).scaled(scale))[:] = 0
    ink[[0, -1]] = ink[:, [0, -1]] = 0  # so that every inked pixel has four neighbours
    components = ConnectedComponents.of(ink)
    stats = np.column_stack([components.left, components.top, components.width, components.height])
    count = len(stats)
    at = np.flatnonzero(ink.view(np.bool_))
    owner, worded = (
        components.labels.take(at).astype(np.intp) - 1,
        _word_map(page, thumbnail, scale).take(at),
    )
    is_print = np.bincount(owner[worded == _PRINT], minlength=count) >= _IN_PRINT * components.area
    length = np.where(is_print, 0, np.maximum(components.width, components.height))
    kept = np.argsort(-length, kind="stable")[:_MOST_STROKES]
    kept = kept[length[kept] >= _SHORTEST * scale]

    numbers = np.full(count, -1)
    numbers[kept] = np.arange(len(kept))
    own = numbers[owner] >= 0
    sums = _sums(thumbnail, at[own], numbers[owner[own]], worded[own], len(kept)) / scale**2
    boxes = np.hstack([stats[kept, :2], stats[kept, :2] + stats[kept, 2:4]]) / scale
    printed = np.zeros_like(ink)
    printed.put(at[is_print[owner]], 1)
    tables = (np.asarray(cv2.integral(each), np.int32) for each in (ink - printed, printed))
    return Strokes(boxes.astype(np.float32), sums.astype(np.float32), scale, *tables)


def shape_features(boxes: Floats, sums: Floats, em: float) -> Floats:
    """Of single strokes or of joined ones."""
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    ink, directions = sums[:, 0], sums[:, -_DIRECTIONS:]
    edges = directions.sum(axis=1) + 1e-3
    shares = directions / edges[:, None]
    return np.column_stack(
        [
            *(width, height, width / em, height / em, width / height, ink),
            *(ink / (width * height), ink / edges, edges / width, edges / height),
            edges / (width * height),
            sums[:, 1:-_DIRECTIONS] / ink[:, None],
            shares,
            shares[:, 0] + shares[:, _DIRECTIONS // 2],  # upright and level, as in print
            shares.max(axis=1),
        ]
    ).astype(np.float32)


def _word_map(page: Page, thumbnail: Pixels, scale: float) -> Pixels:
    painted, largest = np.zeros_like(thumbnail), _LARGEST_PRINT * em_of(page)

    def level(word: Word) -> int:
        is_print = word.confidence is None or word.size < largest
        return (_PRINT if is_print else _SURE_WORD) if is_sure(word) else _WORD

    for word in sorted(page.words, key=level):
        crop(painted, word.box.grown(1.0).scaled(scale))[:] = level(word)
    return painted


def _sums(
    thumbnail: Pixels, at: NDArray[np.intp], owner: NDArray[np.intp], worded: Pixels, count: int
) -> Floats:
    row = thumbnail.shape[1]
    left, right, up, down = (thumbnail.take(at + step).astype("f4") for step in (-1, 1, -row, row))
    across, downward = right - left, down - up
    is_deep = np.maximum(np.maximum(left, right), np.maximum(up, down)) < PAPER / 2
    tests = (
        slice(None),
        is_deep,
        thumbnail.take(at) < PAPER / 2,
        worded > 0,
        worded >= _SURE_WORD,
    )
    is_edge = np.abs(across) + np.abs(downward) > _NEAREST_EDGE
    direction = np.rint(np.arctan2(downward, across) / np.pi * _DIRECTIONS).astype(int)
    slots = (owner * _DIRECTIONS + direction % _DIRECTIONS)[is_edge]
    edges = np.bincount(slots, minlength=count * _DIRECTIONS).reshape(count, _DIRECTIONS)
    counts = [np.bincount(owner[test], minlength=count) for test in tests]
    return np.column_stack([*counts, edges]).astype(np.float32)
