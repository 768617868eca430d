"""Reads wordfreq's data files, whose layout is not part of its API. No other module does.

Importing wordfreq takes a tenth of a second, and it keeps every list in memory.
"""

from __future__ import annotations

import gzip
from bisect import bisect_right
from functools import lru_cache
from importlib.metadata import distribution
from itertools import repeat
from pathlib import Path

import msgpack

# wordfreq has one list for Serbian, Croatian and Bosnian, in Latin letters.
_LIST_NAMES = {"sr": "sh", "no": "nb"}
# A large list takes up to 25 MB, and a small one about 4.
_LARGE_KEPT, _SMALL_KEPT = 4, 10
# Centibels: one word in a million. Rarer ones are nine tenths of a large list, and seldom sought.
_COMMON_RANKS = 600


@lru_cache(_SMALL_KEPT)
def small_list(language: str) -> dict[str, float]:
    """Each word's share of running text; empty for a language without a list."""
    return _frequencies(_ranks(language, "small"))


class LargeList:
    """Its rare words stay in their sorted lists, which load four times as fast as a dictionary."""

    def __init__(self, language: str) -> None:
        ranks = _ranks(language, "large")
        self._common = _frequencies(ranks[:_COMMON_RANKS])
        self._rare = [each for each in enumerate(ranks[_COMMON_RANKS:], _COMMON_RANKS) if each[1]]

    def frequency(self, word: str) -> float:
        if word in self._common:
            return self._common[word]
        for rank, words in self._rare:
            if words[bisect_right(words, word) - 1] == word:
                return _share(rank)
        return 0.0


large_list = lru_cache(_LARGE_KEPT)(LargeList)


def _ranks(language: str, size: str) -> list[list[str]]:
    """The sorted words of each frequency, from 1 down in steps of a centibel."""
    folder = Path(str(distribution("wordfreq").locate_file("wordfreq/data")))
    name = _LIST_NAMES.get(language, language)
    paths = (folder / f"{each}_{name}.msgpack.gz" for each in (size, "small"))
    if not (path := next(filter(Path.exists, paths), None)):
        return []
    _header, *ranks = msgpack.unpackb(gzip.decompress(path.read_bytes()))
    return list(ranks)


def _frequencies(ranks: list[list[str]]) -> dict[str, float]:
    frequencies: dict[str, float] = {}
    for rank, words in enumerate(ranks):
        frequencies.update(zip(words, repeat(_share(rank))))
    return frequencies


def _share(rank: int) -> float:
    return float(10 ** (-rank / 100))
