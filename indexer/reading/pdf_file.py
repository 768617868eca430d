"""A PDF, read with distrust: its text layer where that is sound, OCR where it is not."""

from __future__ import annotations

import math
import re
from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pypdfium2 as pdfium

from indexer.errors import OcrUnavailableError
from indexer.geometry import Box
from indexer.options import Options
from indexer.page import Page, Rule, Word
from indexer.reading import unread_regions
from indexer.reading.garbled import has_unknown_glyphs, suspect_words, without_unknown_glyphs
from indexer.reading.pdfium_file import PdfiumFile, PdfPage
from indexer.reading.scan_ink import crop
from indexer.reading.scan_reader import ScanReader, carried_over
from indexer.reading.scan_straighten import MAX_WORKING_PIXELS

if TYPE_CHECKING:
    from indexer.page import Pixels
    from indexer.reading.pdfminer_file import PdfminerFile

# Pixels a point. Scans are drawn at their own resolution within these bounds, 150 to 400 dpi.
_SCAN_SCALES = (150 / 72, 400 / 72)
_OCR_SCALE = 300 / 72
_GLANCE_SCALE = 130 / 72
# A page is a scan when pictures cover this much of it and it has few real words: a stamp, a
# running head or a Bates number.
_SCAN_COVER = 0.6
_MAX_WORDS_ON_SCAN = 40
# OCR must be this sure, and differ in most words, to overrule a text layer that looked odd.
_OVERRULING_CONFIDENCE = 0.6
_AGREEMENT = 0.6


class PdfFile(PdfiumFile):
    def __init__(self, path: Path, options: Options) -> None:
        super().__init__(path)
        self._path = path
        self._options = options
        self._scans = ScanReader(options)

    def read(self, number: int) -> Page:
        try:
            found = self.read_layers(number)
        except pdfium.PdfiumError:
            return self._second_reader.read(number)
        page = found.page
        if _is_scan(found):
            return self._read_scan(found)
        shown = [word.box for word in page.words]
        page.words += [w for w in found.hidden if not any(b.holds_center_of(w.box) for b in shown)]
        suspects = suspect_words(page.words)
        try:
            self._read_regions(page, suspects)
        except OcrUnavailableError as error:
            if len(suspects) == len(page.words):
                raise
            page.warnings.append(f"Some text is only a picture, and was not read. {error}")
        page.words = without_unknown_glyphs(page.words)
        return page

    def close(self) -> None:
        super().close()
        if "_second_reader" in self.__dict__:
            self._second_reader.close()

    @cached_property
    def _second_reader(self) -> PdfminerFile:
        from indexer.reading.pdfminer_file import PdfminerFile

        return PdfminerFile(self._path)

    def _read_scan(self, found: PdfPage) -> Page:
        digital = found.page
        hidden = [
            w for w in found.hidden if not any(v.box.holds_center_of(w.box) for v in digital.words)
        ]
        layer = digital.words + hidden
        suspects = set(suspect_words(layer))
        known = without_unknown_glyphs([word for word in layer if word not in suspects])
        turns = (
            Counter(word.turns for word in known).most_common(1)[0][0]
            if len(known) > _MAX_WORDS_ON_SCAN
            else None
        )
        low, high = _SCAN_SCALES
        scale = _bounded(min(max(found.picture_scale, low), high), digital)
        page = self._scans.read(self.gray(digital.number, scale), digital.frame, known, turns)
        page.comments = [carried_over(each, digital.frame, page.frame) for each in digital.comments]
        return page

    def _read_regions(self, page: Page, suspects: list[Word]) -> None:
        """Adds the words of pictures and outlines, and replaces those that are garbled."""
        doubted = set(suspects)
        sound = [word for word in page.words if word not in doubted]
        regions = [word.box.grown(0.4 * word.size) for word in suspects]
        pictures = []
        for picture in unread_regions.large_pictures(page):
            lettering = self._lettering(page, picture.box, sound)
            regions += [picture.box] if lettering.is_worth_reading else []
            pictures += [picture] if lettering.is_text else []
        for region in unread_regions.outline_regions(page):
            regions += [region] if self._lettering(page, region, sound).is_worth_reading else []
        if not page.words and not regions and (page.shapes or page.pictures):
            regions = [page.box]
        if not regions:
            return
        self._scans.expect(" ".join(word.text for word in sound))
        read = self._scans.read(self._only(page, regions, sound), page.frame)
        words = carried_over(read.words, read.frame, page.frame)
        over_suspects = [w for w in words if any(s.box.touches(w.box, -1) for s in suspects)]
        if suspects and _confirms(over_suspects, suspects):
            sound, words = page.words, [word for word in words if word not in over_suspects]
        page.words = sound + words
        page.ocr = bool(words)
        page.warnings += read.warnings if len(words) > _MAX_WORDS_ON_SCAN else []
        page.text_pictures = pictures
        page.pictures = [picture for picture in page.pictures if picture not in pictures]
        to_page = read.frame.to_fractions.then(page.frame.to_fractions.inverse())
        rules = [Rule(to_page.box(rule.box)) for rule in read.rules]
        page.rules += [r for r in rules if any(p.box.holds_center_of(r.box) for p in pictures)]
        _drop_outlines(page, words)

    def _lettering(self, page: Page, region: Box, sound: list[Word]) -> unread_regions.Lettering:
        part = page.frame.shown(region)
        scale = _bounded(_GLANCE_SCALE, page)
        gray = self.gray(page.number, scale, part)
        left, top = part.left * page.width, part.top * page.height
        for word in sound:
            if word.box.touches(region):
                _blank(gray, word.box.grown(1).moved(-left, -top).scaled(scale))
        return unread_regions.lettering(gray)

    def _only(self, page: Page, regions: list[Box], sound: list[Word]) -> Pixels:
        """The page with nothing on it but what is to be read."""
        scale = _bounded(_OCR_SCALE, page)
        gray = self.gray(page.number, scale)
        masked = np.full_like(gray, 255)
        for region in regions:
            crop(masked, region.scaled(scale))[:] = crop(gray, region.scaled(scale))
        for word in sound:
            _blank(masked, word.box.grown(0.3).scaled(scale))
        return masked


