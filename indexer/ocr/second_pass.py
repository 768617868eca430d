"""Reads parts of a page on their own: what Tesseract's layout analysis skips, and table cells."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import cv2
import numpy as np

from indexer.model.geometry import Box
from indexer.model.page import Word
from indexer.ocr.language_choice import mean_confidence, stacked
from indexer.ocr.results import OcrWord, moved
from indexer.ocr.sideways import read_sideways, with_sideways
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.ocr.voting import surer_words
from indexer.ocr.words import page_words
from indexer.scan.deskew import DeskewedScan
from indexer.scan.ink import ConnectedComponents, crop, erased, find_ink

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# What the first pass left out is often fragments of drawings, so it must read well.
_CONFIDENCE = 0.6
_LABEL_CONFIDENCE = 0.25  # labels are names and terms, of which Tesseract is less sure
_MAX_LINES = 150
_DOUBTFUL = 0.75
_MAX_DOUBTFUL_LINES = 15
# A page's mean confidence. Clean print is above, and below is handwriting or a drawing.
_POOR_PRINT = (0.5, 0.88)
_FLAWLESS = 0.9
_BLUR = 0.05  # of a letter's height
_DARKER = (255 * np.linspace(0, 1, 256) ** 1.6).astype(np.uint8)
_REMNANT_GAP = 0.25  # ems; narrower than a space
_MAX_CROSSING_INK = 0.03
# In heights of the page's usual letter.
_HEADLINE = 3.5
_DROP_CAPITAL_HEIGHTS = (3, 14)
_MAX_DROP_CAPITALS = 5
_ONE_SIGN = 1.4  # the width of a window round one digit, to its height
_MARGIN_PIXELS = 12  # Tesseract needs white around the text


@dataclass(frozen=True, slots=True)
class SecondPass:
    tesseract: Tesseract
    lang: str
    deskewed: DeskewedScan  # with its rules taken out

    def reread(self, box: Box, *, single_line: bool = False) -> list[Word]:
        pixels = box.scaled(self.deskewed.scale)
        mode = Segmentation.LINE if single_line else Segmentation.BLOCK
        gray = crop(self.deskewed.gray, pixels)
        lines = self._read_padded(gray, mode)
        unsure = mean_confidence([word for line in lines for word in line]) < _DOUBTFUL
        if single_line and unsure and pixels.width < _ONE_SIGN * pixels.height:
            lines = self._lone_digit(gray) or lines
        left, top = (max(0, side) - _MARGIN_PIXELS for side in pixels[:2])
        return page_words([moved(line, left, top) for line in lines], self.deskewed.scale)

    def complete(self, lines: list[list[OcrWord]]) -> list[Word]:
        """The first pass's words, with what it overlooked, and its worst lines read again."""
        scale = self.deskewed.scale
        doubtful = _doubtful(lines)
        sure = page_words([line for line in lines if line not in doubtful], scale)
        rest = erased(self.deskewed.gray, sure, scale)
        components = ConnectedComponents.of(find_ink(rest))
        words = page_words(doubtful, scale)
        for line in self._lines(rest, components):
            again = [word for word in line if not _is_remnant(word, sure)]
            if not again:
                continue
            box = Box.around(word.box for word in again)
            rivals = [word for word in words if box.holds_center_of(word.box)]
            if _is_better(again, rivals):
                words = [word for word in words if word not in rivals] + again
        capitals = self._drop_capitals(rest, components, sure)
        words += [c for c in capitals if not any(c.box.holds_center_of(w.box) for w in words)]
        return with_sideways(sure + words, self._sideways(components))

    def with_poor_print_reread(self, words: list[Word], lines: list[list[OcrWord]]) -> list[Word]:
        """Faxes and till receipts are read twice more, as rows across the page and once bolder.

        Each reading errs in other places, and Tesseract's confidence tells which to believe.
        """
        low, high = _POOR_PRINT
        if not low < mean_confidence([word for line in lines for word in line]) < high:
            return words
        scan = self.deskewed
        turned = [word for word in words if word.turns]
        flawless = [line for line in lines if min(word.confidence for word in line) > _FLAWLESS]
        sure = page_words(flawless, scan.scale)
        rest = erased(scan.gray, sure + turned, scan.scale)
        # Blurring joins the dots and broken strokes of a letter, and darkening fills them in.
        bolder = cv2.LUT(cv2.GaussianBlur(rest, (0, 0), _BLUR * scan.letter), _DARKER)
        upright = [word for word in words if not word.turns]
        for gray in (rest, np.asarray(bolder, np.uint8)):
            read = page_words(self.tesseract.read(gray, self.lang, Segmentation.BLOCK), scan.scale)
            upright = surer_words(upright, [w for w in read if not _is_remnant(w, sure)])
        return upright + turned

    def labels(self) -> list[Word]:
        """The rows of letters in a drawing."""
        components = ConnectedComponents.of(find_ink(self.deskewed.gray))
        boxes = _clear_lines(components, self.deskewed.letter, shortest=0.3)
        lines = self._read_stacked(self.deskewed.gray, boxes, _LABEL_CONFIDENCE)
        return with_sideways([word for line in lines for word in line], self._sideways(components))

    def _sideways(self, components: ConnectedComponents) -> list[Word]:
        return read_sideways(self.tesseract, self.lang, self.deskewed, components)

    def _lines(self, rest: Pixels, components: ConnectedComponents) -> list[list[Word]]:
        letter = self.deskewed.letter
        small = _clear_lines(components, letter, shortest=0.3)
        large = _clear_lines(components, _HEADLINE * letter, shortest=2.5)
        large = [box for box in large if not any(box.share_inside(line) > 0.5 for line in small)]
        boxes = large + [box for box in small if not any(map(box.touches, large))]
        return self._read_stacked(rest, boxes, _CONFIDENCE)

    def _read_stacked(self, gray: Pixels, boxes: list[Box], confidence: float) -> list[list[Word]]:
        if not boxes:
            return []
        boxes = sorted(boxes, key=lambda box: -box.width)[:_MAX_LINES]
        gap = round(self.deskewed.letter)
        strips, tops = stacked(gray, boxes, gap)
        lines = []
        for line in self.tesseract.read(strips, self.lang, Segmentation.BLOCK):
            if mean_confidence(line) >= confidence:
                index = max(0, int(np.searchsorted(tops, line[0].ink.center_y)) - 1)
                left, top = (max(0, side) for side in boxes[index][:2])
                lines.append(moved(line, left - gap, top - tops[index]))
        return [words for line in lines if (words := page_words([line], self.deskewed.scale))]

    def _drop_capitals(
        self, rest: Pixels, components: ConnectedComponents, words: list[Word]
    ) -> list[Word]:
        """Tesseract takes a letter several lines tall for a picture."""
        letter, scale = self.deskewed.letter, self.deskewed.scale
        low, high = _DROP_CAPITAL_HEIGHTS
        tall = (components.height > low * letter) & (components.height < high * letter)
        capitals = []
        for pixels in components.boxes(tall & (components.width < 1.5 * components.height))[
            :_MAX_DROP_CAPITALS
        ]:
            box = pixels.scaled(1 / scale)
            beside = box._replace(left=box.right, right=box.right + 2 * letter / scale)
            if sum(word.box.touches(beside) for word in words) < 2:
                continue
            shrink = 1.5 * letter / pixels.height
            size = (max(1, round(shrink * pixels.width)), round(1.5 * letter))
            small = cv2.resize(crop(rest, pixels), size, interpolation=cv2.INTER_AREA)
            for read, *_ in self._read_padded(np.asarray(small, np.uint8), Segmentation.LINE):
                signs = set(read.text.upper())  # a lone S is often read as "Ss"
                if read.confidence > _CONFIDENCE and read.text.isalpha() and len(signs) == 1:
                    capitals.append(Word(signs.pop(), box, box.height, confidence=read.confidence))
        return capitals

    def _lone_digit(self, gray: Pixels) -> list[list[OcrWord]]:
        """Tesseract learned from lines of text: it misreads "7", but not "777"."""
        inked = np.flatnonzero(find_ink(gray).any(axis=0))
        if len(inked) == 0:
            return []
        left, right = max(0, inked[0] - 2), inked[-1] + 3
        for word, *_ in self._read_padded(np.tile(gray[:, left:right], 3), Segmentation.LINE):
            if word.text.isdecimal() and word.text == word.text[0] * 3:
                ink = word.ink._replace(left=left + _MARGIN_PIXELS, right=right + _MARGIN_PIXELS)
                return [[replace(word, text=word.text[0], ink=ink)]]
        return []

    def _read_padded(self, gray: Pixels, mode: Segmentation) -> list[list[OcrWord]]:
        return self.tesseract.read(
            np.pad(gray, _MARGIN_PIXELS, constant_values=255), self.lang, mode
        )


