"""A unit is what one hit shows. The index stores it whole, so a hit needs no extraction."""

from __future__ import annotations

import struct
from base64 import b64decode, b64encode
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import orjson

from indexer.document import Passage, Place, WordPlace
from indexer.geometry import FRACTION_DIGITS, Box
from store.query.model import Kind

_WORD = struct.Struct("<IIIHHHH")
_STEPS = 10**FRACTION_DIGITS


class UnitCell(NamedTuple):
    header: str
    col: int
    colspan: int
    start: int  # in the row's text
    end: int


@dataclass(frozen=True, slots=True)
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
    def is_paragraph(self) -> bool:
        """It only points at its sentences, which have the text."""
        return self.kind is Kind.SENTENCE and not self.passage.text

    @property
    def pages(self) -> list[int]:
        return sorted({self.page, *(place.page for place in self.passage.boxes)})


def encode(unit: Unit) -> bytes:
    details = {name: getattr(unit.details, name) for name in Details.__slots__}
    return orjson.dumps(
        [
            *(unit.document_id, unit.number, unit.kind, unit.page),
            *map(_encode_passage, (unit.passage, unit.aside)),
            {name: value for name, value in details.items() if value or value == 0},
        ],
        default=list,
    )


def decode(data: bytes) -> Unit:
    document_id, number, kind, page, passage, aside, details = orjson.loads(data)
    for name, convert in (("columns", str), ("cited_by", str), ("preview", tuple)):
        details[name] = tuple(map(convert, details.get(name, ())))
    details["cells"] = tuple(UnitCell(*cell) for cell in details.get("cells", ()))
    passages = _decode_passage(*passage), _decode_passage(*aside)
    return Unit(document_id, number, Kind(kind), page, *passages, Details(**details))


def _encode_passage(passage: Passage) -> list[Any]:
    """Word boxes are most of a unit, so they are packed rather than spelled out."""
    words = b"".join(
        _WORD.pack(start, end, page, *[round(edge * _STEPS) for edge in box])
        for start, end, page, box in passage.words
    )
    return [passage.text, [[page, *box] for page, box in passage.boxes], b64encode(words).decode()]


def _decode_passage(text: str, boxes: list[list[Any]], words: str) -> Passage:
    return Passage(
        text,
        tuple(Place(page, Box(*edges)) for page, *edges in boxes),
        tuple(
            WordPlace(start, end, page, Box(x0 / _STEPS, y0 / _STEPS, x1 / _STEPS, y1 / _STEPS))
            for start, end, page, x0, y0, x1, y1 in _WORD.iter_unpack(b64decode(words))
        ),
    )
