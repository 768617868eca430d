"""The layouts of all pages to one Document: what no single page can tell is settled here."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from indexer.figures.assembly import build_figures, resolve_across_pages
from indexer.layout.roles import assign_roles
from indexer.layout.word_count import lines_by_page, pages_with_lost_words
from indexer.model.document import Document, Paragraph, Role
from indexer.model.geometry import Box
from indexer.model.page_layout import PageLayout
from indexer.readers.base import Metadata
from indexer.sentences.paragraphs import build_paragraphs
from indexer.sentences.passages import PassageBuilder
from indexer.tables.assemble.document_tables import build_tables
from indexer.text import language as languages

# What programs write as a title when the author gave none.
_NO_TITLE = re.compile(
    r"untitled|microsoft |\.\w{2,4}$|^\S*$|\d+\.\.\d+|^powerpoint", re.IGNORECASE
)
_WORDS_LOST = (
    "some words were read and then lost, so a search will not find them. This is a bug in "
    "pagehound; please report it with the file."
)


def build_document(
    name: str, file_type: str, metadata: Metadata, layouts: list[PageLayout]
) -> Document:
    read = lines_by_page(layouts)
    resolve_across_pages(layouts)
    assign_roles(layouts)
    lines = list(_lines_of_text(layouts))
    language = languages.identify(" ".join(lines))
    builder = PassageBuilder(lines, language)
    blocks = [block for layout in layouts for block in layout.blocks]
    paragraphs = build_paragraphs(blocks, builder, language)
    tables = build_tables([table for each in layouts for table in each.tables], builder.compose)
    figures = build_figures(layouts, builder.compose, paragraphs)
    section_at = _sections(paragraphs)
    document = Document(
        source=name,
        file_type=file_type,
        title=_title(metadata.title, paragraphs),
        language=language,
        date=metadata.date,
        pages=tuple(layout.info for layout in layouts),
        paragraphs=tuple(paragraphs),
        figures=tuple(replace(each, section=section_at(each.page, each.box)) for each in figures),
        tables=tuple(replace(each, section=section_at(each.page, each.box)) for each in tables),
        signatures=tuple(each for layout in layouts for each in layout.signatures),
    )
    warnings = [*metadata.warnings, *_warnings(layouts)]
    if pages := pages_with_lost_words(read, document):
        warnings.append(f"{_page_list(pages)}: {_WORDS_LOST}")
    return replace(document, warnings=tuple(warnings))


def _lines_of_text(layouts: list[PageLayout]) -> Iterator[str]:
    for layout in layouts:
        for block in layout.blocks:
            if block.role is not Role.FURNITURE:
                yield from (line.text for line in block.lines)
        for figure in layout.figures:
            yield from (line.text for line in (figure.caption.lines if figure.caption else ()))
        for table in layout.tables:
            yield " ".join(word.text for word in table.words)


def _title(recorded: str | None, paragraphs: list[Paragraph]) -> str | None:
    """The title in the file's properties is often a leftover: it counts if it is also printed."""
    printed = next((each.text for each in paragraphs if each.role is Role.TITLE), None)
    if not recorded or _NO_TITLE.search(recorded):
        return printed
    opening = (each.text for each in paragraphs[:40] if each.role is not Role.FURNITURE)
    confirmed = _letters(recorded) in _letters("".join(opening))
    fuller = printed is not None and _letters(recorded) in _letters(printed)
    return recorded if printed is None or (confirmed and not fuller) else printed


def _letters(text: str) -> str:
    return re.sub(r"\W+", "", text.casefold())


def _sections(paragraphs: list[Paragraph]) -> Callable[[int, Box], str | None]:
    """Gives the section that a figure or table stands in: that of the text last read above it."""
    text = [each for each in paragraphs if each.role is not Role.FURNITURE]
    pages = [each.page for each in text]

    def section_at(page: int, box: Box) -> str | None:
        start, end = bisect_left(pages, page), bisect_left(pages, page + 1)
        section = text[start - 1].section if start else None
        for paragraph in text[start:end]:
            first = paragraph.sentences[0].boxes[0].box
            if first.left < box.right and (first.top < box.top or first.right < box.left):
                section = paragraph.section
        return section

    return section_at


def _warnings(layouts: list[PageLayout]) -> list[str]:
    failed: dict[str, list[int]] = defaultdict(list)
    partial: dict[str, list[int]] = defaultdict(list)
    for layout in layouts:
        for error in dict.fromkeys(layout.losses + layout.detector_errors):
            partial[error].append(layout.info.number)
        if layout.failure:
            failed[str(layout.failure)].append(layout.info.number)
    lost = [f"{_page_list(pages)} could not be read: {why}" for why, pages in failed.items()]
    lost += [f"{_page_list(pages)}: {error}" for error, pages in partial.items()]
    return lost + list(dict.fromkeys(warning for each in layouts for warning in each.warnings))


def _page_list(pages: list[int]) -> str:
    runs: list[list[int]] = []
    for page in pages:
        if runs and page == runs[-1][-1] + 1:
            runs[-1][1:] = [page]
        else:
            runs.append([page])
    listed = ", ".join("-".join(map(str, run)) for run in runs)
    return f"Page {listed}" if len(pages) == 1 else f"Pages {listed}"
