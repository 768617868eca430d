"""A letter as a PDF draws it, and its style."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from operator import itemgetter

from indexer.model.geometry import Matrix

# Hidden text follows a scan's skew; anything steeper is set at an angle on purpose.
_MAX_SKEW_DEGREES = 10

_BOLD = re.compile(
    r"bold|black|heavy|demi|-medi\b|-medi[A-Z]|cmbx|sfbx|cmb10|[.-]bi?(?:\+|$)|-bd", re.I
)
_ITALIC = re.compile(r"ital|obli|cmti|cmmi|cmsl|sfti|[.-]b?it?(?:\+|$)", re.I)
_MONOSPACE = re.compile(r"courier|mono(?!type)|consol|cmtt|sftt|txtt|nimbusmon|typewriter", re.I)


@dataclass(slots=True, eq=False)
class GlyphStyle:
    font: str
    size: float
    bold: bool
    italic: bool
    monospace: bool
    turns: int
    slanted: bool
    hidden: bool  # drawn invisibly, as an OCR layer is

    @staticmethod
    def of(font: str, size: float, matrix: Matrix, *, bold: bool, hidden: bool) -> GlyphStyle:
        """`matrix` takes the font's own space to the page as shown."""
        if size < 0:
            matrix = Matrix(-1, 0, 0, -1).then(matrix)
        degrees = math.degrees(math.atan2(matrix.b, matrix.a))
        turns = round(degrees / 90)
        width = math.hypot(matrix.a, matrix.b) or 1.0
        height = abs(matrix.a * matrix.d - matrix.b * matrix.c) / width
        return GlyphStyle(
            font=font,
            size=abs(size) * height,
            bold=bold or bool(_BOLD.search(font)),
            italic=bool(_ITALIC.search(font)),
            monospace=bool(_MONOSPACE.search(font)),
            turns=turns % 4,
            slanted=abs(degrees - 90 * turns) > _MAX_SKEW_DEGREES,
            hidden=hidden,
        )


# Text, start, end, baseline, style, and whether a space came before it. A plain tuple because
# there is one for each letter. The lengths are those of `reading_space(style.turns)`.
Glyph = tuple[str, float, float, float, GlyphStyle, bool]
TEXT = itemgetter(0)


def reading_space(turns: int) -> Matrix:
    """Takes the page as shown to a space in which text with `turns` runs left to right."""
    return Matrix.quarter_turns(turns, 0, 0)
