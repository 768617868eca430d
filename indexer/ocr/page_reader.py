"""A picture of a page to the page model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.errors import ExtractionError
from indexer.model.geometry import Frame, Matrix
from indexer.model.page import Page, Scan, Word
from indexer.ocr import condensed
from indexer.ocr import words as ocr_words
from indexer.ocr.language_choice import CONFIDENT, LanguageChoice, mean_confidence
from indexer.ocr.results import OcrWord
from indexer.ocr.second_pass import SecondPass
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.options import Options
from indexer.scan import ink as scan_ink
from indexer.scan.check_boxes import find_check_boxes, without_lone_boxes
from indexer.scan.deskew import DeskewedScan, deskew
from indexer.scan.ink import ConnectedComponents
from indexer.scan.picture_regions import find_picture_regions, without_false_words
from indexer.scan.rule_lines import clear_for_ocr, find_rules

if TYPE_CHECKING:
    from indexer.model.page import Pixels

    # By its number, a page's text, or else its picture.
    PageSource = Callable[[int], str | tuple[Pixels, Frame]]

# A hidden layer that leaves more of the letters than this uncovered has missed a part of the page.
_MAX_UNREAD_SHARE = 0.15
# For one that shows its language, as the first nearly always does. Each costs a sixth of a page.
_PAGES_LOOKED_BACK = 3
# Enough for left and right pages, with some pictures between them.
_PARTS_KEPT = 8


class _Prepared(NamedTuple):
    page: Page  # without its OCR'd words
    clear: Pixels  # to read them from
    components: ConnectedComponents


class ScanReader:
    """One for each document, since it remembers the language. Tesseract loads on first need."""

    def __init__(self, options: Options, earlier: PageSource | None = None) -> None:
        """With `earlier`, reading may begin at any page, in the language of those before it."""
        self._options = options
        self._earlier = earlier
        self._parts: dict[tuple[object, ...], Page] = {}

    @cached_property
    def _tesseract(self) -> Tesseract:
        return Tesseract(self._options)

    @cached_property
    def _choice(self) -> LanguageChoice:
        return LanguageChoice(self._tesseract, self._options)

    def read(
        self,
        gray: Pixels,
        shown: Frame,
        known: list[Word] | None = None,
        turns: int | None = None,
        *,
        is_scan: bool = True,
    ) -> Page:
        """`known` words, in the page as shown, are kept and not read again.

        `turns` says which way the text runs, where the file tells. A part of a digital page is no
        scan: it is sharp, and reading it more than once would gain nothing.
        """
        known = known or []
        deskewed = deskew(gray, shown, turns=turns)
        page, clear, _ = prepared = _prepared(deskewed, shown, known)
        if _has_unread_letters(page, clear, deskewed):
            page = self._recognized(deskewed, shown, known, prepared, is_scan)
        assert page.scan
        ocr_words.mark_bold([w for w in page.words if w.confidence], page.scan.ink, page.scan.scale)
        page.pictures = find_picture_regions(page)
        page.words = without_lone_boxes(without_false_words(page))
        return page

    def read_part(self, gray: Pixels, shown: Frame) -> Page:
        """A part of a digital page. A letterhead or a logo that comes again is not read again."""
        key = (gray.shape, shown.to_fractions, sha256(gray.tobytes()).digest())
        if key not in self._parts:
            if len(self._parts) == _PARTS_KEPT:
                del self._parts[next(iter(self._parts))]
            self._parts[key] = replace(self.read(gray, shown, is_scan=False), scan=None)
        return self._parts[key]

    def read_labels(self, deskewed: DeskewedScan) -> list[Word]:
        """Reads only the rows of letters in a drawing, in a third of the time of all of it."""
        if not self._choice.settled:
            self._try_on(deskewed)
        return SecondPass(self._tesseract, self._choice.lang, deskewed).labels()

    def expect(self, text: str) -> None:
        """The page's real text tells the language of its pictures, better than a trial could."""
        self._choice.settled = self._choice.consider(text, warn=True) or self._choice.settled

    def _try_on(self, deskewed: DeskewedScan) -> int:
        """Where the first page that is read does not show its language, those before it may."""
        earlier, self._earlier = self._earlier, None
        turns = self._choice.try_on(deskewed)
        if earlier and not (self._choice.is_shown or self._options.lang):
            self._look_back(earlier, deskewed.frame.page)
        return turns

    def _look_back(self, earlier: PageSource, number: int) -> None:
        choice = LanguageChoice(self._tesseract, self._options)
        for before in range(number - 1, 0, -1)[:_PAGES_LOOKED_BACK]:
            try:
                page = earlier(before)
            except ExtractionError:
                continue  # whoever reads that page reports it
            if isinstance(page, str):
                choice.consider(page)
            else:
                choice.try_on(deskew(*page))
            if choice.is_shown:
                self._choice.follow(choice)
                return

    def _first_pass(
        self, deskewed: DeskewedScan, prepared: _Prepared, lang: str
    ) -> list[list[OcrWord]]:
        if condensed.suits(deskewed, prepared.components, lang):
            return condensed.read_condensed(self._tesseract, lang, prepared.clear, deskewed.letter)
        return self._tesseract.read(prepared.clear, lang, Segmentation.PAGE)

    def _recognized(
        self,
        deskewed: DeskewedScan,
        shown: Frame,
        known: list[Word],
        prepared: _Prepared,
        is_scan: bool,
    ) -> Page:
        page, clear, _ = prepared
        choice = self._choice
        lines: list[list[OcrWord]] = []
        lang = None
        if choice.settled and not scan_ink.looks_upside_down(clear, deskewed.letter):
            lang = choice.lang
            lines = self._first_pass(deskewed, prepared, lang)
        if mean_confidence([word for line in lines for word in line]) < CONFIDENT:
            if turns := self._try_on(replace(deskewed, gray=clear)):
                deskewed, lang = deskewed.turned(turns), None
                page, clear, _ = prepared = _prepared(deskewed, shown, known)
            if choice.lang != lang:
                lang = choice.lang
                lines = self._first_pass(deskewed, prepared, lang)
        choice.review(clear, lines)
        if choice.lang != lang:
            lines = self._first_pass(deskewed, prepared, choice.lang)
        second_pass = SecondPass(self._tesseract, choice.lang, replace(deskewed, gray=clear))
        words = ocr_words.without_duplicates(second_pass.complete(lines))
        if is_scan:
            words = second_pass.with_poor_print_reread(words, lines)
        ocr_words.normalize_sizes(words)
        page.words += words
        page.ocr = True
        page.warnings += [choice.warning] if choice.warning else []
        assert page.scan
        page.scan.reread = second_pass.reread
        return page


