"""What a caller may choose about an extraction."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

OcrEngine = Literal["auto", "tesserocr", "pytesseract"]


@dataclass(frozen=True, slots=True)
class Options:
    # Read scans in this language: "tur", "tr", or several as "srp+eng". None lets us choose.
    lang: str | None = None
    # The languages to choose among. Empty means all that are installed.
    languages: tuple[str, ...] = ()
    # The folder of Tesseract's language data. None looks where the system's packages put it.
    tessdata: Path | None = None
    ocr_engine: OcrEngine = "auto"
    # Whether to read the words in charts and diagrams that are bitmaps or outlines.
    figure_ocr: bool = True
    # Twice the longest bound volumes and court bundles.
    max_pages: int = 20_000
    # An A0 sheet at 300 dpi has 140 million.
    max_pixels: int = 200_000_000
    # Whether page layouts keep the candidates that were rejected, for the overlay to draw.
    keep_rejected: bool = False
