"""A PDF's glyphs to its words. Both PDF readers end here."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from indexer.geometry import Box
from indexer.page import ASCENT, DESCENT, Word
from indexer.reading.characters import RIGHT_TO_LEFT, SPACING_ACCENTS, clean
from indexer.reading.glyph_runs import part_words
from indexer.reading.glyphs import Glyph, reading_space
from indexer.reading.vertical_text import with_columns_turned


@dataclass(slots=True)
class TextLayer:
    visible: list[Word]
    hidden: list[Word]


def words_from_glyphs(glyphs: list[Glyph], page: Box) -> TextLayer:
    layer = TextLayer([], [])
    for run, superscript in part_words(with_columns_turned(glyphs)):
        word = _word(run, superscript)
        if word and page.holds_center_of(word.box):
            (layer.hidden if run[0][4].hidden else layer.visible).append(word)
    return TextLayer(_without_overprint(layer.visible), _without_overprint(layer.hidden))


def _word(run: list[Glyph], superscript: bool) -> Word | None:
    text = "".join([glyph[0] for glyph in run])
    if not text.isascii():
        if RIGHT_TO_LEFT.search(text):
            text = _right_to_left(run)
        elif not SPACING_ACCENTS.keys().isdisjoint(text):
            text = _with_accents(run)
        text = clean(text)
        if not text:
            return None
    typical = run[0] if run[0][4].size >= run[-1][4].size else run[-1]
    _, _, _, baseline, style, _ = typical
    top, bottom = baseline - ASCENT * style.size, baseline + DESCENT * style.size
    if style.slanted:
        baselines = [glyph[3] for glyph in run]
        top, bottom = min(baselines) - ASCENT * style.size, max(baselines) + DESCENT * style.size
    box = Box(min([glyph[1] for glyph in run]), top, max([glyph[2] for glyph in run]), bottom)
    if style.turns:
        box = reading_space(-style.turns).box(box)
    return Word(
        text,
        box,
        style.size,
        font=style.font,
        bold=style.bold,
        italic=style.italic,
        monospace=style.monospace,
        turns=style.turns,
        slanted=style.slanted,
        superscript=superscript,
    )


def _with_accents(run: list[Glyph]) -> str:
    """Puts each accent that is drawn apart, as TeX draws them, on the letter under it."""
    texts = [glyph[0] for glyph in run]
    for index, (text, start, end, *_) in enumerate(run):
        if text not in SPACING_ACCENTS:
            continue
        middle = (start + end) / 2
        for under, (letter, left, right, *_) in enumerate(run):
            if left < middle < right and letter.isalpha() and letter not in SPACING_ACCENTS:
                texts[under] = texts[under].replace("ı", "i") + SPACING_ACCENTS[text]
                texts[index] = ""
                break
    return "".join(texts)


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
        reach = min(0.3 * word.size, 0.5 * (right - left))
        for twin in twins:
            if abs(twin.box[0] - left) <= reach and abs(twin.box[1] - top) <= 0.3 * word.size:
                twin.bold = True
                break
        else:
            twins.append(word)
            kept.append(word)
    return kept
