"""Checks that each word of a page ends in a sentence, a cell, a caption, a note or a figure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from indexer.model.document import Document, Passage
from indexer.model.layout import Line
from indexer.model.page_layout import PageLayout


def lines_by_page(layouts: list[PageLayout]) -> dict[int, list[Line]]:
    return {layout.info.number: list(_lines(layout)) for layout in layouts}


def pages_with_lost_words(lines: dict[int, list[Line]], document: Document) -> list[int]:
    placed: Counter[int] = Counter()
    for passage in _passages(document):
        if passage.boxes and passage.boxes[0].page == passage.boxes[-1].page:
            placed[passage.boxes[0].page] += len(passage.words)
        else:
            placed.update(word.page for word in passage.words)
    # The text is counted first, since a long file's words wait on the disk.
    return [
        page
        for page, own in lines.items()
        if placed[page] < sum([line.text.count(" ") + 1 for line in own])
        and placed[page] < sum(len(line.words) for line in own)
    ]


def _lines(layout: PageLayout) -> Iterator[Line]:
    for block in layout.blocks:
        yield from block.lines
    for figure in layout.figures:
        yield from figure.inside
        yield from figure.caption.lines if figure.caption else ()
    for table in layout.tables:
        yield from (line for cell in table.cells for line in cell.lines)
        yield from table.caption.lines if table.caption else ()
        yield from table.notes


def _passages(document: Document) -> Iterator[Passage]:
    for paragraph in document.paragraphs:
        yield from paragraph.sentences
    for figure in document.figures:
        yield from filter(None, (figure.caption, figure.inside))
    for table in document.tables:
        yield from filter(None, (table.caption, table.notes))
        yield from (cell.content for cell in table.cells)
