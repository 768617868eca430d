"""What stands around a box: closing words, a typed name, a line to sign on, print and other ink."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Page
from indexer.signatures.cues import KINDS, cues_in
from indexer.signatures.strokes import Strokes, em_of, is_sure
from indexer.signatures.trees import Floats

# In points. Further off than this, a thing is taken to be absent.
_FAR = 250.0
_NEAR, _AROUND = 15.0, 50.0
_LINE_TO_SIGN_ON = (70, 330)
_WORDS_OF_PROSE = 7


class SignatureContext:
    def __init__(self, page: Page, lines: list[Line], strokes: Strokes) -> None:
        self._strokes = strokes
        self._size = page.width, page.height
        self.em = em_of(page)
        self._sure_share = sum(map(is_sure, page.words)) / max(1, len(page.words))
        cued = [(line.box, cues_in(line)) for line in lines]
        self._cues = [_boxes([box for box, has in cued if has[n]]) for n in range(len(KINDS))]
        shortest, longest = _LINE_TO_SIGN_ON
        rules = [each.box for each in page.rules if shortest < each.box.width < longest]
        self._cues.append(_boxes(rules))
        read = [line for line in lines if 2 * sum(map(is_sure, line.words)) >= len(line.words)]
        self._lines = _boxes([line.box for line in read])
        self._prose = _boxes([line.box for line in read if len(line.words) >= _WORDS_OF_PROSE])

    def features(self, boxes: Floats) -> Floats:
        width, height = self._size
        middle = (boxes[:, 1] + boxes[:, 3]) / 2
        prose_above = (self._prose[:, 1] < middle[:, None]).sum(axis=1)
        columns = [
            boxes / (width, height, width, height),
            *(_nearest(boxes, each) for each in self._cues),
            *(_neighbours(boxes, each) for each in (self._lines, self._prose)),
            *(prose_above, len(self._prose) - prose_above),
            (self._lines[:, 1] > middle[:, None]).sum(axis=1),
            np.full(len(boxes), self._sure_share),
            *self._inks(boxes),
        ]
        return np.column_stack(columns).astype(np.float32)

    def _inks(self, boxes: Floats) -> list[Floats]:
        """How dense print and other ink are in the box, on each side of it, and all around."""
        left, top, right, bottom = boxes.T
        regions = [
            (left, top, right, bottom),
            (left - _NEAR, top - 2 * _NEAR, right + _NEAR, top),
            (left - _NEAR, bottom, right + _NEAR, bottom + 2 * _NEAR),
            (left - _NEAR, top, left, bottom),
            (right, top, right + _NEAR, bottom),
            (left - 2 * _AROUND, top, left, bottom),
            (right, top, right + 2 * _AROUND, bottom),
            (left - _AROUND, top - 2 * _AROUND, right + _AROUND, top - _NEAR),
            (left - _AROUND, bottom + _NEAR, right + _AROUND, bottom + 2 * _AROUND),
        ]
        strokes = self._strokes
        corners = np.array(regions) * strokes.scale
        return [_densities(table, corners) for table in (strokes.loose_ink, strokes.printed_ink)]


def _boxes(boxes: list[Box]) -> Floats:
    return np.array(boxes, np.float32).reshape(-1, 4)


def _gaps_across(boxes: Floats, others: Floats) -> Floats:
    gaps = np.maximum(others[:, 0] - boxes[:, 2:3], boxes[:, 0:1] - others[:, 2])
    return np.asarray(np.maximum(gaps, 0), np.float32)


def _nearest(boxes: Floats, others: Floats) -> Floats:
    """How far the nearest of `others` is, and where it lies from each box."""
    if not len(others):
        return np.full((len(boxes), 5), _FAR, np.float32)
    across = _gaps_across(boxes, others)
    down = (others[:, 1] + others[:, 3] - boxes[:, 1:2] - boxes[:, 3:4]) / 2
    distances = np.hypot(across, down)
    near, distance = others[distances.argmin(axis=1)], distances.min(axis=1)
    level = (near[:, 1] + near[:, 3]) / 2
    offsets = [level - boxes[:, 1], level - boxes[:, 3], *(near - boxes).T[::2]]
    found = np.where(distance[:, None] < _FAR, np.column_stack([distance, *offsets]), _FAR)
    return found.astype(np.float32)


def _neighbours(boxes: Floats, lines: Floats) -> Floats:
    """The line just above each box's middle and the one just below: how far, how wide and where."""
    if not len(lines):
        return np.full((len(boxes), 6), _FAR, np.float32)
    down = (lines[:, 1] + lines[:, 3] - boxes[:, 1:2] - boxes[:, 3:4]) / 2
    beside = _gaps_across(boxes, lines) > _NEAR
    columns = []
    for side in (-down, down):
        distances = np.where(beside | (side < 0), _FAR, side)
        near, distance = lines[distances.argmin(axis=1)], distances.min(axis=1)
        measures = (distance, near[:, 2] - near[:, 0], near[:, 0] - boxes[:, 0])
        columns += [np.where(distance < _FAR, each, _FAR) for each in measures]
    return np.column_stack(columns).astype(np.float32)


def _densities(table: NDArray[np.int32], corners: Floats) -> Floats:
    """`corners` go by region, side and box. What lies off the page counts as blank."""
    left, right = (np.clip(corners[:, n], 0, table.shape[1] - 1).astype(int) for n in (0, 2))
    top, bottom = (np.clip(corners[:, n], 0, table.shape[0] - 1).astype(int) for n in (1, 3))
    ink = table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
    areas = (corners[:, 2] - corners[:, 0]) * (corners[:, 3] - corners[:, 1])
    return np.asarray((ink / areas).T, np.float32)
