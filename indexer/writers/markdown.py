"""A document as Markdown: CommonMark, with GitHub's tables. Its text stays text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from indexer.model.document import Document, Figure, Paragraph, Role, Table
from indexer.model.flow import in_reading_order
from indexer.text.bullets import LINE_BULLETS
from indexer.writers.spreadsheets import body_rows, whole_table

# Gives the address of the picture of the figure with some index.
FigureLink = Callable[[int], str | None]

DEEPEST_HEADING = 6

# Only what would be read as markup where it stands, so that the rest can be searched for.
_INLINE = re.compile(r"[\\`*~]|(?<![^\W_])_|_(?![^\W_])|<(?=[^\s\d=]|\d\S*@)|&(?=#?\w+;)|(?<=\])\(")
_AT_THE_START = re.compile(r"^(?:(\d{1,9})(?=[.)](?: |$))|(?=[-+#>=]|\[.*\]:))")
_ITEM = re.compile(rf"(?:[-–*{''.join(sorted(LINE_BULLETS))}] |(?P<number>\d{{1,9}})[.)] )")


def to_markdown(document: Document, figure_link: FigureLink = lambda _: None) -> str:
    """In reading order, without furniture. A table that runs over pages is one."""
    tables = {id(each): index for index, each in enumerate(document.tables)}
    figures = {id(each): index for index, each in enumerate(document.figures)}
    has_title = any(each.role is Role.TITLE for each in document.paragraphs)
    pieces: list[str] = []
    was_item = False
    for item in in_reading_order(document):
        if isinstance(item, Paragraph):
            is_shown = item.role is not Role.FURNITURE and item.text.strip()
            blocks = [_paragraph(item, has_title)] if is_shown else []
        elif isinstance(item, Figure):
            blocks = _figure(item, figure_link(figures[id(item)]))
        else:
            is_first = not (item.continues and tables[id(item)])
            blocks = list(_table(whole_table(document, tables[id(item)]))) if is_first else []
        is_item = isinstance(item, Paragraph) and item.role is Role.LIST
        for block in blocks:
            pieces += ["\n" * bool(pieces and not (is_item and was_item)), block, "\n"]
            was_item = is_item
    return "".join(pieces)


def escaped(text: str) -> str:
    """For the start of a line."""
    return _AT_THE_START.sub(lambda match: f"{match[0]}\\", _inline(text))


def table_lines(names: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    cells = [[_inline(text).replace("|", "\\|") for text in row] for row in (names, *rows)]
    return "\n".join(
        f"| {' | '.join(row)} |" for row in (cells[0], ["---"] * len(names), *cells[1:])
    )


def _inline(text: str) -> str:
    return _INLINE.sub(r"\\\g<0>", " ".join(text.split()))


def _paragraph(paragraph: Paragraph, has_title: bool) -> str:
    text = paragraph.text
    if paragraph.role in (Role.TITLE, Role.HEADING):
        level = 1 if paragraph.role is Role.TITLE else (paragraph.level or 1) + has_title
        words = re.sub(r"#(?=#*$)", r"\\#", _inline(text))
        return f"{'#' * min(level, DEEPEST_HEADING)} {words}"
    if paragraph.role is Role.LIST:
        mark = _ITEM.match(text)
        number = mark["number"] if mark else None
        return f"{f'{number}.' if number else '-'} {escaped(text[mark.end() :] if mark else text)}"
    return "> " * (paragraph.role is Role.QUOTED) + escaped(text)


def _figure(figure: Figure, link: str | None) -> list[str]:
    """Without a caption, its words are what there is to read."""
    text = figure.caption.text if figure.caption else figure.inside.text
    picture = f"![Figure on page {figure.page}]({link})" if link else ""
    return list(filter(None, (picture, escaped(text))))


def _table(parts: Sequence[Table]) -> Iterator[str]:
    first = parts[0]
    if first.caption and first.caption.text.strip():
        yield escaped(first.caption.text)
    if first.columns:
        yield table_lines(first.columns, body_rows(parts))
    yield from dict.fromkeys(escaped(part.notes.text) for part in parts if part.notes)
