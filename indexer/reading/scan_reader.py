"""A picture of a page to the page model."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.geometry import Box, Frame, Matrix
from indexer.options import Options
from indexer.page import Page, Scan, Word
from indexer.reading import ocr_words, scan_ink
from indexer.reading.ocr_choice import CONFIDENT, LanguageChoice, mean_confidence, stacked
from indexer.reading.scan_ink import Blots
from indexer.reading.scan_patches import find_patches, without_phantoms
from indexer.reading.scan_rules import clear_for_ocr, find_rules
from indexer.reading.scan_straighten import Sheet, straighten
from indexer.reading.tesseract import OcrWord, Segmentation, Tesseract

if TYPE_CHECKING:
    from indexer.page import Pixels

# A hidden layer that leaves more of the letters than this uncovered has missed a part of the page.
_MAX_UNREAD_SHARE = 0.15
# Lines that the first pass left out are often scraps of drawings, so they must read well.
_SECOND_PASS_CONFIDENCE = 0.6
_MAX_SECOND_PASS_LINES = 150
_MAX_CROSSING_INK = 8  # of 255
_HEADLINE_RATIO = 3.5
_DROP_CAPITAL_HEIGHTS = (3, 14)  # in letters
_MARGIN_PIXELS = 12  # Tesseract needs white around the text


class ScanReader:
    """One for each document, since it remembers the language. Tesseract loads on first need."""

    def __init__(self, options: Options) -> None:
        self._options = options

    @cached_property
    def _tesseract(self) -> Tesseract:
        return Tesseract(self._options)

    @cached_property
    def _choice(self) -> LanguageChoice:
        return LanguageChoice(self._tesseract, self._options)

    def read(
        self, gray: Pixels, shown: Frame, known: list[Word] | None = None, turns: int | None = None
    ) -> Page:
        """`known` words, in the page as shown, are kept and not read again.

        `turns` says which way the text runs, where the file tells.
        """
        known = known or []
        sheet = straighten(gray, shown, turns=turns)
        page, clear = _prepared(sheet, shown, known)
        if _has_unread_letters(page, clear, sheet):
            page = self._recognized(sheet, shown, known, page, clear)
        assert page.scan
        ocr_words.mark_bold([w for w in page.words if w.confidence], page.scan.ink, page.scan.scale)
        page.pictures = find_patches(page)
        page.words = without_phantoms(page)
        return page

    def expect(self, text: str) -> None:
        """The page's real text tells the language of its pictures, better than a trial could."""
        self._choice.settled = self._choice.consider(text) or self._choice.settled

    def _recognized(
        self, sheet: Sheet, shown: Frame, known: list[Word], page: Page, clear: Pixels
    ) -> Page:
        choice = self._choice
        lines: list[list[OcrWord]] = []
        lang = None
        if choice.settled and not scan_ink.looks_upside_down(clear, sheet.letter):
            lang = choice.lang
            lines = self._tesseract.read(clear, lang, Segmentation.PAGE)
        if mean_confidence([word for line in lines for word in line]) < CONFIDENT:
            if turns := choice.try_on(replace(sheet, gray=clear)):
                sheet, lang = sheet.turned(turns), None
                page, clear = _prepared(sheet, shown, known)
            if choice.lang != lang:
                lang = choice.lang
                lines = self._tesseract.read(clear, lang, Segmentation.PAGE)
        choice.review(clear, lines)
        if choice.lang != lang:
            lines = self._tesseract.read(clear, choice.lang, Segmentation.PAGE)
        words = ocr_words.page_words(lines, sheet.scale)
        words += self._overlooked(_erased(clear, words, sheet.scale), sheet)
        words = ocr_words.without_doubles(words)
        words += self._drop_capitals(_erased(clear, words, sheet.scale), words, sheet)
        ocr_words.even_out_sizes(words)
        page.words += words
        page.ocr = True
        page.warnings += [choice.warning] if choice.warning else []
        assert page.scan
        page.scan.reread = partial(self._reread, clear, sheet.scale, choice.lang)
        return page

    def _overlooked(self, rest: Pixels, sheet: Sheet) -> list[Word]:
        """Reads what Tesseract's layout analysis skips: page numbers, labels, headlines."""
        blots = Blots.of(scan_ink.find_ink(rest))
        small = _clear_lines(blots, sheet.letter, shortest=0.3)
        large = _clear_lines(blots, _HEADLINE_RATIO * sheet.letter, shortest=2.5)
        large = [box for box in large if not any(box.share_inside(line) > 0.5 for line in small)]
        boxes = large + [box for box in small if not any(map(box.touches, large))]
        if not boxes:
            return []
        boxes = sorted(boxes, key=lambda box: -box.width)[:_MAX_SECOND_PASS_LINES]
        gap = round(sheet.letter)
        strips, tops = stacked(rest, boxes, gap)
        lines = []
        for line in self._tesseract.read(strips, self._choice.lang, Segmentation.BLOCK):
            if mean_confidence(line) >= _SECOND_PASS_CONFIDENCE:
                index = max(0, int(np.searchsorted(tops, line[0].ink.center_y)) - 1)
                left, top = max(0, boxes[index].left), max(0, boxes[index].top)
                lines.append(_moved(line, left - gap, top - tops[index]))
        return ocr_words.page_words(lines, sheet.scale)

    def _drop_capitals(self, rest: Pixels, words: list[Word], sheet: Sheet) -> list[Word]:
        """Tesseract takes a letter several lines tall for a picture."""
        blots = Blots.of(scan_ink.find_ink(rest))
        low, high = _DROP_CAPITAL_HEIGHTS
        tall = (blots.height > low * sheet.letter) & (blots.height < high * sheet.letter)
        capitals = []
        for pixels in blots.boxes(tall & (blots.width < 1.5 * blots.height))[:5]:
            box = pixels.scaled(1 / sheet.scale)
            beside = box._replace(left=box.right, right=box.right + 2 * sheet.letter / sheet.scale)
            if sum(word.box.touches(beside) for word in words) < 2:
                continue
            shrink = 1.5 * sheet.letter / pixels.height
            small = cv2.resize(
                scan_ink.crop(rest, pixels.grown(2)),
                None,
                fx=shrink,
                fy=shrink,
                interpolation=cv2.INTER_AREA,
            )
            padded = np.pad(small, _MARGIN_PIXELS, constant_values=255).astype(np.uint8)
            lines = self._tesseract.read(padded, self._choice.lang, Segmentation.LINE)
            read = lines[0][0] if lines else None
            if (
                read
                and read.confidence > _SECOND_PASS_CONFIDENCE
                and read.text.isalpha()
                and len(set(read.text.upper())) == 1
            ):
                capitals.append(
                    Word(read.text[0].upper(), box, box.height, confidence=read.confidence)
                )
        return capitals

    def _reread(
        self, clear: Pixels, scale: float, lang: str, box: Box, *, single_line: bool = False
    ) -> list[Word]:
        pixels, margin = box.scaled(scale), _MARGIN_PIXELS
        padded = np.pad(scan_ink.crop(clear, pixels), margin, constant_values=255)
        mode = Segmentation.LINE if single_line else Segmentation.BLOCK
        left, top = max(0, pixels.left) - margin, max(0, pixels.top) - margin
        lines = [_moved(line, left, top) for line in self._tesseract.read(padded, lang, mode)]
        return ocr_words.page_words(lines, scale)


