"""OCR for the parts of a digital page whose text is a picture, outlines, or garbled."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from indexer.model.geometry import Box, Frame, Matrix
from indexer.model.page import Page, RuleLine, Word
from indexer.ocr.page_reader import ScanReader, in_frame
from indexer.readers.base import CaptionFinder
from indexer.readers.pdf import unread_regions
from indexer.readers.pdf.garbled import GARBLED, has_unknown_glyphs
from indexer.scan.background import whiten_background
from indexer.scan.deskew import BEST_LETTER_PIXELS, DeskewedScan, bounded_scale
from indexer.scan.ink import crop
from indexer.scan.text_estimate import TextEstimate, estimate_text

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Pixels a point: for reading, and for seeing whether there is anything to read.
_OCR_SCALE = 300 / 72
_GLANCE_SCALE = 130 / 72
_LARGEST_SCALE = 500 / 72
_MARGIN = 10  # points of white around the regions
# OCR must be this sure, and differ in most words, to overrule a text layer that looked odd.
_OVERRULING_CONFIDENCE = 0.6
_AGREEMENT = 0.6
# A logo or a chart's labels are no reason to ask the user for another language.
_FEWEST_WORDS_TO_WARN = 40
_STRIPS = 200  # a scan stored in this many strips looks like rules
_LONGEST_LETTER_STROKE = 20  # points


@dataclass(frozen=True, slots=True)
class RegionOcr:
    page: Page  # as shown
    draw: Callable[[float, Box], Pixels]  # a part of it, in fractions, at a scale
    scans: ScanReader
    figure_ocr: bool
    find_captions: CaptionFinder | None

    def complete(self, suspects: list[Word]) -> None:
        """Adds the words of pictures and outlines to the page, and replaces garbled ones."""
        page, doubted = self.page, set(suspects)
        sound = [word for word in page.words if word not in doubted]
        large = unread_regions.large_pictures(page)
        captions = self.find_captions(page, sound) if large and self.find_captions else []
        figures = unread_regions.captioned_as_figures(large, captions)
        pictures = {}
        for picture in figures if self.figure_ocr else ():
            seen = self._estimate(picture.box, sound)
            if not seen.is_only_labels:
                pictures[picture] = seen
            elif seen.is_worth_reading:
                labels = self._labels(picture.box, seen.size, sound)
                sound, page.words = sound + labels, page.words + labels
                page.ocr = page.ocr or bool(labels)
                if seen.is_text:  # it may be a table
                    page.pictures.remove(picture)
                    page.text_pictures.append(picture)
        pictures |= {p: self._estimate(p.box, sound) for p in large if p not in figures}
        outlines = unread_regions.outline_regions(page)
        regions = [word.box.grown(0.4 * word.size) for word in suspects]
        regions += [picture.box for picture, seen in pictures.items() if seen.is_worth_reading]
        regions += [box for box in outlines if self._estimate(box, sound).is_worth_reading]
        if (
            not page.words
            and not regions
            and (page.shapes or page.pictures or len(page.rules) > _STRIPS)
        ):
            regions = [page.box]
        if not regions:
            return
        words, rules, warnings = self._read(regions, sound)
        over_suspects = [w for w in words if any(s.box.touches(w.box, -1) for s in suspects)]
        is_unread = bool(suspects) and not _is_sure(over_suspects)
        if is_unread and any(len(word.text) > 2 for word in suspects):
            page.losses.append(GARBLED)
        is_replaced = bool(suspects) and not (is_unread or _confirms(over_suspects, suspects))
        if is_replaced or len(words) >= _FEWEST_WORDS_TO_WARN:
            page.warnings += warnings
        if suspects and not is_replaced:
            sound, words = page.words, [word for word in words if word not in over_suspects]
        page.words = sound + words
        page.ocr = page.ocr or bool(words)
        page.text_pictures += [picture for picture, seen in pictures.items() if seen.is_text]
        page.pictures = [each for each in page.pictures if each not in page.text_pictures]
        page.rules += [
            r for r in rules if any(p.box.holds_center_of(r.box) for p in page.text_pictures)
        ]
        _drop_outlines(page, words)

    def _read(
        self, regions: list[Box], sound: list[Word]
    ) -> tuple[list[Word], list[RuleLine], list[str]]:
        """The part of the page that holds the regions is read as a small scan of its own."""
        page = self.page
        part = Box.around(regions).grown(_MARGIN).intersection(page.box) or page.box
        scale = bounded_scale(_OCR_SCALE, part.area)
        gray = self._without_words(part, scale, sound)
        masked = np.full_like(gray, 255)
        for region in regions:
            pixels = region.moved(-part.left, -part.top).scaled(scale)
            crop(masked, pixels)[:] = crop(gray, pixels)
        self.scans.expect(" ".join(word.text for word in sound))
        small = Frame.as_shown(page.number, part.width, part.height)
        read = self.scans.read_part(masked, small)
        in_small = small.after(Matrix(e=part.left, f=part.top))  # the page's points, on that scan
        to_page = read.frame.to_fractions.then(in_small.to_fractions.inverse())
        rules = [RuleLine(to_page.box(rule.box)) for rule in read.rules]
        return in_frame(read.words, read.frame, in_small), rules, read.warnings

    def _labels(self, figure: Box, letter_at_a_glance: float, sound: list[Word]) -> list[Word]:
        part = figure.intersection(self.page.box) or self.page.box
        letter = letter_at_a_glance / bounded_scale(_GLANCE_SCALE, part.area)
        scale = bounded_scale(min(BEST_LETTER_PIXELS / letter, _LARGEST_SCALE), part.area)
        gray = whiten_background(self._without_words(part, scale, sound))
        self.scans.expect(" ".join(word.text for word in sound))
        words = self.scans.read_labels(DeskewedScan(gray, scale, letter * scale, self.page.frame))
        return [replace(word, box=word.box.moved(part.left, part.top)) for word in words]

    def _estimate(self, region: Box, sound: list[Word]) -> TextEstimate:
        part = region.intersection(self.page.box) or self.page.box
        scale = bounded_scale(_GLANCE_SCALE, part.area)
        return estimate_text(self._without_words(part, scale, sound))

    def _without_words(self, part: Box, scale: float, words: list[Word]) -> Pixels:
        gray = self.draw(scale, self.page.frame.shown(part))
        for word in words:
            if not word.box.touches(part, 1):
                continue
            pixels = crop(gray, word.box.grown(0.7).moved(-part.left, -part.top).scaled(scale))
            if pixels.size:
                pixels[:] = pixels[0].max()  # the background, whatever its shade
        return gray


def _is_sure(read: list[Word]) -> bool:
    return bool(read) and fmean(word.confidence or 0 for word in read) >= _OVERRULING_CONFIDENCE


def _confirms(read: list[Word], suspects: list[Word]) -> bool:
    """Whether the layer should stand after all: codes and gene names also look like nonsense."""
    pairs, claimed = (_letter_pairs(words) for words in (read, suspects))
    unmapped = sum(map(has_unknown_glyphs, suspects))
    return (pairs & claimed).total() > _AGREEMENT * pairs.total() and unmapped < 0.1 * len(suspects)


def _letter_pairs(words: list[Word]) -> Counter[str]:
    return Counter(pair for word in words for pair in re.findall(r"(?=(..))", word.text))


def _drop_outlines(page: Page, words: list[Word]) -> None:
    """The shapes of letters that have been read are no longer drawings."""
    scale = min(1.0, 2000 / max(page.width, page.height))
    covered = np.zeros((math.ceil(page.height * scale), math.ceil(page.width * scale)), np.uint8)
    for word in words:
        crop(covered, word.box.grown(0.3 * word.size).scaled(scale))[:] = 1

    def is_letter_outline(box: Box) -> bool:
        pixels = crop(covered, box.grown(0.5).scaled(scale))
        return bool(pixels.size and pixels.mean() > 0.7)

    page.shapes = [shape for shape in page.shapes if not is_letter_outline(shape.box)]
    page.rules = [
        rule
        for rule in page.rules
        if rule.box.width > _LONGEST_LETTER_STROKE or not is_letter_outline(rule.box)
    ]
