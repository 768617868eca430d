"""Sets blocks one under another on nominal pages. A page grows to hold what belongs on it."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.errors import LimitError
from indexer.model.content import Block, Grid, PageBreak, Paging, Picture, Text
from indexer.model.document import UNSPLIT_ROLES, Role
from indexer.options import Options
from indexer.structured.grids import TableLayout
from indexer.structured.metrics import (
    LINE_HEIGHT,
    LINE_LETTERS,
    MARGIN,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    SLIDE_HEIGHT,
    wrap,
)
from indexer.structured.pictures import PictureSizes
from indexer.structured.text import sentence_spans, tidy

_GAP = LINE_HEIGHT / 2
# Past this a page goes on as another, so that its picture stays legible and its stored part small.
LONGEST_PAGE_LINES = 250
_LONGEST_PARAGRAPH = 50 * LINE_LETTERS  # longer ones are cut between sentences, to fit a page
_LONGEST_UNSPLIT = 800  # letters: about the 130 words at which any sentence is cut


@dataclass(slots=True)
class SetText:
    top: float
    block: Text
    sentences: list[tuple[int, int]]


@dataclass(slots=True)
class SetRows:
    top: float  # of the caption, which only the first part has
    layout: TableLayout
    rows: range


@dataclass(slots=True)
class SetPicture:
    top: float
    block: Picture
    width: float
    height: float

    @property
    def caption(self) -> str:
        return self.block.caption or self.block.alt


@dataclass(slots=True)
class SetPage:
    name: str | None
    height: float
    width: float = PAGE_WIDTH
    items: list[SetText | SetRows | SetPicture] = field(default_factory=list)
    bottom: float = MARGIN


def text_height(text: str) -> float:
    return len(wrap(text)) * LINE_HEIGHT if text else 0.0


class Paginator:
    def __init__(self, paging: Paging, language: str | None, options: Options) -> None:
        self._paging, self._language, self._options = paging, language, options
        by_length = paging is Paging.BY_LENGTH
        self._foot = (
            PAGE_HEIGHT - MARGIN if by_length else MARGIN + LONGEST_PAGE_LINES * LINE_HEIGHT
        )
        self._sizes = PictureSizes(options)
        self._pages: list[SetPage] = []
        self._running_heads: set[str] = set()

    def pages(self, blocks: list[Block]) -> list[SetPage]:
        counted = self._paging in (Paging.SLIDES, Paging.SHEETS)
        if not (counted and blocks and isinstance(blocks[0], PageBreak)):
            self._turn(None)
        for block in blocks:
            if isinstance(block, Text):
                self._text(block)
            elif isinstance(block, Grid):
                self._grid(block)
            elif isinstance(block, Picture):
                self._picture(block)
            elif counted or self._has_content():
                self._turn(tidy(block.name or "") or None)
        if not counted and len(self._pages) > 1 and not self._pages[-1].items:
            self._pages.pop()
        return self._pages

    def _has_content(self) -> bool:
        """Word records a break again after an explicit one, and that is no empty page."""
        return any(
            not (isinstance(each, SetText) and each.block.role is Role.FURNITURE)
            for each in self._pages[-1].items
        )

    def _turn(self, name: str | None) -> None:
        if len(self._pages) >= self._options.max_pages:
            raise LimitError(
                f"The file has more than {self._options.max_pages:,} pages, which is the limit. "
                "Split it, or raise the limit.",
                "max_pages",
            )
        height = SLIDE_HEIGHT if self._paging is Paging.SLIDES else PAGE_HEIGHT
        self._pages.append(SetPage(name, height))
        self._running_heads.clear()

    def _make_room(self, height: float) -> SetPage:
        if self._pages[-1].items and self._pages[-1].bottom + height > self._foot:
            self._turn(self._pages[-1].name)
        return self._pages[-1]

    def _put(self, item: SetText | SetRows | SetPicture, height: float) -> None:
        page = self._pages[-1]
        page.items.append(item)
        page.bottom += height + _GAP
        page.height = max(page.height, page.bottom + MARGIN - _GAP)

    def _text(self, block: Text) -> None:
        text = block.text
        if block.role is Role.FURNITURE:
            if text in self._running_heads:  # each section of a document has its own copy
                return
            self._running_heads.add(text)
        whole = block.role in UNSPLIT_ROLES and len(text) <= _LONGEST_UNSPLIT
        groups: list[list[tuple[int, int]]] = []
        for span in [(0, len(text))] if whole else sentence_spans(text, self._language):
            if not groups or span[1] - groups[-1][0][0] > _LONGEST_PARAGRAPH:
                groups.append([])
            groups[-1].append(span)
        for spans in groups:
            offset = spans[0][0]
            part = Text(text[offset : spans[-1][1]], block.role, block.level)
            height = text_height(part.text)
            sentences = [(start - offset, end - offset) for start, end in spans]
            self._put(SetText(self._make_room(height).bottom, part, sentences), height)

    def _grid(self, grid: Grid) -> None:
        layout = TableLayout(grid)
        start = 0
        while start < len(grid.rows):
            caption = 0.0 if start else text_height(grid.caption)
            end = min(len(grid.rows), max(start, layout.header_rows) + 1)
            page = self._make_room(caption + layout.height(start, end))
            while end < len(grid.rows) and (
                page.bottom + caption + layout.height(start, end + 1) <= self._foot
            ):
                end += 1
            page.width = max(page.width, layout.edges[-1] + MARGIN)
            rows = SetRows(page.bottom, layout, range(start, end))
            self._put(rows, caption + layout.height(start, end))
            start = end

    def _picture(self, picture: Picture) -> None:
        if size := self._sizes.of(picture):
            item = SetPicture(0, picture, *size)
            height = item.height + text_height(item.caption)
            item.top = self._make_room(height).bottom
            self._put(item, height)
