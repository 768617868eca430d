"""A page of a Document as its printed lines again, since a label and its value meet by position.

Layout analysis may have put the two in different paragraphs or cells, and a stored extraction has
no layout to go back to.
"""

from __future__ import annotations

import cmath
import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from indexer.model.document import Document, Passage, Place
from indexer.model.geometry import Box, box_from
from indexer.model.word_places import RECORD, WordPlaces

# In heights of the text. Two spaces of a typewriter are wider, and a justified line's are not.
PHRASE_GAP = 1.1
# Words whose middles differ by less than this share of their height are on one line.
SAME_LINE = 0.55
# In heights of the text: a value stands no further under its label, padding included.
LABEL_REACH = 2.2
# In radians. A steeper step from word to word leads to the next line.
LARGEST_SKEW = 0.2
# A sheet's page can hold any number. A bill's facts are among its first or its last cells.
MOST_CELLS = 600


class Word(NamedTuple):
    text: str
    box: Box  # in points, on the page turned upright
    shown: Box


@dataclass(slots=True, eq=False)
class Phrase:
    """Words of one line that no wide gap divides."""

    line: Line
    words: list[Word]
    text: str = field(init=False)
    box: Box = field(init=False)

    def __post_init__(self) -> None:
        self.text = " ".join([word.text for word in self.words])
        self.box = Box.around([word.box for word in self.words])

    def place(self, start: int = 0, end: int | None = None) -> Place:
        return Place(self.line.page, Box.around(word.shown for word in self._within(start, end)))

    def box_of(self, start: int, end: int) -> Box:
        return Box.around(word.box for word in self._within(start, end))

    def _within(self, start: int, end: int | None) -> Iterator[Word]:
        at = 0
        for word in self.words:
            if start < at + len(word.text) and (end is None or at < end):
                yield word
            at += len(word.text) + 1

    @property
    def before(self) -> list[Phrase]:
        return self.line.phrases[: self.line.phrases.index(self)]

    @property
    def after(self) -> list[Phrase]:
        return self.line.phrases[self.line.phrases.index(self) + 1 :]

    def above(self, box: Box | None = None, reach: float = LABEL_REACH) -> Phrase | None:
        return self._neighbour(box or self.box, self.line.lines[: self.line.index][::-1], reach)

    def below(self, box: Box | None = None, reach: float = LABEL_REACH) -> Phrase | None:
        return self._neighbour(box or self.box, self.line.lines[self.line.index + 1 :], reach)

    def _neighbour(self, box: Box, lines: list[Line], reach: float) -> Phrase | None:
        for line in lines:
            if -line.box.overlap_y(box) > reach * box.height:
                break
            nearest = max(line.phrases, key=lambda phrase: phrase.box.overlap_x(box))
            if nearest.box.overlap_x(box) > 0:
                return nearest
        return None


@dataclass(slots=True, eq=False)
class Line:
    page: int
    lines: list[Line]  # all of its page, from the top
    index: int
    box: Box
    depth: float  # 0 at the top of the page, and 1 at its foot
    phrases: list[Phrase] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "  ".join(phrase.text for phrase in self.phrases)


def printed_lines(document: Document, page: int) -> list[Line]:
    info = document.pages[page - 1]
    runs = [run for each in _passages(document, page) if (run := _words(each, page))]
    angle = _angle(runs, info.width, info.height)
    turned = _Turn(angle, info.width, info.height)
    words = [Word(text, turned.box(shown), shown) for run in runs for text, shown in run]
    sheet = turned.box(Box(0, 0, 1, 1))
    lines: list[Line] = []
    for row in _rows(words):
        box = Box.around([word.box for word in row])
        line = Line(page, lines, len(lines), box, (box.center_y - sheet.top) / sheet.height)
        line.phrases = [Phrase(line, each) for each in _split(row)]
        lines.append(line)
    return lines


def _passages(document: Document, page: int) -> Iterator[Passage]:
    paragraphs = document.paragraphs
    end = bisect_right(paragraphs, page + 1, key=lambda each: each.page)
    for paragraph in paragraphs[:end]:
        if page - 1 <= paragraph.page <= page:
            yield from paragraph.sentences
    for table in (each for each in document.tables if each.page == page):
        cells = table.cells
        if len(cells) > MOST_CELLS:
            cells = cells[: MOST_CELLS // 2] + cells[-MOST_CELLS // 2 :]
        yield from (Passage(c.text, (Place(page, c.box),), c.content.words) for c in cells)
        yield from filter(None, (table.caption, table.notes))
    for figure in (each for each in document.figures if each.page == page):
        yield from filter(None, (figure.caption, figure.inside))


def _words(passage: Passage, page: int) -> list[tuple[str, Box]]:
    if not passage.words:  # as in a sheet, whose cells know only their own box
        return [(passage.text, box) for at, box in passage.boxes[:1] if at == page and passage.text]
    text, packed = passage.text, WordPlaces.of(passage.words).packed
    return [
        (word, Box.of_steps(left, top, right, bottom))
        for start, end, at, left, top, right, bottom in RECORD.iter_unpack(packed)
        if at == page and (word := text[start:end]).strip()
    ]


def _angle(runs: list[list[tuple[str, Box]]], width: float, height: float) -> float:
    """In which direction the lines run, as a scan may be askew or on its side."""
    steps = [
        complex((b.center_x - a.center_x) * width, (b.center_y - a.center_y) * height)
        for run in runs
        for (_, a), (_, b) in pairwise(run[:8])
    ]
    turns = [round(cmath.phase(step) / (math.pi / 2)) % 4 for step in steps]
    long = [box for run in runs for text, box in run[:8] if len(text) > 3]
    is_sideways = 2 * sum(box.height * height > box.width * width for box in long) > len(long)
    turn = max((1, 3), key=turns.count) if is_sideways else 0
    slopes = [cmath.phase(step / 1j**turn) for step in steps if step]
    skew = median([each for each in slopes if abs(each) < LARGEST_SKEW] or [0.0])
    return turn * math.pi / 2 + skew


class _Turn:
    def __init__(self, angle: float, width: float, height: float) -> None:
        self._cos, self._sin = math.cos(angle), math.sin(angle)
        self._width, self._height = width, height

    def box(self, shown: Box) -> Box:
        left, top, right, bottom = shown
        x, y = (left + right) * self._width / 2, (top + bottom) * self._height / 2
        across, down = (right - left) * self._width / 2, (bottom - top) * self._height / 2
        if abs(self._sin) > abs(self._cos):
            across, down = down, across
        x, y = x * self._cos + y * self._sin, y * self._cos - x * self._sin
        return box_from((x - across, y - down, x + across, y + down))


def _rows(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    middle = height = 0.0
    for word in sorted(words, key=lambda word: word.box.top + word.box.bottom):
        _, top, _, bottom = word.box
        its_middle, its_height = (top + bottom) / 2, bottom - top
        if rows and its_middle - middle < SAME_LINE * max(height, min(its_height, 2 * height)):
            count = len(rows[-1])
            middle += (its_middle - middle) / (count + 1)
            height += (its_height - height) / (count + 1)
            rows[-1].append(word)
        else:
            rows.append([word])
            middle, height = its_middle, its_height
    return [sorted(row, key=lambda word: word.box.left) for row in rows]


def _split(row: list[Word]) -> list[list[Word]]:
    phrases = [[row[0]]]
    for left, right in pairwise(row):
        (_, top, end, bottom), (start, its_top, _, its_bottom) = left.box, right.box
        if start - end > PHRASE_GAP * max(bottom - top, its_bottom - its_top):
            phrases.append([])
        phrases[-1].append(right)
    return phrases
