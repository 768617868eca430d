"""A unit is what one hit shows. The index stores it whole, so a hit needs no extraction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

import orjson

from indexer.model.document import Passage, Place, cell_address
from indexer.model.geometry import Box
from indexer.model.word_places import WordPlaces
from store.query.model import CHUNK_KIND, PARAGRAPH_KIND, Kind

# Of a document's id, enough to tell a billion apart.
_ID_DIGITS = 20
# The role of the sentence that is the user's note. It is on no page.
NOTE_ROLE = "note"


class UnitCell(NamedTuple):
    header: str
    col: int
    colspan: int
    start: int  # in the row's text
    end: int


@dataclass(slots=True, unsafe_hash=True)  # a frozen one takes five times as long to make
class Details:
    """What only some kinds have."""

    role: str | None = None
    section: str | None = None
    before: str | None = None  # a sentence's neighbours
    after: str | None = None
    caption: str | None = None  # of a row's or a table's table
    columns: tuple[str, ...] = ()
    cells: tuple[UnitCell, ...] = ()
    preview: tuple[tuple[str, ...], ...] = ()  # a table's first rows
    row_count: int = 0
    notes: str | None = None  # under a table, or the words inside a figure
    cited_by: tuple[str, ...] = ()
    index: int | None = None  # in `Document.paragraphs`, `.tables` or `.figures`
    chunk: int | None = None  # the number of the first unit in its chunk
    page_length: int | None = None  # of a chunk: the characters in all chunks of its page
    sheet_row: int | None = None  # of a row: where it and its table's columns stand, from 0
    sheet_columns: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Unit:
    document_id: str
    number: int  # its place in the document; 0 is the document itself
    kind: Kind
    page: int
    passage: Passage
    # Printed nearby and lit with it: a row's column names, the words inside a figure.
    aside: Passage = field(default_factory=Passage)
    details: Details = field(default_factory=Details)

    @property
    def id(self) -> str:
        return f"{self.document_id}-{self.number}"

    @property
    def is_chunk(self) -> bool:
        """It has the text of its units, but not their boxes."""
        return self.details.page_length is not None

    @property
    def chunk_key(self) -> str | None:
        return chunk_key(self.document_id, self.details.chunk) if self.details.chunk else None

    @property
    def is_paragraph(self) -> bool:
        """It only points at its sentences, which have the text."""
        return self.kind is Kind.SENTENCE and not self.passage.text

    @property
    def index_kind(self) -> str:
        if self.is_chunk:
            return CHUNK_KIND
        return PARAGRAPH_KIND if self.is_paragraph else self.kind.value

    @property
    def pages(self) -> list[int]:
        return sorted({self.page, *(place.page for place in self.passage.boxes)})

    def address(self, spans: Sequence[tuple[int, int]]) -> str | None:
        """Of a sheet's row: the cell with most of these matches in its text, or else its first."""
        details = self.details
        if details.sheet_row is None or not details.cells:
            return None
        best = max(details.cells, key=lambda c: sum(c.start <= at < c.end for at, _ in spans))
        return cell_address(details.sheet_row, details.sheet_columns[best.col])


def chunk_key(document_id: str, number: int) -> str:
    return f"{document_id[:_ID_DIGITS]}-{number}"


_DETAILS = attrgetter(*Details.__slots__)


def encode(unit: Unit) -> bytes:
    details = zip(Details.__slots__, _DETAILS(unit.details), strict=True)
    return orjson.dumps(
        [
            *(unit.document_id, unit.number, unit.kind, unit.page),
            *map(_encode_passage, (unit.passage, unit.aside)),
            {name: value for name, value in details if value or value == 0},
        ],
        default=list,
    )


def decode(data: bytes) -> Unit:
    document_id, number, kind, page, passage, aside, details = orjson.loads(data)
    for name, convert in (
        ("columns", str),
        ("cited_by", str),
        ("preview", tuple),
        ("sheet_columns", int),
    ):
        details[name] = tuple(map(convert, details.get(name, ())))
    details["cells"] = tuple(UnitCell(*cell) for cell in details.get("cells", ()))
    passages = _decode_passage(*passage), _decode_passage(*aside)
    return Unit(document_id, number, Kind(kind), page, *passages, Details(**details))


def _encode_passage(passage: Passage) -> list[Any]:
    """Word boxes are most of a unit, so they are packed rather than spelled out."""
    boxes = [(page, *box) for page, box in passage.boxes]
    return [passage.text, boxes, WordPlaces.of(passage.words).as_text() if passage.words else ""]


def _decode_passage(text: str, boxes: list[list[Any]], words: str) -> Passage:
    places = tuple(Place(page, Box(*edges)) for page, *edges in boxes)
    return Passage(text, places, WordPlaces.from_text(words))
