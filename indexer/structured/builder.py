"""A reader's content to a Document, with boxes on nominal pages and none for single words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from indexer.layout.caption_labels import cited_figures, leading_label
from indexer.model.content import Block, Content, Grid, Picture, Text
from indexer.model.document import (
    Cell,
    Document,
    Figure,
    PageInfo,
    Paragraph,
    Passage,
    Place,
    Role,
    SentenceRef,
    Table,
)
from indexer.model.geometry import STEPS, Box
from indexer.options import Options
from indexer.structured.metrics import LETTER_WIDTH, LINE_HEIGHT, MARGIN, wrap
from indexer.structured.pagination import Paginator, SetPicture, SetRows, SetText, text_height
from indexer.structured.preparation import prepared
from indexer.structured.text import tidy
from indexer.text import language as languages

_DEEPEST_HEADING = 4
_SAMPLE_ROWS = 200
# What programs write as a title when the author gave none.
_NO_TITLE = re.compile(
    r"untitled.*|microsoft .*|.*\.\w{2,4}|(?:word )?document ?\d*|slide \d+"
    r"|(?:powerpoint[ -])?pr[äeé]sentation(?: powerpoint)? ?\d*",
    re.IGNORECASE,
)


def build(
    name: str, file_type: str, content: Content, options: Options
) -> tuple[Document, list[Picture]]:
    """The Document, before any OCR, and the picture of each of its figures."""
    blocks = prepared(content.blocks)
    language = languages.identify(" ".join(_texts(blocks)))
    pages: list[PageInfo] = []
    paragraphs: list[Paragraph] = []
    tables: list[Table] = []
    figures: list[Figure] = []
    pictures: list[Picture] = []
    section = None
    for number, each in enumerate(Paginator(content.paging, language, options).pages(blocks), 1):
        pages.append(page := PageInfo(number, each.width, each.height, name=each.name))
        section = each.name or section
        for item in each.items:
            if isinstance(item, SetText):
                section = item.block.text if item.block.role is Role.HEADING else section
                paragraphs.append(_paragraph(item, page, section))
            elif isinstance(item, SetRows):
                tables.append(_table(item, page, section))
            else:
                figures.append(_figure(item, page, section))
                pictures.append(item.block)
    document = Document(
        source=name,
        file_type=file_type,
        title=_title(content, paragraphs),
        language=language,
        date=content.date,
        pages=tuple(pages),
        paragraphs=tuple(paragraphs),
        figures=tuple(_with_citations(figures, paragraphs)),
        tables=tuple(tables),
        warnings=tuple(dict.fromkeys(content.warnings)),
        mail=content.mail,
    )
    return document, pictures


def _texts(blocks: list[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Text) and block.role is not Role.FURNITURE:
            yield block.text
        elif isinstance(block, Grid):
            yield from (" ".join(row.values()) for row in block.rows[:_SAMPLE_ROWS])


def _title(content: Content, paragraphs: list[Paragraph]) -> str | None:
    text = (each for each in paragraphs if each.role is not Role.FURNITURE)
    opening = list(islice(text, 5))
    if printed := next((each.text for each in opening if each.role is Role.TITLE), None):
        return printed
    recorded = tidy(content.title or "")
    if recorded and not _NO_TITLE.fullmatch(recorded):
        return recorded
    return opening[0].text if opening and opening[0].level == 1 else None


# The pages of a long sheet are alike, so their cells share their boxes.
@lru_cache(maxsize=2**14)
def _fractions(
    left: float, top: float, right: float, bottom: float, size: tuple[float, float]
) -> Box:
    width, height = size
    x, y = (min(STEPS - 1, round(each * STEPS)) for each in (left / width, top / height))
    x1, y1 = (min(STEPS, round(each * STEPS)) for each in (right / width, bottom / height))
    return Box.of_steps(x, y, max(x1, x + 1), max(y1, y + 1))


def _passages(
    text: str, spans: list[tuple[int, int]], top: float, page: PageInfo
) -> Iterator[Passage]:
    lines, size = wrap(text), (page.width, page.height)
    for start, end in spans:
        places = []
        for row, (first, last) in enumerate(lines):
            if first < end and start < last:
                left, right = (
                    MARGIN + (at - first) * LETTER_WIDTH
                    for at in (max(start, first), min(end, last))
                )
                y = top + row * LINE_HEIGHT
                places.append(Place(page.number, _fractions(left, y, right, y + LINE_HEIGHT, size)))
        yield Passage(text[start:end], tuple(places))


def _caption(text: str, top: float, page: PageInfo) -> Passage | None:
    return next(_passages(text, [(0, len(text))], top, page)) if text else None


def _paragraph(item: SetText, page: PageInfo, section: str | None) -> Paragraph:
    block = item.block
    level = max(1, min(block.level or 1, _DEEPEST_HEADING)) if block.role is Role.HEADING else None
    sentences = tuple(_passages(block.text, item.sentences, item.top, page))
    return Paragraph(block.role, page.number, block.text, sentences, section, level)


def _table(item: SetRows, page: PageInfo, section: str | None) -> Table:
    layout, grid, size = item.layout, item.layout.grid, (page.width, page.height)
    start, end, edges = item.rows.start, item.rows.stop, item.layout.edges
    caption = "" if start else grid.caption
    top = item.top + text_height(caption)
    tops = [top + layout.height(start, index) for index in range(start, end + 1)]
    cells = []
    for row, index in enumerate(item.rows):
        texts, spans = grid.rows[index], {}
        # A merged cell that a page break cuts is given again, so that its rows keep their name.
        for above, col in layout.reaching_into(index) if start and not row else ():
            if col in grid.rows[above]:
                rowspan, colspan = grid.spans[above, col]
                texts = {col: grid.rows[above][col], **texts}
                spans[col] = above + rowspan - index, colspan
        # A sheet's row shares one list of boxes: one for each cell would double its memory.
        whole_row = (
            Place(page.number, _fractions(edges[0], tops[row], edges[-1], tops[row + 1], size)),
        )
        is_header = index < layout.header_rows
        for col in sorted(texts):
            rowspan, colspan = spans.get(col) or grid.spans.get((index, col), (1, 1))
            rowspan = min(rowspan, end - index)
            box = _fractions(edges[col], tops[row], edges[col + colspan], tops[row + rowspan], size)
            places = whole_row if grid.sheet_rows else (Place(page.number, box),)
            cells.append(
                Cell(row, col, Passage(texts[col], places), box, rowspan, colspan, is_header)
            )
    return Table(
        page=page.number,
        box=_fractions(edges[0], top, edges[-1], tops[-1], size),
        cells=tuple(cells),
        columns=layout.columns,
        caption=_caption(caption, item.top, page),
        continues=start > 0,
        section=section,
        sheet_rows=tuple(grid.sheet_rows[start:end]),
        sheet_columns=tuple(grid.sheet_columns),
    )


def _figure(item: SetPicture, page: PageInfo, section: str | None) -> Figure:
    bottom, picture = item.top + item.height, item.block
    box = _fractions(MARGIN, item.top, MARGIN + item.width, bottom, (page.width, page.height))
    alt = picture.alt if picture.alt != item.caption else ""
    text = f"{alt} {picture.text}".strip()
    inside = Passage(text, (Place(page.number, box),)) if text else Passage()
    return Figure(page.number, box, _caption(item.caption, bottom, page), inside, section=section)


def _with_citations(figures: list[Figure], paragraphs: list[Paragraph]) -> list[Figure]:
    labels = [leading_label(each.caption.text) if each.caption else None for each in figures]
    citing: dict[str, list[SentenceRef]] = {label.number: [] for label in labels if label}
    for index, paragraph in enumerate(paragraphs if citing else ()):
        for place, sentence in enumerate(paragraph.sentences):
            for number in citing.keys() & set(cited_figures(sentence.text)):
                citing[number].append(SentenceRef(index, place))
    return [
        replace(figure, cited_by=tuple(citing[label.number])) if label else figure
        for figure, label in zip(figures, labels, strict=True)
    ]
