"""How common a word is in a language, from wordfreq's lists."""

from __future__ import annotations

import gzip
import unicodedata
from functools import lru_cache
from importlib.metadata import distribution
from itertools import repeat
from pathlib import Path

import msgpack

# wordfreq has one list for Serbian, Croatian and Bosnian, in Latin letters.
_LIST_NAMES = {"sr": "sh", "no": "nb"}
_SERBIAN_LATIN = str.maketrans(
    dict(zip("абвгдђежзијклмнопрстћуфхцчш", "abvgdđežzijklmnoprstćufhcčš", strict=True))
    | {"љ": "lj", "њ": "nj", "џ": "dž"}
)
# A list takes 3 to 40 MB.
_LISTS_KEPT = 4


def frequency(word: str, language: str | None) -> float:
    """The word's share of running text; 0 for one that is unknown or rarer than 1 in 10^8."""
    return _word_list(language, "large").get(_key(word, language), 0.0) if language else 0.0


def is_common(word: str, language: str) -> bool:
    """At least one word in a million. The short list loads ten times as fast."""
    return _key(word, language) in _word_list(language, "small")


def _key(word: str, language: str) -> str:
    if language == "tr":
        word = word.replace("İ", "i").replace("I", "ı")
    word = unicodedata.normalize("NFC", word.casefold())
    return word.translate(_SERBIAN_LATIN) if language == "sr" else word


@lru_cache(maxsize=_LISTS_KEPT)
def _word_list(language: str, size: str) -> dict[str, float]:
    """Read directly: importing wordfreq takes a tenth of a second, and it keeps every list."""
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
