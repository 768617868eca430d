"""The Document: what the indexer recovers from a file, and the vocabulary of every package.

Pages count from 1, rows and columns from 0. Boxes are fractions of the page as shown.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from indexer.model.geometry import Box

# Raised whenever reading a file again would give a better result, so that `reindex` knows to.
EXTRACTOR_VERSION = 4


class Role(StrEnum):
    TITLE = "title"
    HEADING = "heading"
    BODY = "body"
    LIST = "list"
    CAPTION = "caption"  # one that belongs to no figure or table
    FOOTNOTE = "footnote"
    FURNITURE = "furniture"
    FORMULA = "formula"
    QUOTED = "quoted"  # earlier mail, in a reply


HEADING_ROLES = (Role.TITLE, Role.HEADING)
# A short paragraph in one of these is one passage, whatever full stops it has.
UNSPLIT_ROLES = (*HEADING_ROLES, Role.FURNITURE, Role.FORMULA)


class Place(NamedTuple):
    page: int
    box: Box


class WordPlace(NamedTuple):
    """Where `text[start:end]` of a passage is printed. A word broken over two lines has two."""

    start: int
    end: int
    page: int
    box: Box


@dataclass(frozen=True, slots=True)
class Passage:
    """Text that knows where it stands: a sentence, a caption, a cell's content."""

    text: str = ""
    boxes: tuple[Place, ...] = ()  # one for each printed line
    words: Sequence[WordPlace] = ()


@dataclass(frozen=True, slots=True)
class Paragraph:
    role: Role
    page: int  # where it starts
    text: str
    sentences: tuple[Passage, ...]
    section: str | None = None  # the heading it stands under; a heading's own text for a heading
    level: int | None = None  # of a heading, from 1


@dataclass(frozen=True, slots=True)
class Cell:
    row: int
    col: int
    content: Passage
    box: Box
    rowspan: int = 1
    colspan: int = 1
    header: bool = False

    @property
    def text(self) -> str:
        return self.content.text


@dataclass(frozen=True, slots=True)
class Table:
    """The part of a table that stands on one page. Empty cells are left out."""

    page: int
    box: Box
    cells: tuple[Cell, ...]
    columns: tuple[str, ...]  # a name for each column ("2024 / Q1", or ""), kept when it continues
    caption: Passage | None = None
    notes: Passage | None = None
    continues: bool = False  # carries on the table before it in `Document.tables`
    section: str | None = None
    # Of a table on a sheet: where each of its rows and columns stands there, from 0.
    sheet_rows: tuple[int, ...] = ()
    sheet_columns: tuple[int, ...] = ()

    def address(self, row: int, col: int) -> str | None:
        """The place of one of its cells on the sheet, such as "B7"."""
        if not self.sheet_rows:
            return None
        return cell_address(self.sheet_rows[row], self.sheet_columns[col])


def cell_address(row: int, col: int) -> str:
    letters = ""
    while col >= 0:
        letters, col = chr(ord("A") + col % 26) + letters, col // 26 - 1
    return f"{letters}{row + 1}"


class SentenceRef(NamedTuple):
    """`document.paragraphs[paragraph].sentences[sentence]`"""

    paragraph: int
    sentence: int


@dataclass(frozen=True, slots=True)
class Figure:
    page: int
    box: Box  # hugs the ink, without the caption
    caption: Passage | None = None
    inside: Passage = Passage()  # the words printed in the picture
    cited_by: tuple[SentenceRef, ...] = ()
    section: str | None = None


@dataclass(frozen=True, slots=True)
class PageInfo:
    number: int
    width: float  # points, as shown
    height: float
    ocr: bool = False
    category: str | None = None
    category_confidence: float | None = None  # where the category is a guess
    look: str = ""  # a scan's image features, from `indexer.categories.image_features`
    name: str | None = None  # of a sheet or a slide


class SignatureKind(StrEnum):
    HANDWRITTEN = "handwritten"
    DIGITAL = "digital"  # a PDF's signature field, which is never verified


@dataclass(frozen=True, slots=True)
class Signature:
    page: int
    box: Box  # empty for a digital one that is invisible
    score: float
    kind: SignatureKind = SignatureKind.HANDWRITTEN
    turns: int = 0  # clockwise quarter turns by which the page is shown from upright


@dataclass(frozen=True, slots=True)
class Mail:
    """Each is "Name <address>", or whichever of the two the mail gives."""

    sender: str | None = None
    recipients: tuple[str, ...] = ()  # To, Cc and Bcc


class Fact(NamedTuple):
    value: str
    place: Place | None = None  # None where the file states it without printing it


FACT_NAMES = ("date", "issuer", "number", "total", "currency")


@dataclass(frozen=True, slots=True)
class Facts:
    """What a document is. One that is doubtful is left out."""

    date: Fact | None = None  # the day it was issued, YYYY-MM-DD
    issuer: Fact | None = None
    number: Fact | None = None
    total: Fact | None = None  # with a point, and as many decimals as its currency has
    currency: Fact | None = None  # ISO 4217

    def get(self, name: str) -> Fact | None:
        fact: Fact | None = getattr(self, name)
        return fact

    def items(self) -> list[tuple[str, Fact | None]]:
        return [(name, self.get(name)) for name in FACT_NAMES]


@dataclass(frozen=True, slots=True)
class Document:
    source: str  # the file's name
    file_type: str  # by content: a key of the registry's FILE_TYPES
    title: str | None = None
    language: str | None = None  # ISO 639-1
    date: str | None = None  # YYYY-MM-DD, where the file records when it was made
    category: str | None = None
    pages: tuple[PageInfo, ...] = ()
    paragraphs: tuple[Paragraph, ...] = ()
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    signatures: tuple[Signature, ...] = ()
    warnings: tuple[str, ...] = ()
    extractor: int = EXTRACTOR_VERSION
    category_confidence: float | None = None
    mail: Mail | None = None
    facts: Facts | None = None  # None until they have been looked for
