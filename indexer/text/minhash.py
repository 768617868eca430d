"""A short sketch of a text, from which its likeness to another can be told (Broder's MinHash).

Catalogs store sketches, so a change here needs those to be made again.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple
from zlib import crc32

from indexer.text.folding import without_accents

# A byte of each of this many minima. They tell a share of common items to within about 0.06.
WORD_BYTES, NUMBER_BYTES = 64, 32
# Texts with 70% in common agree in some band 99 times in 100, and with 30% 12 times.
BAND_BYTES = 4
# A shorter text says too little to be called another's copy.
FEWEST_PAIRS = 20
# Bounds the memory, for a long book.
HASHED_AT_ONCE = 20_000

_WORD = re.compile(r"[^\W\d_]{2,}")
_NUMBER = re.compile(r"\d[\d.,/-]*\d")


class Likeness(NamedTuple):
    """Each is the share of items that both texts have."""

    words: float  # pairs of neighbouring words
    numbers: float


def sketch(texts: Iterable[str]) -> str:
    """Empty for a text that is too short."""
    pairs: set[int] = set()
    numbers: set[int] = set()
    for text in texts:
        words = _WORD.findall(without_accents(text).casefold())
        pairs.update(_hash(f"{left} {right}") for left, right in pairwise(words))
        numbers.update(map(_hash, _NUMBER.findall(text)))
    if len(pairs) < FEWEST_PAIRS:
        return ""
    return (_minima(pairs, WORD_BYTES) + _minima(numbers or {0}, NUMBER_BYTES)).hex()


def bands(of_sketch: str) -> list[str]:
    """Keys of which alike texts share at least one."""
    starts = range(0, 2 * WORD_BYTES if of_sketch else 0, 2 * BAND_BYTES)
    return [f"{start:x}-{of_sketch[start : start + 2 * BAND_BYTES]}" for start in starts]


def likeness(one: str, other: str) -> Likeness:
    if not (one and other):
        return Likeness(0, 0)
    unlike = (int(one, 16) ^ int(other, 16)).to_bytes(WORD_BYTES + NUMBER_BYTES)
    words, numbers = unlike.count(0, 0, WORD_BYTES), unlike.count(0, WORD_BYTES)
    return Likeness(words / WORD_BYTES, numbers / NUMBER_BYTES)


def _hash(text: str) -> int:
    return crc32(text.encode(errors="replace"))


def _minima(hashes: set[int], count: int) -> bytes:
    import numpy as np  # a search loads this module too, and needs none of this

    values = np.fromiter(hashes, np.uint64, len(hashes))
    # SplitMix64's constants, each seed giving another order of the same items.
    seeds = np.arange(1, count + 1, dtype=np.uint64)[:, None] * np.uint64(0x9E3779B97F4A7C15)
    least = np.full(count, np.iinfo(np.uint64).max, np.uint64)
    for start in range(0, len(values), HASHED_AT_ONCE):
        mixed = (values[start : start + HASHED_AT_ONCE] + seeds) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        least = np.minimum(least, (mixed ^ (mixed >> np.uint64(31))).min(axis=1))
    return least.astype(np.uint8).tobytes()