def _doubtful(lines: list[list[OcrWord]]) -> list[list[OcrWord]]:
    """Lines that read badly, or that overlap: on a curled page Tesseract takes one line for two."""
    boxes = [Box.around(word.ink for word in line) for line in lines]
    doubtful = [
        line
        for line, box in zip(lines, boxes, strict=True)
        if mean_confidence(line) < _DOUBTFUL
        or any(other is not box and _overlap(box, other) for other in boxes)
    ]
    # If most of a long page is doubtful the scan is poor, and a second reading would be no better.
    return doubtful if len(doubtful) <= _MAX_DOUBTFUL_LINES else []


def _is_remnant(word: Word, sure: list[Word]) -> bool:
    """Tesseract's box may miss a part of its word, which is then left over and read again."""
    box, text = word.box, word.text.strip(".,")
    return any(
        text in other.text or (len(text) <= 2 and not text.isdecimal())
        for other in sure
        if other.box.overlap_x(box) > -_REMNANT_GAP * other.size
        and other.box.overlap_y(box) > 0.5 * min(box.height, other.box.height)
    )


def _overlap(one: Box, other: Box) -> bool:
    height = min(one.height, other.height)
    return one.overlap_y(other) > 0.6 * height and one.overlap_x(other) > 2 * height


def _is_better(again: list[Word], first: list[Word]) -> bool:
    letters = [sum(len(word.text) for word in words) for words in (again, first)]
    if not first or letters[0] < 0.6 * letters[1]:
        return not first
    new, old = (sum((w.confidence or 0) * len(w.text) for w in words) for words in (again, first))
    return new / letters[0] > old / letters[1]


def _clear_lines(components: ConnectedComponents, size: float, *, shortest: float) -> list[Box]:
    """Lines of letters of about this size that no drawing runs through."""
    is_drawing = ~components.letters(size) & (
        np.maximum(components.width, components.height) > 3 * size
    )
    by_label = np.concatenate(([False], is_drawing))
    boxes = (line.grown(0.3 * size) for line in components.lines(size, shortest=shortest))
    return [
        box for box in boxes if by_label[crop(components.labels, box)].mean() < _MAX_CROSSING_INK
    ]
