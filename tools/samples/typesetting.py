"""The fonts, styles and tables that the samples share."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from reportlab.lib.enums import TA_JUSTIFY
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Table

_FONT_FOLDERS = ("/usr/share/fonts", "/Library/Fonts", "~/Library/Fonts")
_FONTS = {
    "Serif": "LiberationSerif-Regular.ttf",
    "Sans": "LiberationSans-Regular.ttf",
    "SansBold": "LiberationSans-Bold.ttf",
}

TITLE = ParagraphStyle("title", fontName="SansBold", fontSize=21, leading=26, spaceAfter=12)
HEADING = ParagraphStyle(
    "heading", fontName="SansBold", fontSize=12, spaceBefore=14, spaceAfter=6, keepWithNext=True
)
BODY = ParagraphStyle(
    "body", fontName="Serif", fontSize=11, leading=14.5, spaceAfter=8, alignment=TA_JUSTIFY
)
CAPTION = ParagraphStyle(
    "caption", fontName="Sans", fontSize=9, leading=11.5, spaceBefore=6, spaceAfter=8
)


def prepare() -> None:
    os.environ["SOURCE_DATE_EPOCH"] = "1736899200"  # 15 January 2025: the same bytes at every run
    for name, file in _FONTS.items():
        found = (path for each in _FONT_FOLDERS for path in Path(each).expanduser().rglob(file))
        if not (path := next(found, None)):
            raise SystemExit(f"{file} is missing. Install the Liberation fonts.")
        pdfmetrics.registerFont(TTFont(name, path))


def table(rows: Sequence[tuple[str, ...]], widths: Sequence[float]) -> Table:
    made = Table(rows, colWidths=widths, hAlign="LEFT", spaceAfter=14)
    made.setStyle(
        [
            ("FONT", (0, 0), (-1, 0), "SansBold", 9),
            ("FONT", (0, 1), (-1, -1), "Sans", 9),
            ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
            ("LINEABOVE", (0, 0), (-1, 0), 0.9, "black"),
            ("LINEBELOW", (0, 0), (-1, 0), 0.5, "black"),
            ("LINEBELOW", (0, -1), (-1, -1), 0.9, "black"),
        ]
    )
    return made
