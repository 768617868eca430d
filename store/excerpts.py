"""One page, table or figure of a stored document, without opening the whole of it."""

from __future__ import annotations

from dataclasses import replace

from indexer.model.document import Document, Figure, Paragraph, Signature, Table
from indexer.writers.spreadsheets import whole_table
from store.catalog.extractions import OutlineItem
from store.errors import NotFoundError
from store.library import Library

# A paragraph is kept with the page that it starts on, and figures can push its end this far.
PARAGRAPH_REACH_PAGES = 4


def read_page(library: Library, document_id: str, number: int) -> Document:
    """A Document of that one page, with every paragraph that touches it."""
    pages = range(max(1, number - PARAGRAPH_REACH_PAGES), number + 1)
    document = library.excerpt(document_id, pages).document
    check_page(number, len(document.pages))
    return replace(
        document,
        pages=(document.pages[number - 1],),
        paragraphs=tuple(each for each in document.paragraphs if _touches(each, number)),
        tables=tuple(each for each in document.tables if each.page == number),
        figures=tuple(
            replace(each, cited_by=()) for each in document.figures if each.page == number
        ),
        signatures=tuple(each for each in document.signatures if each.page == number),
    )


def check_page(number: int, count: int) -> None:
    if not 1 <= number <= count:
        raise NotFoundError(f"There is no page {number}: the document has {count}.")


def read_table(library: Library, document_id: str, index: int) -> list[Table]:
    """All its parts. `index` is that of the first."""
    contents = library.contents(document_id)
    first = _entry(contents.tables, index, "table")
    following = (each.page for each in contents.tables if each.number > index)
    pages = range(first.page, max(first.page, next(following, len(contents.pages))) + 1)
    excerpt = library.excerpt(document_id, pages)
    return whole_table(excerpt.document, excerpt.table_indexes.index(index))


def read_figure(library: Library, document_id: str, index: int) -> Figure:
    entry = _entry(library.contents(document_id).figures, index, "figure")
    excerpt = library.excerpt(document_id, [entry.page])
    return excerpt.document.figures[excerpt.figure_indexes.index(index)]


def read_signature(library: Library, document_id: str, index: int) -> Signature:
    signatures = library.contents(document_id).signatures
    if index >= len(signatures):
        raise NotFoundError(f"The document has no signature with the index {index}.")
    return signatures[index]


def _entry(entries: tuple[OutlineItem, ...], index: int, what: str) -> OutlineItem:
    for entry in entries:
        if entry.number == index:
            return entry
    raise NotFoundError(f"The document has no {what} with the index {index}.")


def _touches(paragraph: Paragraph, number: int) -> bool:
    places = (place for sentence in paragraph.sentences for place in sentence.boxes)
    return paragraph.page == number or any(place.page == number for place in places)
