"""Repairs a word that was misread, where the lexicon leaves only one likely reading."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from indexer.text import lexicon
from indexer.text.characters import UNKNOWN
from indexer.text.folding import without_accents
from indexer.text.language import is_function_word

_LIGATURES = ("ti", "fi", "fl", "ff", "tt", "ft", "tf", "ffi", "ffl", "tti", "Th")
# What OCR reads, and what may have been printed.
_CONFUSIONS = [
    pair.split(">")
    for pair in "c>e e>c e>g y>v v>y m>in m>rn m>n rn>m in>m ii>u ii>n li>h b>h h>b l>t l>i i>l "
    "t>f f>t n>u u>n cl>d".split()
]
# Surer words are left as read, however strange: they may be names, terms or old spellings.
_DOUBTFUL = 0.88
# Word lists hold some of OCR's errors too, but as words a thousand times rarer than the true one.
_RARE = 1.5e-7
_LIKELY = 2e-6
_SHORTEST = 5
# The lists of other languages hold too few of their word forms to call a word unknown.
_WELL_LISTED = frozenset(["en", "fr", "es", "pt", "it"])

_WITH_UNKNOWN = re.compile(rf"[^\W\d_]*{UNKNOWN}[^\W\d_]*")
_WHOLE_WORD = re.compile(r"(\W*)([^\W\d_]+)([^\w-]*)")


def restore_ligature(text: str, language: str | None) -> str:
    """Word's PDFs often give no letters for a ligature; one of them makes a known word."""
    match = _WITH_UNKNOWN.search(text)
    if match is None:
        return text
    spellings = [match[0].replace(UNKNOWN, letters) for letters in _LIGATURES]
    best = max(spellings, key=lambda word: lexicon.frequency(word, language or "en"))
    if not lexicon.is_common(best, language or "en"):
        best = match[0].replace(UNKNOWN, "") or UNKNOWN
    return text[: match.start()] + best + text[match.end() :]


def correct_ocr_word(
    text: str, confidence: float, language: str | None, occurrences: Callable[[str], int]
) -> str:
    """Corrects one look-alike letter, or one lost space, in an unsure word that does not exist."""
    match = _WHOLE_WORD.fullmatch(text)
    if not match or confidence >= _DOUBTFUL or language not in _WELL_LISTED:
        return text
    opening, word, closing = match.groups()
    is_name = word[0].isupper() and not (language == "en" and word[0] == "I")
    if len(word) < _SHORTEST or is_name or not word[1:].islower() or occurrences(word.lower()) > 1:
        return text
    if lexicon.frequency(word, language) > _RARE:
        return text
    readings = {each for each in _look_alikes(word) if lexicon.frequency(each, language) > _LIKELY}
    readings = readings or set(_word_splits(word, language))
    return opening + readings.pop() + closing if len(readings) == 1 else text


def _look_alikes(word: str) -> Iterator[str]:
    yield without_accents(word)
    for read, printed in _CONFUSIONS:
        for match in re.finditer(read, word):
            yield word[: match.start()] + printed + word[match.end() :]


def _word_splits(word: str, language: str | None) -> Iterator[str]:
    """Only after or before a small word, since two full words may well be a compound."""
    for cut in range(1, len(word) - 1):
        parts = word[:cut], word[cut:]
        small = parts[0] == "I" or any(len(p) > 1 and is_function_word(p, language) for p in parts)
        if small and all(lexicon.frequency(part, language) > 10 * _LIKELY for part in parts):
            yield " ".join(parts)
