"""A PDF's glyphs to its words. Both PDF readers end here."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections import Counter
from dataclasses import dataclass

from indexer.model.geometry import Box, box_from
from indexer.model.page import ASCENT, DESCENT, Word
from indexer.readers.pdf.glyphs import TEXT, Glyph, reading_space
from indexer.readers.pdf.vertical_text import with_columns_turned
from indexer.readers.pdf.word_segmentation import split_words
from indexer.text import lexicon
from indexer.text.characters import MAYBE_F, RIGHT_TO_LEFT, SPACING_ACCENTS, UNSPACED, clean

# PDFium may report an accent at the end of its line, this many glyphs from its letter.
_ACCENT_REACH = 120


@dataclass(slots=True)
class TextLayer:
    visible: list[Word]
    hidden: list[Word]


def words_from_glyphs(glyphs: list[Glyph], page: Box) -> TextLayer:
    layer = TextLayer([], [])
    signs = set(map(TEXT, glyphs))
    if not signs.isdisjoint(SPACING_ACCENTS):
        glyphs = _with_accents(glyphs)
    if UNSPACED.search("".join(signs)):
        glyphs = with_columns_turned(glyphs)
    west, north, east, south = page
    for run, superscript in split_words(glyphs):
        if word := _word(run, superscript):
            left, top, right, bottom = word.box
            if west <= (left + right) / 2 <= east and north <= (top + bottom) / 2 <= south:
                (layer.hidden if run[0][4].hidden else layer.visible).append(word)
    return TextLayer(_without_overprint(layer.visible), _without_overprint(layer.hidden))


def _word(run: list[Glyph], superscript: bool) -> Word | None:
    text, left, right, baseline, style, _ = run[0]
    for letter, start, end, _, _, _ in run[1:]:
        text += letter
        if start < left:
            left = start
        if end > right:
            right = end
    if not text.isascii():
        if RIGHT_TO_LEFT.search(text):
            text = _right_to_left(run)
        text = clean(_with_lost_f(text) if MAYBE_F in text else text)
        if not text:
            return None
    if run[-1][4].size > style.size:
        _, _, _, baseline, style, _ = run[-1]
    top, bottom = baseline - ASCENT * style.size, baseline + DESCENT * style.size
    if style.slanted:
        baselines = [glyph[3] for glyph in run]
        top, bottom = min(baselines) - ASCENT * style.size, max(baselines) + DESCENT * style.size
    box = box_from((left, top, right, bottom))
    if style.turns:
        box = reading_space(-style.turns).box(box)
    return Word(
        sys.intern(text),  # a long document has a million words, and few different ones
        box,
        style.size,
        style.font,
        style.bold,
        style.italic,
        style.monospace,
        style.turns,
        style.slanted,
        None,  # by place, as keywords would make this a third slower
        False,
        superscript,
    )


def _with_lost_f(text: str) -> str:
    """A font's widths can be wrong too, so the f is restored only where it makes a word."""
    with_f, without = text.replace(MAYBE_F, "f"), text.replace(MAYBE_F, "")
    parts = zip(*(re.findall(r"[^\W\d_]+", each) for each in (with_f, without)), strict=False)
    likelier = any(lexicon.frequency(a, "en") > 3 * lexicon.frequency(b, "en") for a, b in parts)
    return with_f if likelier else without


def _with_accents(glyphs: list[Glyph]) -> list[Glyph]:
    """Puts each accent that is drawn apart, as TeX draws them, on the letter under it."""
    accents = [index for index, glyph in enumerate(glyphs) if glyph[0] in SPACING_ACCENTS]
    placed: dict[int, Glyph | None] = {}
    for index in accents:
        accent, start, end, level, style, spaced = glyphs[index]
        nearby = range(max(0, index - _ACCENT_REACH), min(len(glyphs), index + _ACCENT_REACH))
        for under in sorted(nearby, key=lambda other: abs(other - index)):
            letter, left, right, baseline, its_style, after_space = (
                placed.get(under) or glyphs[under]
            )
            if (
                left < (start + end) / 2 < right
                and abs(baseline - level) < 0.5 * style.size
                and letter[0].isalpha()
                and letter not in SPACING_ACCENTS
            ):
                text = letter.replace("ı", "i") + SPACING_ACCENTS[accent]
                after_space = spaced if under == index + 1 else after_space
                placed[under], placed[index] = (
                    (text, left, right, baseline, its_style, after_space),
                    None,
                )
                break
    if not placed:
        return glyphs
    return [kept for index, glyph in enumerate(glyphs) if (kept := placed.get(index, glyph))]


def _right_to_left(run: list[Glyph]) -> str:
    """Orders by place, since readers differ on whether they undo the drawing order."""
    shared = Counter(glyph[1:3] for glyph in run)

    def place(glyph: Glyph) -> float:
        drawn_apart = unicodedata.combining(glyph[0][0]) and shared[glyph[1:3]] == 1
        return -glyph[1] if drawn_apart else -glyph[2]

    # PDFium also reverses the letters within one glyph, such as lam-alef: they share a place.
    backwards = run[::-1]
    text = "".join(glyph[0] for glyph in sorted(backwards, key=place))
    return re.sub(r"[A-Za-z\d]+(?:[.,/:-][A-Za-z\d]+)*", lambda match: match[0][::-1], text)


def _without_overprint(words: list[Word]) -> list[Word]:
    """Bold and shadows are often faked by printing the text again, a hair aside."""
    kept: list[Word] = []
    by_text: dict[str, list[Word]] = {}
    for word in words:
        twins = by_text.setdefault(word.text, [])
        left, top, right, _ = word.box
        reach = 0.3 * word.size
        for twin in twins:
            if -reach <= twin.box[1] - top <= reach and abs(twin.box[0] - left) <= min(
                reach, 0.5 * (right - left)
            ):
                twin.bold = True
                break
        else:
            twins.append(word)
            kept.append(word)
    return kept
