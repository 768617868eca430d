"""A page's text features: hashed character n-grams, and signs of its writing style."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexer.text.closings import CLOSING
from indexer.text.folding import without_accents

_MULTIPLIER = np.uint32(0x01000193)

# The parts of a letter, a memo or a message. Having one says more than having many.
_PARTS = [
    re.compile(each)
    for each in (
        r"\b(?:dear|gentlemen|geehrte|sayin|madame|estimad|postovan|уважаем)",
        CLOSING.pattern,
        r"\b(?:subject\b|re:|betreff|objet\b|konu\b|asunto|predmet|тема\b)",
        r"\b(?:from|von|de|kimden|od|от) ?[:;]",
        r"\b(?:to|an|a|kime|para|кому) ?[:;]",
        r"\b(?:date|datum|tarih|fecha|дата) ?[:;]",
        r"\bcc\b",
        r"\bsent\b|0:00 ?[ap]m|@",
    )
]
# Questions, amounts, fields, citations, speech, lists, choices, years, codes and so on.
_STYLE_PATTERNS = [
    re.compile(each)
    for each in (
        *(r"\?", r"[$€£₺]|0[.,]00\b", ":", r"\(0+\)|et al", r"\b(?:i|we|my|our)\b", r"\byour?\b"),
        *(r"\bsa(?:id|ys)\b|[“”«»\"]", r"\b0+\. ", r"\b(?:yes|no)\b", r"\b0000\b", r"\b00000\b"),
        *(
            "%",
            r"\b(?:the|of|and)\b",
            r"\w{11}",
            r"\w- ",
            r"\b0+[/.]0+[/.]0",
            r"\b(?:mrs?|dr|ms)\b",
        ),
        *(r"\b[a-z]\. ", r"[_.]{3,}", ","),
    )
]
_WORD_KINDS: tuple[Callable[[str], bool], ...] = (
    *(str.isupper, str.istitle, str.islower),
    lambda word: any(map(str.isdigit, word)),
    lambda word: len(word) < 3,
    lambda word: not any(map(str.isalnum, word)),
)
# Added to the number of words, so that a page of three is not all in one style.
_FEW_WORDS = 10


class Ngrams(NamedTuple):
    hashes: NDArray[np.uint32]  # ascending
    weights: NDArray[np.float32]


class _Shapes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        shape = (
            "0" if char.isdigit() else "A" if char.isupper() else "a" if char.isalpha() else char
        )
        return self.setdefault(code, shape)


_SHAPES = _Shapes()


def normalize(text: str) -> str:
    """Without case, accents and the values of digits, which OCR and templates vary most."""
    return re.sub(r"\d", "0", without_accents(text.casefold()))


def shapes(text: str) -> str:
    """`Total: 1,250` is `Aaa: 0,00`, in any language."""
    return re.sub(r"(.)\1\1+", r"\1\1", text.translate(_SHAPES))


def ngrams(text: str, sizes: range) -> Ngrams:
    """Runs of characters outlast a misread letter and a changed ending, as words do not."""
    codes = np.frombuffer(f" {text} ".encode("utf-32-le", "replace"), "<u4")
    hashes, found = codes, []
    for size in range(2, sizes.stop):
        hashes = (hashes[:-1] * _MULTIPLIER) ^ codes[size - 1 :]
        found += [hashes] if size in sizes else []
    distinct, counts = np.unique(np.concatenate(found), return_counts=True)
    return Ngrams(distinct, (1 + np.log(counts)).astype(np.float32))


def style_features(words: list[str], plain_text: str) -> list[float]:
    counts = [len(each.findall(plain_text)) for each in _STYLE_PATTERNS]
    counts += [sum(map(is_kind, words)) for is_kind in _WORD_KINDS]
    parts = [min(len(each.findall(plain_text)), 2) / 2 for each in _PARTS]
    return parts + [math.sqrt(count / (len(words) + _FEW_WORDS)) for count in counts]
