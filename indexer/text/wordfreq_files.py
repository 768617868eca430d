"""Reads wordfreq's data files, whose layout is not part of its API. No other module does.

Importing wordfreq takes a tenth of a second, and it keeps every list in memory.
"""

from __future__ import annotations

import gzip
from functools import lru_cache
from importlib.metadata import distribution
from itertools import repeat
from pathlib import Path

import msgpack

# wordfreq has one list for Serbian, Croatian and Bosnian, in Latin letters.
_LIST_NAMES = {"sr": "sh", "no": "nb"}
# A large list takes up to 40 MB, and a small one about 4.
_LARGE_KEPT, _SMALL_KEPT = 3, 10


def word_list(language: str, size: str) -> dict[str, float]:
    """Each word's share of running text. `size` is "small" or "large"; empty without a list."""
    return (_small if size == "small" else _large)(language, size)


def _read(language: str, size: str) -> dict[str, float]:
    folder = Path(str(distribution("wordfreq").locate_file("wordfreq/data")))
    name = _LIST_NAMES.get(language, language)
    paths = (folder / f"{each}_{name}.msgpack.gz" for each in (size, "small"))
    if not (path := next(filter(Path.exists, paths), None)):
        return {}
    # After a header, the words of each frequency, from 1 down in steps of a centibel.
    _, *ranks = msgpack.unpackb(gzip.decompress(path.read_bytes()))
    frequencies: dict[str, float] = {}
    for rank, words in enumerate(ranks):
        frequencies.update(zip(words, repeat(10 ** (-rank / 100))))
    return frequencies


_small, _large = lru_cache(_SMALL_KEPT)(_read), lru_cache(_LARGE_KEPT)(_read)
