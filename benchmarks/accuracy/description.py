"""What a document says and how it is styled, whichever producer prints it.

Lengths are in points, from the top left.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

Ruling = Literal["grid", "three-rules", "row-rules", "none", "bands"]
Side = Literal["top", "right", "bottom", "left"]

HEADER_GREY, BAND_GREY = 0.78, 0.92
RULE_WIDTH = 0.6
TITLE_HEIGHT = 56  # room for two lines
TITLE_SIZE = 18


@dataclass(frozen=True)
class Style:
    width: float
    height: float
    margin: float
    columns: int
    gutter: float
    font: str
    size: float
    leading: float
    justified: bool
    hyphenated: bool
    indented: bool  # otherwise paragraphs have space between them

    @property
    def column_width(self) -> float:
        return (self.width - 2 * self.margin - (self.columns - 1) * self.gutter) / self.columns

    @property
    def small(self) -> float:
        """The size of captions, cells, notes and furniture."""
        return self.size - 1.5

    def column_left(self, column: int) -> float:
        return self.margin + column * (self.column_width + self.gutter)


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Footnote:
    mark: str
    text: str


@dataclass(frozen=True)
class Paragraph:
    sentences: tuple[str, ...]
    bullet: str = ""  # makes it an item of a list
    footnote: Footnote | None = None  # its mark follows the last sentence

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


@dataclass(frozen=True)
class Cell:
    row: int
    col: int
    text: str
    rowspan: int = 1
    colspan: int = 1
    header: bool = False
    align: Literal["left", "center", "right"] = "left"


@dataclass(frozen=True)
class Table:
    cells: tuple[Cell, ...]  # in reading order, empty ones too
    widths: tuple[float, ...]
    padding: float  # left and right of a cell's text; half as much above and below
    ruling: Ruling
    caption: str
    is_figure: bool = False  # its caption calls it one, so it counts as both

    @property
    def rows(self) -> int:
        return self.cells[-1].row + 1

    def extent(self, cell: Cell) -> tuple[float, float]:
        """The cell's left and right edges."""
        return sum(self.widths[: cell.col]), sum(self.widths[: cell.col + cell.colspan])

    def borders(self, cell: Cell) -> list[Side]:
        if self.ruling == "grid":
            return ["top", "right", "bottom", "left"]
        if self.ruling in ("none", "bands"):
            return []
        sides: list[Side] = ["top"] if cell.row == 0 else []
        if self.ruling == "row-rules" or cell.header or cell.row == self.rows - 1:
            sides.append("bottom")
        return sides

    def shade(self, cell: Cell) -> float | None:
        if self.ruling != "bands":
            return None
        if cell.header:
            return HEADER_GREY
        return BAND_GREY if (self.rows - cell.row) % 2 else None


class Line(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    grey: float


class Label(NamedTuple):
    """Set in a font with Helvetica's widths."""

    left: float
    baseline: float
    text: str
    size: float


Shape = Line | Rectangle | Label


@dataclass(frozen=True)
class Figure:
    """Its ink reaches all four sides."""

    width: float
    height: float
    shapes: tuple[Shape, ...]
    jpeg: bytes | None  # printed in place of the shapes
    caption: str


Block = Heading | Paragraph | Table | Figure


@dataclass(frozen=True)
class Description:
    language: str
    style: Style
    title: str
    running_head: str  # on every page, or empty
    page_numbers: bool
    blocks: tuple[Block, ...]

    @property
    def footnotes(self) -> list[Footnote]:
        return [b.footnote for b in self.blocks if isinstance(b, Paragraph) and b.footnote]
