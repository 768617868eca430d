"""A page of a structured file, set from its Document. Nothing of the file itself is passed on."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import ClassVar, NamedTuple

from markupsafe import Markup, escape

from indexer.model.document import Cell, Figure, Paragraph, Passage, Role, Table
from indexer.model.geometry import Box
from server.pages.formatting import marked
from server.pages.hit_groups import numeric_columns
from store.catalog.extractions import Excerpt
from store.query.model import Kind
from store.search.hit import Hit

_MARKER = re.compile(r"(?:\(?(?:[\d.]+|[A-Za-z]|[ivxIVX]+)[.)]|[-*•–])\s")


class Piece(NamedTuple):
    text: Markup
    hit: int | None = None  # the number of the hit that it belongs to


@dataclass(frozen=True, slots=True)
class ShownParagraph:
    kind: ClassVar[str] = "paragraph"
    role: Role
    level: int | None
    pieces: list[Piece]
    has_marker: bool  # its text starts with its number or bullet


@dataclass(frozen=True, slots=True)
class ShownList:
    kind: ClassVar[str] = "list"
    items: list[ShownParagraph]


class ShownCell(NamedTuple):
    text: Markup
    rowspan: int = 1
    colspan: int = 1
    is_header: bool = False
    is_number: bool = False


class ShownRow(NamedTuple):
    cells: list[ShownCell]
    hit: int | None
    number: int | None  # on its sheet
    address: str | None  # of the hit's cell


@dataclass(frozen=True, slots=True)
class ShownTable:
    kind: ClassVar[str] = "table"
    hit: int | None
    caption: Markup
    letters: list[str]  # of a sheet's columns
    names: list[Markup]  # of the columns, where the header is on an earlier page
    rows: list[ShownRow]
    notes: Markup


@dataclass(frozen=True, slots=True)
class ShownFigure:
    kind: ClassVar[str] = "figure"
    hit: int | None
    index: int
    caption: Markup
    inside: Markup


Block = ShownParagraph | ShownList | ShownTable | ShownFigure


class _PageHits:
    """A hit is told by its boxes, as one that was opened as a passage has several units."""

    def __init__(self, hits: Sequence[Hit], page: int) -> None:
        self._boxes: dict[Kind, list[tuple[Box, Hit]]] = defaultdict(list)
        for hit in hits:
            places = hit.unit.passage.boxes
            self._boxes[hit.unit.kind] += [(box, hit) for number, box in places if number == page]

    def at(self, kind: Kind, box: Box) -> Hit | None:
        x, y = box.center_x, box.center_y
        around = (
            hit
            for each, hit in self._boxes[kind]
            if each.top <= y <= each.bottom and each.left <= x <= each.right
        )
        return next(around, None)


def reading_view(excerpt: Excerpt, page: int, hits: Sequence[Hit], is_listing: bool) -> list[Block]:
    """With `is_listing`, furniture repeats what the page has as links, and shows only as a hit."""
    document, found = excerpt.document, _PageHits(hits, page)
    placed: list[tuple[float, Block]] = [
        (each.box.top, _table(each, found)) for each in document.tables if each.page == page
    ]
    for index, figure in zip(excerpt.figure_indexes, document.figures, strict=True):
        if figure.page == page:
            placed.append((figure.box.top, _figure(figure, index, found)))
    top = 0.0
    for each in (each for each in document.paragraphs if each.page == page):
        top = next((box.top for sentence in each.sentences for _, box in sentence.boxes), top)
        shown = ShownParagraph(
            each.role, each.level, list(_pieces(each, found)), bool(_MARKER.match(each.text))
        )
        if not (is_listing and each.role is Role.FURNITURE) or any(p.hit for p in shown.pieces):
            placed.append((top, shown))
    return list(_with_lists([block for _, block in sorted(placed, key=lambda pair: pair[0])]))


def _with_lists(blocks: list[Block]) -> Iterator[Block]:
    def is_item(block: Block) -> bool:
        return isinstance(block, ShownParagraph) and block.role is Role.LIST

    for are_items, run in groupby(blocks, is_item):
        if are_items:
            yield ShownList([each for each in run if isinstance(each, ShownParagraph)])
        else:
            yield from run


def _lit(text: Passage | str | None, hit: Hit | None) -> Markup:
    text = text.text if isinstance(text, Passage) else text or ""
    return marked(text, hit.spans(text) if hit else ())


def _number(hit: Hit | None) -> int | None:
    return hit.unit.number if hit else None


def _pieces(paragraph: Paragraph, found: _PageHits) -> Iterator[Piece]:
    at = 0
    for sentence in paragraph.sentences:
        hit = found.at(Kind.SENTENCE, sentence.boxes[0].box) if sentence.boxes else None
        if (start := paragraph.text.find(sentence.text, at)) >= 0:
            yield Piece(escape(paragraph.text[at:start]))
            yield Piece(_lit(sentence, hit), _number(hit))
            at = start + len(sentence.text)
    yield Piece(escape(paragraph.text[at:]))


def _figure(figure: Figure, index: int, found: _PageHits) -> ShownFigure:
    hit = found.at(Kind.FIGURE, figure.box)
    return ShownFigure(_number(hit), index, _lit(figure.caption, hit), _lit(figure.inside, hit))


def _table(table: Table, found: _PageHits) -> ShownTable:
    whole, width = found.at(Kind.TABLE, table.box), len(table.columns)
    by_row: dict[int, dict[int, Cell]] = defaultdict(dict)
    for cell in table.cells:
        by_row[cell.row][cell.col] = cell
    hits = {row: _row_hit(list(cells.values()), found) for row, cells in by_row.items()}
    of_header = whole or next(filter(None, hits.values()), None)
    texts = [
        [cells[col].text if col in cells and not cells[col].header else "" for col in range(width)]
        for cells in by_row.values()
    ]
    numeric = numeric_columns(texts, width)
    covered: set[tuple[int, int]] = set()
    rows = []
    for row in range(max((cell.row + cell.rowspan for cell in table.cells), default=0)):
        hit, cells = hits.get(row), []
        is_header = any(cell.header for cell in by_row[row].values())
        for col in (col for col in range(width) if (row, col) not in covered):
            if not (own := by_row[row].get(col)):  # empty cells are not stored
                cells.append(ShownCell(Markup()))
                continue
            covered |= {(row + r, col + c) for r in range(own.rowspan) for c in range(own.colspan)}
            text = _lit(own.text, of_header if is_header else hit)
            cells.append(ShownCell(text, own.rowspan, own.colspan, own.header, numeric[col]))
        number = table.sheet_rows[row] + 1 if table.sheet_rows else None
        address = hit.unit.address(hit.spans(hit.text)) if hit else None
        rows.append(ShownRow(cells, _number(hit), number, address))
    is_headless = table.continues and any(table.columns) and not any(c.header for c in table.cells)
    return ShownTable(
        hit=_number(whole),
        caption=_lit(table.caption, of_header),
        letters=[a.rstrip("0123456789") for col in range(width) if (a := table.address(0, col))],
        names=[_lit(name, of_header) for name in table.columns] if is_headless else [],
        rows=rows,
        notes=_lit(table.notes, whole),
    )


def _row_hit(cells: list[Cell], found: _PageHits) -> Hit | None:
    """By its lowest cell, since a merged one reaches into other rows."""
    return found.at(Kind.ROW, min(cells, key=lambda cell: cell.rowspan).box)
