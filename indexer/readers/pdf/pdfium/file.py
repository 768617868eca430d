"""A PDF opened by PDFium, the first reader."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Frame, Matrix
from indexer.model.page import Page, Word
from indexer.readers.base import WHOLE_PAGE, Metadata, iso_date
from indexer.readers.pdf.pdfium.annotations import read_annotations, read_marks
from indexer.readers.pdf.pdfium.attachments import invoice_facts
from indexer.readers.pdf.pdfium.graphics import read_graphics
from indexer.readers.pdf.pdfium.signature_fields import signed_fields
from indexer.readers.pdf.pdfium.text import read_glyphs
from indexer.readers.pdf.text_layer import TextLayer, words_from_glyphs
from indexer.text.characters import clean

if TYPE_CHECKING:
    from PIL.Image import Image

    from indexer.model.page import Pixels
    from indexer.readers.pdf.pdfium.appearance import PageAppearance

# Enough to find where a figure's ink ends, to within a point.
_THUMBNAIL_PIXELS = 1000
# Scanners store a page as one picture, or as a few layers or strips.
_MOST_OBJECTS_ON_A_SCAN = 100
_DYNAMIC_FORM = (
    "This is a dynamic (XFA) form, of which only the cover page can be read. "
    "Print it to a PDF from Adobe Reader, and index that."
)

PdfiumError = pdfium.PdfiumError

logging.getLogger("pypdfium2").setLevel(logging.ERROR)  # it warns that it cannot fill XFA forms


@dataclass(slots=True)
class PageLayers:
    page: Page  # with the words that show
    hidden: list[Word]
    picture_scale: float  # pixels a point of its sharpest large picture


class PdfiumFile:
    def __init__(self, path: Path) -> None:
        """Raises PdfiumError where PDFium cannot open the file."""
        self._pdf = pdfium.PdfDocument(path)
        self._pdf.init_forms()
        self._page: tuple[int, pdfium.PdfPage] | None = None

    @property
    def page_count(self) -> int:
        return len(self._pdf)

    def metadata(self) -> Metadata:
        try:
            title = " ".join(map(clean, self._pdf.get_metadata_value("Title").split()))
            created = self._pdf.get_metadata_value("CreationDate")
        except UnicodeDecodeError:
            return Metadata()
        dynamic = self._pdf.get_formtype() == raw.FORMTYPE_XFA_FULL
        warnings = (_DYNAMIC_FORM,) if dynamic else ()
        return Metadata(title or None, iso_date(created), warnings, invoice_facts(self._pdf))

    def size(self, number: int) -> tuple[float, float]:
        width, height = self._load(number).get_size()
        return width, height

    def is_only_a_picture(self, number: int) -> bool:
        page = self._load(number).raw
        if (count := raw.FPDFPage_CountObjects(page)) > _MOST_OBJECTS_ON_A_SCAN:
            return False
        kinds = {raw.FPDFPageObj_GetType(raw.FPDFPage_GetObject(page, i)) for i in range(count)}
        return raw.FPDF_PAGEOBJ_IMAGE in kinds and raw.FPDF_PAGEOBJ_TEXT not in kinds

    def read_layers(self, number: int) -> PageLayers:
        pdf_page = self._load(number)
        width, height = pdf_page.get_size()
        bounds = Box(0, 0, width, height)
        to_shown = _shown_space(pdf_page)
        drawn = read_graphics(pdf_page, to_shown, bounds)
        graphics = drawn.graphics
        layer = words_from_glyphs(read_glyphs(pdf_page, to_shown, drawn), bounds)
        if drawn.text_is_covered:
            layer = TextLayer([], layer.visible + layer.hidden)
        fields, comments = read_annotations(pdf_page, to_shown)
        marks, thumbnail_scale = (
            read_marks(pdf_page, to_shown),
            _THUMBNAIL_PIXELS / max(width, height),
        )
        page = Page(
            Frame.as_shown(number, width, height),
            width,
            height,
            words=layer.visible + fields,
            rules=graphics.rules,
            shapes=graphics.shapes,
            pictures=graphics.pictures,
            comments=comments,
            signed_fields=signed_fields(pdf_page, to_shown),
            marks=marks,
            draw=cache(lambda: self.gray(number, thumbnail_scale, marks=bool(marks))),
        )
        return PageLayers(page, layer.hidden, drawn.picture_scale)

    @contextmanager
    def appearance(self, number: int) -> Iterator[PageAppearance]:
        """On a fresh load of the page, since this and `read_layers` both alter its objects."""
        from indexer.readers.pdf.pdfium.appearance import PageAppearance  # it loads Pillow

        self._unload()
        page = self._load(number)
        try:
            yield PageAppearance(page, _shown_space(page))
        finally:
            self._unload()

    def gray(
        self, number: int, scale: float, part: Box = WHOLE_PAGE, marks: bool = False
    ) -> Pixels:
        bitmap = self._bitmap(number, scale, part, gray=True, marks=marks)
        return np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width)

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image:
        image: Image = self._bitmap(number, scale, part, gray=False, marks=True).to_pil()
        return image.convert("RGB")

    def close(self) -> None:
        self._pdf.close()

    def _bitmap(
        self, number: int, scale: float, part: Box, *, gray: bool, marks: bool
    ) -> pdfium.PdfBitmap:
        page = self._load(number)
        width, height = page.get_size()
        # PDFium refuses a crop that leaves no pixel.
        room_x, room_y = max(0, width - 3 / scale), max(0, height - 3 / scale)
        left, top = min(part.left * width, room_x), min(part.top * height, room_y)
        right = min((1 - part.right) * width, room_x - left)
        bottom = min((1 - part.bottom) * height, room_y - top)
        # Grey is for analysis, which has the words of fields and comments already.
        return page.render(
            scale,
            crop=(left, bottom, right, top),
            grayscale=gray,
            draw_annots=marks,
            may_draw_forms=not gray,
        )

    def _load(self, number: int) -> pdfium.PdfPage:
        """One page is held at a time, so that memory does not grow with the file."""
        if self._page is None or self._page[0] != number:
            self._unload()
            self._page = number, self._pdf[number - 1]
        return self._page[1]

    def _unload(self) -> None:
        if self._page:
            self._page[1].close()
            self._page = None


def needs_password(error: pdfium.PdfiumError) -> bool:
    return error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)


def _shown_space(page: pdfium.PdfPage) -> Matrix:
    """Takes PDF's own space, with y upwards, to the page as shown."""
    crop, rotation = Box(*page.get_bbox()), page.get_rotation()
    flipped = Matrix(1, 0, 0, -1, -crop.left, crop.bottom)
    return flipped.then(Matrix.quarter_turns(-rotation // 90, crop.width, crop.height))
