"""A Document's paragraphs, tables and figures in one reading order, and the words on its pages."""

from __future__ import annotations

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from indexer.model.document import Document, Figure, PageInfo, Paragraph, Passage, Table
from indexer.model.geometry import Box

Item = Paragraph | Table | Figure

# The box of a word this short does not tell which way it runs.
SHORT_WORD = 3


class PrintedWord(NamedTuple):
    text: str
    box: Box  # in points
    turn: int  # degrees clockwise
    height: float  # of its passage's type, across the line
    after: str  # what follows it: a space, a tab, a line break, or nothing within a broken word


def in_reading_order(document: Document) -> list[Item]:
    """A table or a figure goes before the first paragraph under it on its page."""
    placed: list[tuple[tuple[int, float, float], Item]] = []
    by_page: dict[int, list[tuple[int, Box]]] = defaultdict(list)
    for position, paragraph in enumerate(document.paragraphs):
        placed.append(((paragraph.page, position, 0.0), paragraph))
        starts = (box for each in paragraph.sentences[:1] for _, box in each.boxes[:1])
        by_page[paragraph.page] += [(position, box) for box in starts]
    floats: list[Table | Figure] = [*document.tables, *document.figures]
    for each in floats:
        box = each.box
        under = (at for at, x in by_page[each.page] if x.top >= box.top and x.overlap_x(box) > 0)
        placed.append(((each.page, next(under, math.inf) - 0.5, box.top), each))
    return [item for _, item in sorted(placed, key=lambda pair: pair[0])]


def printed_words(document: Document) -> dict[int, list[PrintedWord]]:
    """By page, in reading order. `document` may have only some of its pages."""
    pages = {page.number: page for page in document.pages}
    found: dict[int, list[PrintedWord]] = defaultdict(list)
    for item in in_reading_order(document):
        for passage, ending in _passages(item):
            for number in {word.page for word in passage.words} & pages.keys():
                found[number] += _words(passage, pages[number], ending)
    return found


def _passages(item: Item) -> Iterator[tuple[Passage, str]]:
    if isinstance(item, Paragraph):
        yield from ((each, " ") for each in item.sentences[:-1])
        yield from ((each, "\n") for each in item.sentences[-1:])
    elif isinstance(item, Figure):
        yield from ((each, "\n") for each in (item.inside, item.caption) if each)
    else:
        yield from [(item.caption, "\n")] if item.caption else ()
        cells = sorted(item.cells, key=lambda cell: (cell.row, cell.col))
        for *others, last in (list(row) for _, row in groupby(cells, lambda cell: cell.row)):
            yield from ((cell.content, "\t") for cell in others)
            yield last.content, "\n"
        yield from [(item.notes, "\n")] if item.notes else ()


def _words(passage: Passage, page: PageInfo, ending: str) -> Iterator[PrintedWord]:
    places, text = list(passage.words), passage.text
    gaps = [text[a.end : b.start] for a, b in pairwise(places)]
    words = [
        (text[each.start : each.end], each.box.scaled(page.width, page.height), after)
        for each, after in zip(places, [*gaps, text[places[-1].end :] + ending], strict=True)
        if each.page == page.number
    ]
    sideways = {box: box.height > box.width for word, box, _ in words if len(word) > SHORT_WORD}
    is_mostly_sideways = 2 * sum(sideways.values()) > len(sideways)
    turned = [box for _, box, _ in words if sideways.get(box, is_mostly_sideways)]
    turn = 90 if turned[1:] and turned[1].top > turned[0].top else -90
    upright = 180 * _is_upside_down([(word, box) for word, box, _ in words[:2]])
    height = median(box.width if box in turned else box.height for _, box, _ in words)
    for word, box, after in words:
        yield PrintedWord(word, box, turn if box in turned else upright, height, after)


def _is_upside_down(first_two: list[tuple[str, Box]]) -> bool:
    if len(first_two) < 2 or any(is_right_to_left(word) for word, _ in first_two):
        return False
    (_, first), (_, second) = first_two
    return second.right <= first.left and first.overlap_y(second) > first.height / 2


def is_right_to_left(word: str) -> bool:
    return not word.isascii() and any(unicodedata.bidirectional(x) in ("R", "AL") for x in word)
