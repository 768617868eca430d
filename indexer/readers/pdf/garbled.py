"""Finds the words of a text layer that do not say what the page shows."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from indexer.model.page import Word
from indexer.text import lexicon
from indexer.text.characters import UNKNOWN
from indexer.text.folding import without_accents
from indexer.text.letter_trigrams import spelling_score

GARBLED = (
    "some words are in a font that does not say what its letters are, and OCR could not read "
    "them. Install Tesseract's data for their language, or export the PDF again."
)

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
_FEWEST_UNMAPPED = 3
_FEWEST_HAN = 8
_EVERYDAY_HAN = 0.6  # of the signs; any real text has over nine tenths
# In bits. Three words under a wrong map score about -35, and three real ones about 25.
_PLAIN_NONSENSE = -22
_NONSENSE = -10  # which chemical names and units reach too
_LONG_NAME = 9  # letters; nonsense of this length scores far below zero
_PLAIN_SENSE = 4  # for the first word or two; "the" scores 5
_NONSENSE_WORDS = 0.6  # of a line; the rest spell something by chance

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
# Beyond Latin, Greek and Cyrillic, and not punctuation or a sign.
_UNUSUAL = re.compile("[\u0530-\u1dff\u2c00-\uffff]")
# The starts of Unicode's names for what Japanese and Korean mix in one word.
_BESIDE_HAN = frozenset(["HIRA", "KATA", "FULL", "HALF", "IDEO"])
_FOUR_LETTERS = re.compile(r"[^\W\d_]{4,}")
# An address, an account number or a gene's bases.
_CODES = re.compile(r"://|[A-Za-z]\d{3}|\d{3}[A-Za-z]|[ACGTU]{8}|[acgtu]{8}")


_LINE = attrgetter("font", "box.top")


def suspect_words(words: list[Word]) -> list[Word]:
    """A faulty map belongs to a font, so its words are judged together."""
    unknown = [word for word in words if not word.text.isascii() and has_unknown_glyphs(word)]
    if len(unknown) > len(words) / 2:
        return list(words)
    by_font: dict[str, list[Word]] = defaultdict(list)
    for word in words:
        by_font[word.font].append(word)
    garbled = {font for font, each in by_font.items() if _is_garbled(each)}
    # Two subsets of a font share its name, and the map of only one may be broken.
    lines = (list(line) for _, line in groupby(words, _LINE))
    return [
        word for line in lines if line[0].font in garbled or _is_garbled_line(line) for word in line
    ]


def is_illegible(word: Word) -> bool:
    """Whether it is a word without its letters, and not an icon, a bullet or a bracket."""
    unmapped = [] if word.text.isascii() else _UNMAPPED.findall(word.text)
    if len(unmapped) < max(_FEWEST_UNMAPPED, len(word.text) / 2) or word.mathematical:
        return False
    return UNKNOWN in unmapped or len(set(unmapped)) >= _FEWEST_UNMAPPED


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


def _is_garbled_line(words: list[Word]) -> bool:
    texts = [word.text for word in words]
    text = " ".join(texts)
    if (not text.isascii() and _UNUSUAL.search(text)) and (
        any(map(is_illegible, words)) or _has_rare_han(text) or any(map(_mixes_scripts, texts))
    ):
        return True
    scores: dict[str, float] = {}
    for each in texts:
        if len(each) > 2:
            scores[each] = spelling_score(each)
            if len(scores) <= 2 and sum(scores.values()) > _PLAIN_SENSE:
                return False  # as nearly every line does
    if len(scores) < 2 or sum(scores.values()) > _NONSENSE or words[0].mathematical:
        return False
    long = _FOUR_LETTERS.findall(text)
    if words[0].monospace or _CODES.search(text) or len(long) < 2:
        return False
    if sum(score < 0 for score in scores.values()) < _NONSENSE_WORDS * len(scores):
        return False
    if sum(scores.values()) < _PLAIN_NONSENSE:
        return True
    if any(len(word) >= _LONG_NAME and spelling_score(word) > _NONSENSE / 2 for word in long):
        return False  # a chemical name among its parts
    return len(long) > 2 and not any(lexicon.is_common(word, "en") for word in long)


def _has_rare_han(text: str) -> bool:
    han = _HAN.findall(text)
    return len(han) >= _FEWEST_HAN and sum(map(_is_everyday_han, han)) < _EVERYDAY_HAN * len(han)


def _mixes_scripts(word: str) -> bool:
    """Glyph numbers that are taken for Unicode fall into many scripts."""
    letters = filter(str.isalpha, _UNUSUAL.findall(word))
    scripts = {unicodedata.name(letter, "")[:4] for letter in letters}
    return len(scripts - _BESIDE_HAN) >= 3


def _is_garbled(words: list[Word]) -> bool:
    long = [word.text for word in words if len(word.text) >= 3]
    text = " ".join(long)
    if not text.isascii() and _has_rare_han("".join([word.text for word in words])):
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


@lru_cache(maxsize=8192)
def _is_everyday_han(character: str) -> bool:
    """The national standards list their common characters first, up to these lead bytes."""
    for encoding, last_lead in (("gb2312", 0xD7), ("big5", 0xC6), ("shift_jis", 0x98)):
        encoded = character.encode(encoding, "ignore")
        if encoded and encoded[0] <= last_lead:
            return True
    return False
