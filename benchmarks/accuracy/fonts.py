"""The fonts that documents are set in, and their widths."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

# Each family's regular and bold face.
BASE_14 = {
    "Times": ("Times-Roman", "Times-Bold"),
    "Helvetica": ("Helvetica", "Helvetica-Bold"),
    "Courier": ("Courier", "Courier-Bold"),
}
TRUETYPE = {
    "DejaVu Sans": ("DejaVuSans", "DejaVuSans-Bold"),
    "DejaVu Serif": ("DejaVuSerif", "DejaVuSerif-Bold"),
    "Liberation Sans": ("LiberationSans-Regular", "LiberationSans-Bold"),
    "Liberation Serif": ("LiberationSerif-Regular", "LiberationSerif-Bold"),
}
LABEL_FAMILY = "Liberation Sans"
_FOLDERS = ("/usr/share/fonts", "~/.local/share/fonts", "~/Library/Fonts", "/Library/Fonts")


@cache
def font_file(name: str) -> Path:
    for folder in _FOLDERS:
        for path in sorted(Path(folder).expanduser().rglob(f"{name}.ttf")):
            return path
    raise FileNotFoundError(f"The font {name} is not installed. scripts/test installs it.")


@cache
def face(family: str, bold: bool = False) -> str:
    """The name by which ReportLab knows it."""
    if family in BASE_14:
        return BASE_14[family][bold]
    name = TRUETYPE[family][bold]
    pdfmetrics.registerFont(TTFont(name, font_file(name)))
    return name


def text_width(text: str, family: str, size: float, bold: bool = False) -> float:
    return pdfmetrics.stringWidth(text, face(family, bold), size)
