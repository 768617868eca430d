"""Tells words of any language in Latin letters from nonsense, by their runs of three letters.

`python -m tools.letter_trigrams` makes the model.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from indexer.text.folding import without_accents

FILE = Path(__file__).with_suffix(".npy")
SYMBOLS = 27  # the edge of a word, and a to z
STEPS_PER_BIT = 8  # the model holds whole numbers

_LETTERS = re.compile("[a-z]+")
_PLAIN = str.maketrans({"ł": "l", "đ": "d", "ø": "o", "æ": "ae", "œ": "oe", "ß": "ss"})


@lru_cache(maxsize=20_000)
def spelling_score(word: str) -> float:
    """In bits, how much likelier its letters are in a word than by chance; below 0 for nonsense."""
    model = _model()
    return sum([model[trigram] for trigram in trigrams(word)]) / STEPS_PER_BIT


def trigrams(word: str) -> Iterator[int]:
    """Each letter, and the word's end, with the two before it: as a place in the model."""
    word = word.lower()
    if not word.isascii():
        word = without_accents(word).translate(_PLAIN)
    for letters in _LETTERS.findall(word):
        place = 0
        for code in f"{letters}`".encode():  # "`" comes just before "a"
            place = place % SYMBOLS**2 * SYMBOLS + code - ord("`")
            yield place


@cache
def _model() -> list[int]:
    model: list[int] = np.load(FILE).tolist()
    return model
