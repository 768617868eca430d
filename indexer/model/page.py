"""The page model: what every reader gives, whether the page is digital, scanned or plain text.

Lengths are in points, from the top left of the page turned upright and straightened.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from operator import attrgetter
from typing import TYPE_CHECKING, Protocol

from indexer.model.geometry import Box, Frame, Matrix
from indexer.model.rejection import CandidateKind, Rejection

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Pixels = NDArray[np.uint8]

# A word's box runs from the top of a capital to the foot of a descender, whatever its letters,
# so that the words of a line share their top and bottom.
ASCENT = 0.78
DESCENT = 0.22

MATH_FONT = re.compile(r"CMMI|CMSY|CMEX|MSBM|Math|MT[ME]|Symbol|txsy|txmi", re.IGNORECASE)

Colour = tuple[int, int, int]
# Lighter than this cannot be told from the paper.
_WHITE = 250
PLAIN_TEXT_FONT = "plain text"  # of a text file, whose geometry is only that of its characters


@dataclass(slots=True, eq=False)
class Word:
    """Words compare by identity: two alike on one page are still two words."""

    text: str
    box: Box
    size: float
    font: str = ""
    bold: bool = False
    italic: bool = False
    monospace: bool = False
    turns: int = 0  # clockwise quarter turns from upright
    slanted: bool = False  # set at an angle, as watermarks and some axis labels are
    confidence: float | None = None  # OCR's, from 0 to 1; None for real text
    drop_capital: bool = False
    superscript: bool = False  # a citation or footnote mark, kept apart from the word before it
    field: int = 0  # which of a PDF page's form fields it is the value of, from 1

    @property
    def mathematical(self) -> bool:
        return bool(MATH_FONT.search(self.font))

    @property
    def plain(self) -> bool:
        return self.font == PLAIN_TEXT_FONT

    @property
    def baseline(self) -> float:
        _, top, _, bottom = self.box
        return bottom - DESCENT * (bottom - top)


BOX = attrgetter("box")  # as a key, it sorts from the left


@dataclass(frozen=True, slots=True)
class RuleLine:
    """A straight horizontal or vertical line: a stroke, a thin bar, or an edge of a frame."""

    box: Box

    @property
    def horizontal(self) -> bool:
        return self.box.width >= self.box.height


class ShapeKind(Enum):
    RECTANGLE = "rectangle"  # a filled upright rectangle: a shaded cell, a bar, a background
    FREEFORM = "freeform"  # curves and slanted lines


@dataclass(frozen=True, slots=True)
class Shape:
    """Vector ink that is not a rule."""

    box: Box
    kind: ShapeKind
    fill: Colour | None = None  # None where it is only stroked


@dataclass(frozen=True, slots=True)
class Picture:
    """A bitmap on a digital page, or a patch of ink that is not text on a scan."""

    box: Box


class RegionRecognizer(Protocol):
    def __call__(self, box: Box, *, single_line: bool = False) -> list[Word]:
        """Runs OCR again on one part of the page, in the document's language."""


@dataclass(slots=True, eq=False)
class Scan:
    """The pixels behind a scanned page, in the page's own orientation."""

    gray: Pixels  # background evened out to white
    ink: Pixels  # 255 where there is ink, rules included
    scale: float  # pixels a point
    reread: RegionRecognizer | None = None  # None where the words came from a hidden text layer


@dataclass(slots=True, eq=False)
class Page:
    frame: Frame
    width: float
    height: float
    words: list[Word] = field(default_factory=list)
    rules: list[RuleLine] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    text_pictures: list[Picture] = field(default_factory=list)  # pictures of text, now in `words`
    scan: Scan | None = None
    # Draws a digital page in grey as a viewer shows it. Costly, so a last resort.
    draw: Callable[[], Pixels] | None = None
    ocr: bool = False  # whether any of the words came from our OCR
    comments: list[list[Word]] = field(default_factory=list)  # notes pinned on the page
    marks: list[Box] = field(default_factory=list)  # drawn or stamped on in a viewer
    signed_fields: list[Box] = field(default_factory=list)  # digital signatures, in fractions
    warnings: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)  # why some of its words are missing or wrong
    rejected: list[Rejection] | None = None  # shared with its copies; None where none are kept

    @property
    def number(self) -> int:
        return self.frame.page

    @property
    def box(self) -> Box:
        return Box(0, 0, self.width, self.height)

    def reject(self, kind: CandidateKind, box: Box, reason: str) -> None:
        if self.rejected is not None:
            self.rejected.append(Rejection(kind, self.frame.shown(box), reason))

    def turned(self, turns: int) -> Page:
        """A copy in which the words that had `turns` stand upright. It has no pixels."""
        turn = Matrix.quarter_turns(turns, self.width, self.height)
        size = turn.box(self.box)

        def turned_words(words: list[Word]) -> list[Word]:
            return [replace(w, box=turn.box(w.box), turns=(w.turns - turns) % 4) for w in words]

        return replace(
            self,
            frame=self.frame.after(turn),
            width=size.width,
            height=size.height,
            words=turned_words(self.words),
            rules=[RuleLine(turn.box(rule.box)) for rule in self.rules],
            shapes=[replace(shape, box=turn.box(shape.box)) for shape in self.shapes],
            pictures=[Picture(turn.box(picture.box)) for picture in self.pictures],
            text_pictures=[Picture(turn.box(picture.box)) for picture in self.text_pictures],
            comments=[turned_words(comment) for comment in self.comments],
            marks=[turn.box(mark) for mark in self.marks],
            scan=None,
        )


def is_white(colour: Colour | None) -> bool:
    return colour is None or min(colour) >= _WHITE
