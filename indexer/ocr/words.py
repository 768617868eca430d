"""Tesseract's words to the page model's: with a size and a weight, and without the noise."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from indexer.model.geometry import Box
from indexer.model.page import ASCENT, DESCENT, Word
from indexer.ocr.results import OcrWord
from indexer.scan import ink as scan_ink
from indexer.text.characters import clean, fix_homoglyph_words

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Heights above the baseline, in ems, in an ordinary text face.
_TALL_LETTER = 0.69
_SHORT_LETTER = 0.47
_SHORT_LETTERS = re.compile(r"[acegmnopqrsuvwxyzıавгдежзиклмнопрстухцчшщъыьэюяљњџ.,;:-]+")
# Sizes within this of the page's usual one are the same size, measured with an error.
_SIZE_NOISE = 0.11
# A bold stroke is about half as thick again as a regular one.
_BOLD_STROKE = 1.28
_ONE_AND_STOP = frozenset(sign + stop for sign in "|/!]" for stop in ".:")
_MISREAD_BULLETS = frozenset("«»®©°¢@eo")


def page_words(lines: list[list[OcrWord]], scale: float) -> list[Word]:
    words = []
    for line in lines:
        for word, following in pairwise(line):
            if _is_capital_i(word, following):
                word.text, word.confidence = "I", following.confidence
        kept = [word for word in line if not _is_noise(word)]
        texts = fix_homoglyph_words([_without_fragments(clean(word.text)) for word in kept])
        for word, text in zip(kept, texts, strict=True):
            word.text = text
        for run in _runs([word for word in kept if word.text]):
            if len(run) > 1 and _is_bullet(run[0], run[1]):
                run[0].text = "•"
            size = _size(run)
            for word in run:
                top, bottom = word.baseline - ASCENT * size, word.baseline + DESCENT * size
                box = Box(word.ink.left, top, word.ink.right, bottom).scaled(1 / scale)
                words.append(Word(word.text, box, size / scale, confidence=word.confidence))
    return words


def without_duplicates(words: list[Word]) -> list[Word]:
    """Tesseract sometimes puts a line into two blocks, and reads fragments of it twice."""
    if len(words) < 2:
        return words
    left, top, right, bottom = np.array([word.box for word in words]).T
    worth = np.array([(word.confidence or 0) * len(word.text) for word in words])
    kept = np.ones(len(words), bool)
    for index in np.argsort(worth, kind="stable"):
        box = words[index].box
        across = np.minimum(right, box.right) - np.maximum(left, box.left)
        level = abs(bottom - box.bottom) < 0.4 * np.minimum(bottom - top, box.height)
        rivals = kept & level & (across > 0.6 * box.width)
        rivals[index] = False
        kept[index] = not any(_repeats(words[index], words[i]) for i in np.flatnonzero(rivals))
    return [word for word, keep in zip(words, kept, strict=True) if keep]


def _repeats(fragment: Word, word: Word) -> bool:
    """Overlap alone is not enough: Tesseract misplaces the boxes of some true words."""
    return fragment.text.strip(".,") in word.text or (fragment.confidence or 0) < 0.5


def normalize_sizes(words: list[Word]) -> None:
    if not words:
        return
    usual = median(word.size for word in words)
    for word in words:
        if not word.turns and abs(word.size - usual) < _SIZE_NOISE * usual:
            baseline = word.baseline
            word.size = usual
            word.box = word.box._replace(
                top=baseline - ASCENT * usual, bottom=baseline + DESCENT * usual
            )


def mark_bold(words: list[Word], ink: Pixels, scale: float) -> None:
    """By stroke width: a stroke's area is its width times half its outline."""
    strokes = {}
    for word in words:
        pixels = scan_ink.crop(ink, word.box.scaled(scale)) > 0
        edges = np.count_nonzero(pixels[:, 1:] != pixels[:, :-1])
        edges += np.count_nonzero(pixels[1:] != pixels[:-1])
        if edges and len(word.text) > 1:
            strokes[word] = np.count_nonzero(pixels) / edges / word.size**0.6
    if strokes:
        usual = median(strokes.values())
        for word, stroke in strokes.items():
            word.bold = stroke > _BOLD_STROKE * usual


def _without_fragments(text: str) -> str:
    """A bar at a word's end is a bit of a rule, unless it stands alone before a stop."""
    return f"1{text[1]}" if text in _ONE_AND_STOP else text.strip("_|")


def _is_noise(word: OcrWord) -> bool:
    """Specks, fragments of rules and bits of pictures are read as short, unsure, odd words."""
    letters = sum(map(str.isalnum, word.text))
    if letters == 0:
        misread_one = word.text in _ONE_AND_STOP
        return not misread_one and (word.confidence < 0.5 or not word.text.strip("|_~^\\"))
    return word.confidence < 0.15 and letters <= 2 and not word.text.isdigit()


def _is_capital_i(word: OcrWord, following: OcrWord) -> bool:
    """A bar as tall as a letter and one space before a word, rather than a fragment of a rule."""
    height = word.ink.height
    spaced = 0.2 * height < following.ink.left - word.ink.right < 1.2 * height
    on_line = abs(word.ink.bottom - word.baseline) < 0.12 * height < 0.25 * following.ink.height
    return word.text in ("|", "l") and spaced and on_line and following.text[:2].islower()


def _is_bullet(word: OcrWord, following: OcrWord) -> bool:
    """Tesseract has no bullet, and reads one as whatever small round sign it does have."""
    floats = word.ink.bottom < word.baseline - 0.1 * following.ink.height
    round_ = 0.7 < word.ink.width / max(word.ink.height, 1) < 1.4
    return word.text in _MISREAD_BULLETS and round_ and (floats or not word.text.isalpha())


def _runs(line: list[OcrWord]) -> Iterator[list[OcrWord]]:
    """Tesseract's line may cross columns that are set in different sizes."""
    if not line:
        return
    height = median(word.ink.height for word in line)
    run = line[:1]
    for before, word in pairwise(line):
        drop_capital = (
            before is line[0] and len(before.text) == 1 and before.ink.height > 2.2 * height
        )
        if drop_capital or -word.ink.overlap_x(before.ink) > 2.5 * height:
            yield run
            run = []
        run.append(word)
    yield run


def _size(run: list[OcrWord]) -> float:
    # A baseline fitted over several columns can miss a run altogether.
    foot = median(word.ink.bottom for word in run)
    height = median(word.ink.height for word in run)
    miss = foot - median(word.baseline for word in run)
    if not -0.2 * height < miss < 0.4 * height and any(w.text[0].isalnum() for w in run):
        for word in run:
            word.baseline = foot
    sizes = [
        (word.baseline - word.ink.top)
        / (_SHORT_LETTER if _SHORT_LETTERS.fullmatch(word.text) else _TALL_LETTER)
        for word in run
        if any(map(str.isalnum, word.text))
    ]
    return max(median(sizes) if sizes else 1.4 * height, 12.0)
