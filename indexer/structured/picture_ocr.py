"""The words in a picture, read by the rules for a picture in a PDF."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageOps

from indexer.layout.blocks import group_blocks
from indexer.layout.lines import group_lines, is_right_to_left
from indexer.layout.reading_order import reading_order
from indexer.model.geometry import Frame
from indexer.model.page import Word
from indexer.ocr.page_reader import ScanReader
from indexer.options import Options
from indexer.scan.background import whiten_background
from indexer.scan.deskew import BEST_LETTER_PIXELS, DeskewedScan
from indexer.scan.text_estimate import estimate_text
from indexer.sentences.passages import PassageBuilder
from indexer.text import language as languages

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# In pixels: enough to see whether there is anything to read, and an A4 page at 400 dpi.
_GLANCE_SIDE, _LONGEST_SIDE = 1600, 4700
_MOST_ENLARGEMENT = 4
_MARGIN = 40  # pixels of white, since Tesseract misses letters that touch the edge
_SCALE = 300 / 72  # pixels a point, once the letters have the size of print at 300 dpi
# A logo or a chart's labels are no reason to ask the user for another language.
_FEWEST_WORDS_TO_WARN = 40


class PictureReader:
    def __init__(self, options: Options, own_text: str) -> None:
        """`own_text` is the document's, which tells the language of its pictures."""
        self._scans = ScanReader(options)
        self._own_text = own_text
        self.warnings: list[str] = []

    def read(self, picture: Image.Image, *, captioned: bool) -> str:
        gray = picture.convert("L")
        glance = min(1.0, _GLANCE_SIDE / max(gray.size))
        seen = estimate_text(_pixels(gray, glance))
        if not seen.is_worth_reading:
            return ""
        letter = seen.size / glance
        zoom = min(BEST_LETTER_PIXELS / letter, _MOST_ENLARGEMENT, _LONGEST_SIDE / max(gray.size))
        pixels = _pixels(gray, zoom)
        frame = Frame.as_shown(1, pixels.shape[1] / _SCALE, pixels.shape[0] / _SCALE)
        self._scans.expect(self._own_text)
        if captioned and seen.is_only_labels:
            scan = DeskewedScan(whiten_background(pixels), _SCALE, letter * zoom, frame)
            return _text(self._scans.read_labels(scan), frame)
        page = self._scans.read(pixels, frame)
        if len(page.words) >= _FEWEST_WORDS_TO_WARN:
            self.warnings += page.warnings
        return _text(page.words, page.frame)


def _pixels(gray: Image.Image, zoom: float) -> Pixels:
    size = max(1, round(gray.width * zoom)), max(1, round(gray.height * zoom))
    resized = gray.resize(size, Image.Resampling.BICUBIC)
    return np.array(ImageOps.expand(resized, _MARGIN, int(np.median(np.asarray(resized)))))


def _text(words: list[Word], frame: Frame) -> str:
    found = group_lines(words)
    texts = [line.text for line in found]
    blocks = reading_order(
        group_blocks(found, frame), right_to_left=is_right_to_left("".join(texts))
    )
    lines = [line for block in blocks for line in block.lines]
    return PassageBuilder(texts, languages.identify(" ".join(texts))).compose(lines, frame).text
