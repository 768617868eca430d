"""What a reader gives for a file that states its structure: blocks in reading order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from indexer.model.document import Mail, Role

Row = dict[int, str]  # by column, without its empty cells
Spans = dict[tuple[int, int], tuple[int, int]]  # a merged cell's row and column: rowspan, colspan


@dataclass(slots=True)
class Text:
    """A paragraph, heading, list item or note."""

    text: str
    role: Role = Role.BODY
    level: int | None = None  # of a heading, from 1


@dataclass(slots=True)
class Grid:
    """A table."""

    rows: list[Row]
    spans: Spans = field(default_factory=dict)
    header_rows: int | None = None  # None where the file does not say
    caption: str = ""
    # On a sheet: where each row and column stands there, from 0.
    sheet_rows: list[int] = field(default_factory=list)
    sheet_columns: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        spanned = (col + colspan for (_, col), (_, colspan) in self.spans.items())
        filled = max((max(row) + 1 for row in self.rows if row), default=0)
        return max(filled, max(spanned, default=0))


@dataclass(slots=True)
class Picture:
    read: Callable[[], bytes] | None = None  # None for a chart, or one that is not in the file
    alt: str = ""
    caption: str = ""
    text: str = ""  # the words in it, where the file gives them: a chart's labels


@dataclass(slots=True)
class PageBreak:
    name: str | None = None  # of the sheet or slide that starts here


Block = Text | Grid | Picture | PageBreak


class Paging(Enum):
    BY_LENGTH = auto()  # and at each break
    RECORDED = auto()  # the file has a break wherever its program began a page
    SLIDES = auto()  # each starts with a break, and counts even if it is empty
    SHEETS = auto()  # as slides


@dataclass(slots=True)
class Content:
    blocks: list[Block]
    title: str | None = None  # as the file's properties have it
    date: str | None = None
    paging: Paging = Paging.BY_LENGTH
    mail: Mail | None = None
    warnings: list[str] = field(default_factory=list)