def in_frame(words: list[Word], source: Frame, target: Frame) -> list[Word]:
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


def _prepared(deskewed: DeskewedScan, shown: Frame, known: list[Word]) -> _Prepared:
    ink = scan_ink.find_ink(deskewed.gray)
    rules = find_rules(ink, deskewed.scale)
    words = in_frame(known, shown, deskewed.frame)
    page = Page(
        deskewed.frame, *deskewed.size, words, rules, scan=Scan(deskewed.gray, ink, deskewed.scale)
    )
    components = ConnectedComponents.of(ink)
    clear = clear_for_ocr(deskewed.gray, ink, rules, deskewed.scale, components)
    boxes = find_check_boxes(ink, components, deskewed.letter, deskewed.scale)
    page.words += [box for box in boxes if not any(box.box.touches(w.box, -1) for w in words)]
    return _Prepared(page, scan_ink.erased(clear, page.words, deskewed.scale), components)


def _has_unread_letters(page: Page, clear: Pixels, deskewed: DeskewedScan) -> bool:
    ink = scan_ink.find_ink(clear)
    if not page.words:
        return bool(np.count_nonzero(ink) > 0.3 * deskewed.letter**2)
    lines = ConnectedComponents.of(ink).lines(deskewed.letter, shortest=4)
    unread = sum(line.width for line in lines) / deskewed.scale
    return unread > _MAX_UNREAD_SHARE * sum(max(w.box.width, w.box.height) for w in page.words)
