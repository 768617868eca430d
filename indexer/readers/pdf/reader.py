"""A PDF, read with distrust: its text layer where that is sound, OCR where it is not."""

from __future__ import annotations

from collections import Counter
from contextlib import closing
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.errors import OcrUnavailableError, PasswordError
from indexer.model.geometry import Box, Frame
from indexer.model.page import Page, Word
from indexer.ocr.page_reader import ScanReader, in_frame
from indexer.options import Options
from indexer.readers.base import WHOLE_PAGE, CaptionFinder, PagedFile
from indexer.readers.pdf.check_boxes import read_check_boxes
from indexer.readers.pdf.garbled import GARBLED, suspect_words, without_unknown_glyphs
from indexer.readers.pdf.pdfium.file import PageLayers, PdfiumError, PdfiumFile, needs_password
from indexer.readers.pdf.region_ocr import RegionOcr
from indexer.scan.deskew import bounded_scale
from indexer.scan.perspective import flattened

if TYPE_CHECKING:
    from PIL.Image import Image

    from indexer.model.page import Pixels
    from indexer.readers.pdf.pdfminer import PdfminerFile

# Pixels a point. Scans are drawn at their own resolution within these bounds, 150 to 400 dpi.
_SCAN_SCALES = (150 / 72, 400 / 72)
# A page is a scan when pictures cover this much of it and it has few real words: a stamp, a
# running head or a Bates number. With a hidden layer, a clipping on a blank page is one too.
_SCAN_COVER = 0.6
_CLIPPING_COVER = 0.1
_MAX_WORDS_ON_SCAN = 40


def open_file(path: Path, file_type: str, options: Options) -> PagedFile:
    try:
        return PdfFile(path, options)
    except PdfiumError as error:
        if needs_password(error):
            raise PasswordError(
                "This PDF needs a password to open. Open it with the password, save a copy "
                "without one, and index the copy."
            ) from error
    from indexer.readers.pdf.pdfminer import PdfminerFile

    return PdfminerFile(path)


class PdfFile(PdfiumFile):
    def __init__(self, path: Path, options: Options) -> None:
        super().__init__(path)
        self._path = path
        self._figure_ocr = options.figure_ocr
        self._scans = ScanReader(options, self._text_or_scan)

    def is_scanned(self) -> bool:
        try:
            return self.is_only_a_picture(self.page_count // 2 + 1)
        except PdfiumError:
            return False

    def read(self, number: int, find_captions: CaptionFinder | None = None) -> Page:
        try:
            found = self.read_layers(number)
        except PdfiumError:
            return self._second_reader.read(number)
        page, is_scan = found.page, _is_scan(found)
        page.words += _not_under(page.words, found.hidden)
        suspects = suspect_words(page.words)
        try:
            if is_scan:
                return self._read_scan(page, suspects, found.picture_scale)
            draw = partial(self.gray, number)
            RegionOcr(page, draw, self._scans, self._figure_ocr, find_captions).complete(suspects)
        except OcrUnavailableError as error:
            if len(suspects) == len(page.words):
                raise
            page.warnings.append(f"Text in pictures was not read. {error}")
            page.losses += [GARBLED] if suspects else []
        page.words = without_unknown_glyphs(page.words)
        read_check_boxes(page)
        return page

    def size(self, number: int) -> tuple[float, float]:
        try:
            return super().size(number)
        except PdfiumError:
            if self._second_reader.page_count != self.page_count:
                raise  # it would give another page
            return self._second_reader.size(number)

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image:
        try:
            return super().render(number, scale, part)
        except PdfiumError:
            return self._second_reader.render(number, scale, part)

    def close(self) -> None:
        super().close()
        if "_second_reader" in self.__dict__:
            self._second_reader.close()

    @cached_property
    def _second_reader(self) -> PdfminerFile:
        from indexer.readers.pdf.pdfminer import PdfminerFile

        return PdfminerFile(self._path)

    def _text_or_scan(self, number: int) -> str | tuple[Pixels, Frame]:
        """From a file of its own, as this one must keep the page that is being read."""
        with closing(PdfiumFile(self._path)) as other:
            try:
                found = other.read_layers(number)
                page = found.page
                if found.hidden or not _is_scan(found):
                    return " ".join(word.text for word in page.words + found.hidden)
                return other.gray(number, _scan_scale(page, found.picture_scale)), page.frame
            except PdfiumError:
                return ""

    def _read_scan(self, layer: Page, suspects: list[Word], picture_scale: float) -> Page:
        doubted = set(suspects)
        known = without_unknown_glyphs([word for word in layer.words if word not in doubted])
        directions = Counter(word.turns for word in known)
        turns = directions.most_common(1)[0][0] if len(known) > _MAX_WORDS_ON_SCAN else None
        gray = self.gray(layer.number, _scan_scale(layer, picture_scale), marks=bool(layer.marks))
        if not known and not layer.comments:  # whose places would have to be flattened too
            gray, frame = flattened(gray, layer.frame)
        else:
            frame = layer.frame
        page = self._scans.read(gray, frame, known, turns)
        page.comments = [in_frame(each, layer.frame, page.frame) for each in layer.comments]
        page.signed_fields = layer.signed_fields
        return page


def _scan_scale(page: Page, picture_scale: float) -> float:
    low, high = _SCAN_SCALES
    return bounded_scale(min(max(picture_scale, low), high), page.box.area)


def _is_scan(found: PageLayers) -> bool:
    page = found.page
    covered = sum(picture.box.area for picture in page.pictures) / page.box.area
    if len(found.hidden) > len(page.words) and covered > _CLIPPING_COVER:
        return True
    return covered >= _SCAN_COVER and len(page.words) <= _MAX_WORDS_ON_SCAN


def _not_under(visible: list[Word], hidden: list[Word]) -> list[Word]:
    """Some programs lay their OCR over real text too."""
    return [word for word in hidden if not any(v.box.holds_center_of(word.box) for v in visible)]
