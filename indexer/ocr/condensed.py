"""Reads a sharp page of running text from a smaller, narrower copy, in three quarters of the time.

Tesseract's layout analysis costs by the pixel, and its network by the width of a line. What the
copy leaves in doubt is settled on the page itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median
from typing import TYPE_CHECKING, NamedTuple

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.ocr import languages
from indexer.ocr.language_choice import mean_confidence, stacked
from indexer.ocr.results import OcrWord, moved
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.scan.deskew import DeskewedScan
from indexer.scan.ink import ConnectedComponents, crop, find_ink

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Of the copy. Words are lost with letters of 14 pixels, or at 0.72 of their width.
LETTER_PIXELS = 16
WIDTH = 0.8
_SCRIPTS = ("LATIN", "CYRILLIC")  # those that it was measured on
# In letters. Cells and a form's entries are shorter, and have no context to make up for the copy.
_LONG_LINE = 15
_WIDEST_SPACE = 2.8
_PROSE_SHARE = 0.85  # of the length of all lines
_FEWEST_LINES = 8  # below which there is little time to save
_MOST_SIDE_BY_SIDE = 4  # short lines that have another beside them; more may be a table
_SAME_LEVEL = 0.25  # letters

_UNSURE = 0.8
_BELIEVED = 0.7  # a word read alone has no context, so it must read well to count
_SAME_LENGTH = (0.7, 1.4)  # otherwise the second reading has skipped letters, or caught others
_DESCENDER = 0.35  # of the height above the baseline
_FRINGE_PIXELS = 3
# A comma is at least one and a half times as tall as it is wide. The others are in letters.
_ROUND = 1.25
_LARGEST_STOP = 0.4
_TAIL = 0.3  # a thin one breaks off its comma, and leaves a round head
_SPECK_PIXELS = 3


class _Run(NamedTuple):
    """Neighbouring words of a line."""

    line: list[OcrWord]
    start: int
    stop: int


def suits(scan: DeskewedScan, components: ConnectedComponents, lang: str) -> bool:
    is_sharp = not (scan.is_enlarged or scan.frame.homography)  # flattening enlarges the far side
    if not is_sharp or any(languages.script_of(x) not in _SCRIPTS for x in lang.split("+")):
        return False
    lines = components.lines(scan.letter, shortest=1, gap=_WIDEST_SPACE)
    long = [line.width for line in lines if line.width >= _LONG_LINE * scan.letter]
    if len(long) < _FEWEST_LINES or sum(long) < _PROSE_SHARE * sum(line.width for line in lines):
        return False
    feet = sorted(line.bottom for line in lines if line.width < _LONG_LINE * scan.letter)
    side_by_side = sum(b - a < _SAME_LEVEL * scan.letter for a, b in pairwise(feet))
    return side_by_side <= _MOST_SIDE_BY_SIDE


def read_condensed(
    tesseract: Tesseract, lang: str, gray: Pixels, letter: float
) -> list[list[OcrWord]]:
    down = min(1.0, LETTER_PIXELS / letter)
    across = WIDTH * down
    small = cv2.resize(gray, None, fx=across, fy=down, interpolation=cv2.INTER_AREA)
    lines = tesseract.read(np.asarray(small, np.uint8), lang, Segmentation.PAGE)
    for word in (word for line in lines for word in line):
        word.ink, word.baseline = word.ink.scaled(1 / across, 1 / down), word.baseline / down
    reread_unsure(tesseract, lang, gray, letter, lines)
    for word in (word for line in lines for word in line):
        if word.text.endswith(",") and ends_in_full_stop(gray, word, letter):
            word.text = f"{word.text[:-1]}."
    return lines


def ends_in_full_stop(gray: Pixels, word: OcrWord, letter: float) -> bool:
    """A narrowed full stop is often read as a comma. On the page it is round."""
    right, baseline = word.ink.right + _FRINGE_PIXELS, word.baseline
    window = crop(
        gray, Box(right - letter, baseline - 0.6 * letter, right, baseline + 0.7 * letter)
    )
    if not window.size:
        return False
    marks = ConnectedComponents.of(find_ink(window))
    if not (solid := marks.area > _SPECK_PIXELS).any():
        return False
    last = np.argmax(np.where(solid, marks.left + marks.width, 0))
    left, top, width, height = (x[last] for x in (marks.left, marks.top, marks.width, marks.height))
    under = Box(left - 1, top + height, left + width + 1, top + height + _TAIL * letter)
    is_round = height < min(_ROUND * width, _LARGEST_STOP * letter)
    return bool(left and top and is_round and not crop(marks.labels, under).any())


def reread_unsure(
    tesseract: Tesseract, lang: str, gray: Pixels, letter: float, lines: list[list[OcrWord]]
) -> None:
    if not (runs := [run for line in lines for run in _unsure_runs(line)]):
        return
    boxes, gap = [_window(run, letter) for run in runs], round(letter)
    strips, tops = stacked(gray, boxes, gap)
    readings: dict[int, list[OcrWord]] = {}
    for line in sorted(tesseract.read(strips, lang, Segmentation.BLOCK), key=_length):
        index = max(0, int(np.searchsorted(tops, line[0].ink.center_y)) - 1)
        readings[index] = moved(line, boxes[index].left - gap, boxes[index].top - tops[index])
    low, high = _SAME_LENGTH
    for index in sorted(readings, reverse=True):  # so that the earlier runs keep their places
        (line, start, stop), new = runs[index], readings[index]
        old = line[start:stop]
        is_surer = mean_confidence(new) > max(_BELIEVED, mean_confidence(old))
        if is_surer and low <= _length(new) / _length(old) <= high:
            line[start:stop] = [replace(word, baseline=old[0].baseline) for word in new]


def _unsure_runs(line: list[OcrWord]) -> Iterator[_Run]:
    def is_unsure(index: int) -> bool:
        return line[index].confidence < _UNSURE and any(map(str.isalnum, line[index].text))

    for unsure, members in groupby(range(len(line)), is_unsure):
        if unsure:
            indexes = list(members)
            yield _Run(line, indexes[0], indexes[-1] + 1)


def _window(run: _Run, letter: float) -> Box:
    """Tesseract's box may reach into other lines, so the height is that of the words around."""
    line, start, stop = run
    ink, margin = Box.around(word.ink for word in line[start:stop]), 0.4 * letter
    left = max(ink.left - margin, (line[start - 1].ink.right + ink.left) / 2 if start else 0)
    right = ink.right + margin
    if stop < len(line):
        right = min(right, (line[stop].ink.left + ink.right) / 2)
    heights = [word.baseline - word.ink.top for word in line[max(0, start - 2) : stop + 2]]
    height = max(min(max(heights), 1.6 * median(heights)), letter / 2)
    baselines = [word.baseline for word in line[start:stop]]
    top = max(0, min(baselines) - height - _FRINGE_PIXELS)
    return Box(left, top, right, max(baselines) + _DESCENDER * height + _FRINGE_PIXELS)


def _length(words: list[OcrWord]) -> int:
    return sum(len(word.text) for word in words)
