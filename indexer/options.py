"""What a caller may choose about an extraction."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

OcrEngine = Literal["auto", "tesserocr", "pytesseract"]
DateOrder = Literal["day-first", "month-first"]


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
    # Of an archive, or of the ZIP that an office file is: four times the largest file that is read.
    max_unpacked_bytes: int = 8 * 2**30
    # Of what is held in memory whole: a mail, a CSV, a document's XML. Mail servers stop at 150 MB.
    max_part_bytes: int = 256 * 2**20
    # Files in an archive, or mails in a mailbox: a busy person's twenty years.
    max_members: int = 500_000
    # Files within files: a ZIP in a mail, forwarded thrice, in a mailbox in a backup makes 7.
    max_nesting: int = 10
    # In all tables of a file: half a million rows of ten columns, in about 2 GB of memory.
    max_cells: int = 5_000_000
    # How to read 3/10/2016 on a document that gives no hint of its own.
    date_order: DateOrder = "day-first"
    # The folder of installed models. With one for images in it, each scan gets its vector.
    models: Path | None = None
