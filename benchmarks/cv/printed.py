"""A PDF's words as they are drawn, read without pagehound's own readers."""

from __future__ import annotations

import re
import subprocess
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from indexer.model.geometry import Box


@dataclass(frozen=True, slots=True)
class Word:
    text: str  # folded
    page: int
    box: Box
    size: float  # right only where the page is not scaled, as pagehound's never is


@dataclass(frozen=True, slots=True)
class PrintedCv:
    path: Path
    width: float
    height: float
    words: list[Word]

    def text(self, *options: str) -> list[str]:
        """Each page as pdftotext reads it."""
        command = ["pdftotext", *options, str(self.path), "-"]
        return subprocess.run(command, capture_output=True, check=True).stdout.decode().split("\f")

    def pictures(self, scale: float, most: int) -> list[Image.Image]:
        with pdfium.PdfDocument(self.path) as pdf:
            return [pdf[n].render(scale).to_pil().convert("RGB") for n in range(len(pdf))[:most]]


def folded(text: str) -> str:
    """Letters and digits alone, since a template may change case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).upper().casefold()))


def read_printed(path: Path) -> PrintedCv:
    words = []
    with pdfium.PdfDocument(path) as pdf:
        width, height = pdf[0].get_size()
        for number, page in enumerate(pdf):
            letters = page.get_textpage()
            codes = (
                pdfium.raw.FPDFText_GetUnicode(letters, i) for i in range(letters.count_chars())
            )
            for match in re.finditer(r"[^\W_]+", "".join(map(chr, codes))):
                boxes = map(letters.get_charbox, range(*match.span()))
                box = Box.around(Box(a, height - d, c, height - b) for a, b, c, d in boxes)
                size = pdfium.raw.FPDFText_GetFontSize(letters, match.start())
                words.append(Word(folded(match[0]), number, box, size))
    return PrintedCv(path, width, height, [word for word in words if word.text])