def carried_over(words: list[Word], source: Frame, target: Frame) -> list[Word]:
    """The words in another frame of the same page, each keeping its shape."""
    change = source.to_fractions.then(target.to_fractions.inverse())
    zoom = abs(change.a * change.d - change.b * change.c) ** 0.5
    turns = round(float(np.degrees(np.arctan2(change.b, change.a))) / 90) % 4
    square = Matrix.quarter_turns(-turns, 0, 0).then(Matrix(zoom, 0, 0, zoom))
    carried = []
    for word in words:
        x, y = change.point(word.box.center_x, word.box.center_y)
        box = square.box(word.box)
        box = box.moved(x - box.center_x, y - box.center_y)
        carried.append(
            replace(word, box=box, size=word.size * zoom, turns=(word.turns + turns) % 4)
        )
    return carried


def _prepared(sheet: Sheet, shown: Frame, known: list[Word]) -> tuple[Page, Pixels]:
    """The page without its OCR'd words, and the pixels to read them from."""
    ink = scan_ink.find_ink(sheet.gray)
    rules = find_rules(ink, sheet.scale)
    words = carried_over(known, shown, sheet.frame)
    page = Page(sheet.frame, *sheet.size, words, rules, scan=Scan(sheet.gray, ink, sheet.scale))
    return page, _erased(clear_for_ocr(sheet.gray, ink, rules, sheet.scale), words, sheet.scale)


def _clear_lines(blots: Blots, size: float, *, shortest: float) -> list[Box]:
    """Lines of letters of about this size that no drawing runs through."""
    letters = blots.letters(size)
    if not letters.any():
        return []
    drawing = blots.mask(~letters & (np.maximum(blots.width, blots.height) > 3 * size))
    lines = scan_ink.text_lines(blots.mask(letters), size, shortest=shortest)
    boxes = (line.grown(0.3 * size) for line in lines)
    return [box for box in boxes if scan_ink.crop(drawing, box).mean() < _MAX_CROSSING_INK]


def _has_unread_letters(page: Page, clear: Pixels, sheet: Sheet) -> bool:
    ink = scan_ink.find_ink(clear)
    if not page.words:
        return bool(np.count_nonzero(ink) > 0.3 * sheet.letter**2)
    blots = Blots.of(ink)
    lines = scan_ink.text_lines(blots.mask(blots.letters(sheet.letter)), sheet.letter, shortest=4)
    unread = sum(line.width for line in lines) / sheet.scale
    return unread > _MAX_UNREAD_SHARE * sum(max(w.box.width, w.box.height) for w in page.words)


def _erased(gray: Pixels, words: list[Word], scale: float) -> Pixels:
    if not words:
        return gray
    gray = gray.copy()
    for word in words:
        scan_ink.crop(gray, word.box.grown(0.12 * word.size).scaled(scale))[:] = 255
    return gray


def _moved(line: list[OcrWord], across: float, down: float) -> list[OcrWord]:
    return [replace(w, ink=w.ink.moved(across, down), baseline=w.baseline + down) for w in line]
