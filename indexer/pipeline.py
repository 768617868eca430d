"""A file to a Document, in three steps so that the pages of a long file can be shared out.

Layout analysis and the building of structured files are imported where they are used, since a
file needs only one of them.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from indexer.errors import ExtractionError, UnreadableFileError, describe_bug
from indexer.facts.finder import with_facts
from indexer.model.document import Document, PageInfo
from indexer.model.page import Page
from indexer.model.page_layout import PageLayout
from indexer.options import DateOrder, Options
from indexer.readers.base import Metadata, PagedFile
from indexer.readers.registry import FILE_TYPES, detect_type, open_pages

log = logging.getLogger(__name__)

_A4 = (595.0, 842.0)  # for a page whose size cannot be read


@dataclass(frozen=True, slots=True)
class Survey:
    file_type: str
    page_count: int
    metadata: Metadata
    document: Document | None = None  # a structured file is read whole, in the first step
    date_order: DateOrder = "day-first"


def read_document(
    path: Path,
    options: Options,
    *,
    name: str | None = None,
    on_page: Callable[[int, int], None] | None = None,
) -> Document:
    """`on_page` is told how many pages are done, and of how many."""
    surveyed = survey(path, options, name=name)
    if surveyed.document:
        if on_page:
            on_page(surveyed.page_count, surveyed.page_count)
        return surveyed.document
    layouts = []
    for layout in read_pages(path, range(1, surveyed.page_count + 1), options, name=name):
        layouts.append(layout)
        if on_page:
            on_page(len(layouts), surveyed.page_count)
    return assemble(name or path.name, surveyed, layouts)


def survey(path: Path, options: Options, *, name: str | None = None) -> Survey:
    """`name` is the file's own, where it is stored under another."""
    file_type = detect_type(path, name)
    if FILE_TYPES[file_type].structured:
        from indexer.structured.reading import StructuredFile

        file = StructuredFile.read(path, file_type, options, name)
        for _ in file.read_pictures():
            pass
        whole = file.with_facts()
        return Survey(file_type, len(whole.pages), Metadata(whole.title, whole.date), whole)
    with open_pages(path, options, name) as source:
        return Survey(file_type, source.page_count, source.metadata(), None, options.date_order)


def is_scanned(path: Path, options: Options, *, name: str | None = None) -> bool:
    """A quick guess at whether the pages of a file that is not structured need OCR."""
    with open_pages(path, options, name) as source:
        return source.is_scanned()


def read_pages(
    path: Path, numbers: range, options: Options, *, name: str | None = None
) -> Iterator[PageLayout]:
    """A structured file's pages are empty here: all of it is in its survey."""
    if FILE_TYPES[detect_type(path, name)].structured:
        yield from (PageLayout(PageInfo(number, *_A4)) for number in numbers)
        return
    with open_pages(path, options, name) as source:
        for number in numbers:
            yield _read_page(source, number, options)


def unreadable_page(number: int, reason: str) -> PageLayout:
    """Stands in for a page that hung or crashed its process."""
    return PageLayout(PageInfo(number, *_A4), failure=UnreadableFileError(reason))


def assemble(name: str, survey: Survey, layouts: list[PageLayout]) -> Document:
    """Raises the pages' own error where none of them could be read."""
    if survey.document:
        return replace(survey.document, source=name)
    from indexer.assembly import build_document

    layouts = sorted(layouts, key=lambda layout: layout.info.number)
    failures = [layout.failure for layout in layouts if layout.failure]
    if failures and not any(each.blocks or each.tables or each.figures for each in layouts):
        raise failures[0]
    document = build_document(name, survey.file_type, survey.metadata, layouts)
    stated = survey.metadata.facts
    return with_facts(document, is_laid_out=True, order=survey.date_order, stated=stated)


def _read_page(source: PagedFile, number: int, options: Options) -> PageLayout:
    from indexer.layout.captions import captions_among

    size = _A4
    try:
        size = source.size(number)
        return _analysed(source.read(number, captions_among), options)
    except ExtractionError as error:
        failure = error.with_traceback(None)
    except Exception as error:  # whatever one page does, the others are still worth having
        log.debug("page %d could not be read", number, exc_info=True)
        failure = UnreadableFileError(
            f"The page is damaged or unusual ({type(error).__name__}: {error}). "
            "Print the file to a new PDF, or scan the page again."
        )
    return PageLayout(PageInfo(number, *size), failure=failure)


def _analysed(page: Page, options: Options) -> PageLayout:
    """The file has been read by now, so an error here is pagehound's own."""
    from indexer.analysis import analyse

    try:
        return analyse(page, keep_rejected=options.keep_rejected, models=options.models)
    except Exception as error:
        log.debug("page %d could not be analysed", page.number, exc_info=True)
        raise UnreadableFileError(f"Layout analysis failed. {describe_bug(error)}") from None
