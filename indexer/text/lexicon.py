"""How common a word is in a language, from wordfreq's lists."""

from __future__ import annotations

import unicodedata
from array import array
from bisect import bisect_left
from functools import cache

from indexer.text.folding import to_serbian_latin
from indexer.text.wordfreq_files import large_list, small_list


def frequency(word: str, language: str | None) -> float:
    """The word's share of running text; 0 for one that is unknown or rarer than 1 in 10^8."""
    return large_list(language).frequency(_key(word, language)) if language else 0.0


def is_common(word: str, language: str) -> bool:
    """At least one word in a million. The short list loads several times as fast."""
    return _key(word, language) in small_list(language)


def count_common_letters(words: list[str], language: str) -> int:
    """The letters of those words that are common. For trying many languages, again and again."""
    hashes = _common_hashes(language) if words else array("q")

    def is_known(key: int) -> bool:
        index = bisect_left(hashes, key)
        return index < len(hashes) and hashes[index] == key

    return sum(len(word) for word in words if is_known(hash(_key(word, language))))


@cache
def _common_hashes(language: str) -> array[int]:
    """In a twentieth of the list's memory, so that every language's can be kept."""
    return array("q", sorted(map(hash, small_list(language))))


def common_frequency(word: str, language: str) -> float:
    """As `frequency`, but 0 for a word that is not common."""
    return small_list(language).get(_key(word, language), 0.0)


def _key(word: str, language: str) -> str:
    if language == "tr":
        word = word.replace("İ", "i").replace("I", "ı")
    word = unicodedata.normalize("NFC", word.casefold())
    return to_serbian_latin(word) if language == "sr" else word