def _is_scan(found: PdfPage) -> bool:
    page = found.page
    covered = sum(picture.box.area for picture in page.pictures) / page.box.area
    if found.hidden and len(found.hidden) > len(page.words) and covered > 0.1:
        return True
    return covered >= _SCAN_COVER and len(page.words) <= _MAX_WORDS_ON_SCAN


def _bounded(scale: float, page: Page) -> float:
    return min(scale, math.sqrt(MAX_WORKING_PIXELS / page.box.area))


def _blank(gray: Pixels, box: Box) -> None:
    pixels = crop(gray, box)
    if pixels.size:
        pixels[:] = pixels[0].max()


def _confirms(read: list[Word], suspects: list[Word]) -> bool:
    """Whether the layer should stand after all: codes and gene names also look like nonsense."""
    if not read or np.mean([word.confidence for word in read]) < _OVERRULING_CONFIDENCE:
        return True
    pairs, claimed = (_letter_pairs(words) for words in (read, suspects))
    unmapped = sum(map(has_unknown_glyphs, suspects))
    return (pairs & claimed).total() > _AGREEMENT * pairs.total() and unmapped < 0.1 * len(suspects)


def _letter_pairs(words: list[Word]) -> Counter[str]:
    return Counter(pair for word in words for pair in re.findall(r"(?=(..))", word.text))


def _drop_outlines(page: Page, words: list[Word]) -> None:
    """The shapes of letters that have been read are no longer drawings."""
    if not words:
        return
    covered = np.zeros((math.ceil(page.height) + 1, math.ceil(page.width) + 1), np.uint8)
    for word in words:
        crop(covered, word.box.grown(0.3 * word.size))[:] = 1

    def is_lettering(box: Box) -> bool:
        pixels = crop(covered, box.grown(0.5))
        return bool(pixels.size and pixels.mean() > 0.7)

    page.shapes = [shape for shape in page.shapes if not is_lettering(shape.box)]
    page.rules = [r for r in page.rules if r.box.width > 20 or not is_lettering(r.box)]
