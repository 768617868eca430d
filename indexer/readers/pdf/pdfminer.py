"""A PDF opened by pdfminer.six: the second reader, for files and pages that PDFium refuses."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTContainer, LTCurve, LTImage, LTItem, LTPage
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser

from indexer.errors import UnreadableFileError
from indexer.model.geometry import Box, Frame, Matrix
from indexer.model.page import Page
from indexer.readers.base import WHOLE_PAGE, CaptionFinder, Metadata
from indexer.readers.pdf.garbled import GARBLED, is_illegible, without_unknown_glyphs
from indexer.readers.pdf.glyphs import Glyph, GlyphStyle, reading_space
from indexer.readers.pdf.paths import Graphics, Subpath
from indexer.readers.pdf.text_layer import words_from_glyphs
from indexer.readers.typeset import typeset
from indexer.text.characters import UNKNOWN

if TYPE_CHECKING:
    from PIL.Image import Image

logging.getLogger("pdfminer").setLevel(logging.ERROR)

DAMAGED = "This PDF is damaged or cut short. Copy or download it again."
_GREY = (128, 128, 128)


class PdfminerFile:
    def __init__(self, path: Path) -> None:
        self._file = path.open("rb")
        self._resources = PDFResourceManager()
        try:
            self._pages = list(PDFPage.create_pages(_RecoveredDocument(PDFParser(self._file))))
        except Exception as error:  # on a broken file pdfminer may raise anything
            self.close()
            raise UnreadableFileError(DAMAGED) from error

    @property
    def page_count(self) -> int:
        return len(self._pages)

    def metadata(self) -> Metadata:
        warning = (
            "This PDF is damaged or cut short. The text that survives was recovered, but pages or "
            "pictures may be missing. Copy or download it again."
        )
        return Metadata(warnings=(warning,))

    def size(self, number: int) -> tuple[float, float]:
        page = self._pages[number - 1]
        left, bottom, right, top = page.mediabox
        width, height = abs(right - left), abs(top - bottom)
        return (height, width) if page.rotate % 180 else (width, height)

    def is_scanned(self) -> bool:
        return False  # it has no OCR

    def read(self, number: int, find_captions: CaptionFinder | None = None) -> Page:
        device = PDFPageAggregator(self._resources)
        try:
            PDFPageInterpreter(self._resources, device).process_page(self._pages[number - 1])
        except Exception as error:
            raise UnreadableFileError(DAMAGED) from error
        page = _page(device.get_result(), number)
        if not page.words:
            raise UnreadableFileError(DAMAGED)
        return page

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image:
        """pdfminer cannot draw, so the recovered words are shown where they stood."""
        return typeset(self.read(number), scale, part)

    def close(self) -> None:
        self._file.close()


class _RecoveredDocument(PDFDocument):
    """Opens a file that has lost its trailer too: its pages are then found by their type."""

    def __init__(self, parser: PDFParser) -> None:
        try:
            super().__init__(parser)
        except Exception:
            if not getattr(self, "xrefs", None):
                raise
            self.catalog = {}


def _page(layout: LTPage, number: int) -> Page:
    bounds = Box(0, 0, layout.width, layout.height)
    to_shown = Matrix(1, 0, 0, -1, 0, layout.height)
    graphics, glyphs, spaced = Graphics(), [], False
    for item in _leaves(layout):
        if isinstance(item, LTChar):
            if not item.get_text().isspace() and item.get_text():
                glyphs.append(_glyph(item, to_shown, spaced))
            spaced = item.get_text().isspace()
        elif isinstance(item, LTImage):
            graphics.add_picture(to_shown.box(Box(*item.bbox)), bounds)
        elif isinstance(item, LTCurve):
            path = [Subpath([to_shown.point(*point) for point in (*item.pts, *item.pts[:1])])]
            graphics.add_path(
                path, _GREY if item.fill else None, _GREY if item.stroke else None, bounds
            )
    words = words_from_glyphs(glyphs, bounds).visible
    losses = [GARBLED] if any(map(is_illegible, words)) else []
    words = without_unknown_glyphs(words)
    frame = Frame.as_shown(number, layout.width, layout.height)
    return Page(
        frame,
        layout.width,
        layout.height,
        words,
        graphics.rules,
        graphics.shapes,
        graphics.pictures,
        losses=losses,
    )


def _leaves(container: LTContainer[Any]) -> Iterator[LTItem]:
    for item in container:
        yield from _leaves(item) if isinstance(item, LTContainer) else (item,)


def _glyph(char: LTChar, to_shown: Matrix, spaced: bool) -> Glyph:
    matrix = Matrix(*char.matrix).then(to_shown)
    style = GlyphStyle.of(str(char.fontname).split("+")[-1], 1, matrix, bold=False, hidden=False)
    space = reading_space(style.turns)
    box = to_shown.then(space).box(Box(*char.bbox))
    style.size = max(box.height, 0.1)
    text = UNKNOWN if char.get_text().startswith("(cid:") else char.get_text()
    return text, box.left, box.right, space.point(matrix.e, matrix.f)[1], style, spaced
