"""Finds the words of a text layer that do not say what the page shows."""

from __future__ import annotations

import re
from collections import defaultdict

from indexer.model.page import Word
from indexer.text.characters import UNKNOWN
from indexer.text.folding import without_accents

# Below this many characters a font shows too little to be judged: symbols, bullets, a formula.
_FEWEST_CHARACTERS = 16
# Latin-script languages have 30 to 50% vowels. Letters shifted by a wrong map have far fewer.
_MIN_VOWEL_SHARE = 0.2
_FEWEST_LETTERS_FOR_VOWELS = 60
_MAX_UNSPEAKABLE_SHARE = 0.35  # German and Czech reach a fifth
_MAX_UNKNOWN_SHARE = 0.03
_MAX_ODD_SHARE = 0.4
_FEWEST_SIGNS = 16
_SAMPLE_WORDS = 100

_UNMAPPED = re.compile(f"[{UNKNOWN}\ue000-\uf8ff]")
_ODD = re.compile(
    r"[a-z][A-Z]+[a-z]+[A-Z]"  # case that changes back and forth
    r"|[^\W\d_][#$%*+<=>\\^{|}~!\"]+[^\W\d_]"  # symbols between letters
    r"|[\xc0-\xff]{4}|[ÃÂÐÑ][\x80-\xbf]"  # one encoding read as another
    r"|^(?=.*[!-'*+]{2})[!-/:-@\d]{4,}$"  # glyph numbers from 1, read as ASCII
)
_READABLE = re.compile("(?:[b-df-hj-np-tv-xz]{0,3}[aeiouy]{1,2}){2,}[b-df-hj-np-tv-xz]{0,3}")
_AMONG_LETTERS = re.compile(f"[A-Za-z]{UNKNOWN}[a-z]|[a-z]{{2}}{UNKNOWN}|{UNKNOWN}[a-z]{{2}}")
_UNSPEAKABLE = re.compile("[^aeiouy]{4}")
_HAN = re.compile("[\u3400-\u9fff]")


def suspect_words(words: list[Word]) -> list[Word]:
    """A faulty map belongs to a font, so its words are judged together."""
    unknown = [word for word in words if not word.text.isascii() and has_unknown_glyphs(word)]
    if len(unknown) > len(words) / 2:
        return list(words)
    by_font: dict[str, list[Word]] = defaultdict(list)
    for word in words:
        by_font[word.font].append(word)
    return [word for each in by_font.values() if _is_garbled(each) for word in each]


def without_unknown_glyphs(words: list[Word]) -> list[Word]:
    """One among letters stays, as UNKNOWN: it may be a ligature that the lexicon can restore."""
    for word in words:
        if not word.text.isascii() and has_unknown_glyphs(word):
            text = _UNMAPPED.sub(UNKNOWN, word.text)
            repairable = text.count(UNKNOWN) == 1 and _AMONG_LETTERS.search(text)
            word.text = text if repairable else text.replace(UNKNOWN, "")
    return [word for word in words if word.text]


def has_unknown_glyphs(word: Word) -> bool:
    return bool(_UNMAPPED.search(word.text))


def _is_garbled(words: list[Word]) -> bool:
    long = [word.text for word in words if len(word.text) >= 3]
    text = " ".join(long)
    if not text.isascii():
        han = _HAN.findall("".join([word.text for word in words]))
        if len(han) >= 8 and sum(map(_is_everyday_han, han)) < 0.6 * len(han):
            return True
    if len(text) < _FEWEST_CHARACTERS or 3 * len(long) < len(words):
        return False
    if not text.isascii() and len(_UNMAPPED.findall(text)) > max(2, _MAX_UNKNOWN_SHARE * len(text)):
        return True
    sample = list(dict.fromkeys(long))[:_SAMPLE_WORDS]
    text = " ".join(sample)
    if _lacks_vowels(re.findall("[a-z]{4,}", without_accents(text.lower()))):
        return True
    # Code and formulas are odd too, but one is made of real words and the other of few signs.
    readable = sum(map(len, _READABLE.findall(text))) > 0.3 * len(text)
    if readable or len(set(text)) < _FEWEST_SIGNS or words[0].mathematical:
        return False
    return sum(len(word) for word in sample if _ODD.search(word)) > _MAX_ODD_SHARE * len(text)


def _lacks_vowels(words: list[str]) -> bool:
    letters = "".join(words)
    if len(letters) < _FEWEST_LETTERS_FOR_VOWELS:
        return False
    few = sum(map(letters.count, "aeiouy")) < _MIN_VOWEL_SHARE * len(letters)
    unspeakable = sum(bool(_UNSPEAKABLE.search(word)) for word in words)
    return few or unspeakable > _MAX_UNSPEAKABLE_SHARE * len(words)


def _is_everyday_han(character: str) -> bool:
    """The national standards list their common characters first, up to these lead bytes."""
    for encoding, last_lead in (("gb2312", 0xD7), ("big5", 0xC6), ("shift_jis", 0x98)):
        encoded = character.encode(encoding, "ignore")
        if encoded and encoded[0] <= last_lead:
            return True
    return False
