"""One page in the viewer: its picture or its text, and what is drawn over it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup, escape

from indexer.model.document import Document, Figure, PageInfo, Place, Table
from indexer.model.flow import PrintedWord, printed_words
from indexer.model.geometry import Box
from indexer.readers.plain_text import text_pages
from indexer.readers.registry import FILE_TYPES
from server.context import library
from server.pages.formatting import is_structured, marked
from server.pages.reading_view import Block, reading_view
from store.catalog.records import Record
from store.errors import NotFoundError
from store.excerpts import read_page
from store.search.hit import Hit


class HitHighlight(NamedTuple):
    """A hit's part of the page, in points."""

    number: int
    kind: str
    places: list[Box]
    marks: list[Box]


class Region(NamedTuple):
    role: str
    box: Box


@dataclass(frozen=True, slots=True)
class PageView:
    page: PageInfo
    hits: list[HitHighlight]
    text: Markup | None = None  # a text file has this instead of a picture
    regions: tuple[Region, ...] = ()
    words: tuple[PrintedWord, ...] = ()
    signatures: tuple[Box, ...] = ()
    area: Box | None = None  # of a fact, or of a quotation that a link leads to
    blocks: list[Block] | None = None  # a structured file has these instead of a picture


def make_page_view(record: Record, page: PageInfo, hits: list[Hit], recognised: bool) -> PageView:
    if record.summary and record.summary.file_type == "text":
        return PageView(page, [], _marked_text(_page_text(record, page.number), page.number, hits))
    if record.summary and is_structured(record):
        is_listing = FILE_TYPES[record.summary.file_type].unpacker is not None
        excerpt = library().excerpt(record.id, [page.number])
        return PageView(page, [], blocks=reading_view(excerpt, page.number, hits, is_listing))
    lit = [
        HitHighlight(
            hit.unit.number,
            hit.unit.kind,
            _on(page, hit.unit.passage.boxes),
            _on(page, hit.marks()),
        )
        for hit in hits
    ]
    document = read_page(library(), record.id, page.number)
    regions = tuple(_regions(document, page)) if recognised else ()
    return PageView(page, lit, None, regions, tuple(printed_words(document)[page.number]))


def _on(page: PageInfo, places: Iterable[Place]) -> list[Box]:
    return [box.scaled(page.width, page.height) for number, box in places if number == page.number]


def _regions(document: Document, page: PageInfo) -> Iterator[Region]:
    def boxes(role: str, *found: Box) -> Iterator[Region]:
        return (Region(role, box.scaled(page.width, page.height)) for box in found)

    for paragraph in document.paragraphs:
        lines = _on(page, (place for each in paragraph.sentences for place in each.boxes))
        yield from (Region(paragraph.role.value, box) for box in _blocks(lines))
    for table in document.tables:
        yield from boxes("table", table.box)
        yield from boxes("cell", *(cell.box for cell in table.cells))
    yield from boxes("figure", *(figure.box for figure in document.figures))
    for caption in filter(None, (each.caption for each in _floats(document))):
        yield from (Region("caption", box) for box in _blocks(_on(page, caption.boxes)))


def _blocks(lines: list[Box]) -> list[Box]:
    """A paragraph that goes on in the next column is two boxes."""
    merged: list[Box] = []
    for line in lines:
        if merged and merged[-1].touches(line, reach=min(line.height, line.width)):
            merged[-1] = merged[-1].union(line)
        else:
            merged.append(line)
    return merged


def _floats(document: Document) -> list[Table | Figure]:
    return [*document.tables, *document.figures]


def _page_text(record: Record, number: int) -> str:
    try:
        return _text_pages(library().original(record), record.id)[number - 1]
    except (NotFoundError, IndexError):  # the file is gone, but its words are in the catalog
        paragraphs = read_page(library(), record.id, number).paragraphs
        return "\n\n".join(paragraph.text for paragraph in paragraphs)


@lru_cache(2)
def _text_pages(path: Path, document_id: str) -> list[str]:
    """The id is in the key because the file at a path can change."""
    return text_pages(path)


def _marked_text(text: str, number: int, hits: list[Hit]) -> Markup:
    """Finds each hit in the file's own lines, which keep their breaks and spacing."""
    pieces, at = [], 0
    for hit in hits:
        passage = hit.unit.passage
        words = [
            passage.text[each.start : each.end] for each in passage.words if each.page == number
        ]
        pattern = r"\W*?".join(re.escape(word.strip("-")) for word in words)
        if words and (found := re.compile(pattern).search(text, at)):
            span = Markup('<span class="hit" data-hit="{}">{}</span>')
            inside = marked(found[0], hit.spans(found[0]))
            pieces += [escape(text[at : found.start()]), span.format(hit.unit.number, inside)]
            at = found.end()
    return Markup().join([*pieces, escape(text[at:])])
