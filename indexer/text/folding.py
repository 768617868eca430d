"""Case, accent and script folding: reduces text to a spelling that its variants share.

Stored indexes hold the output of `fold`, and category models that of `without_accents`. A change to
either needs a new format.
"""

from __future__ import annotations

import re
import unicodedata

import regex

# Accents, and the optional vowel points of Hebrew and Arabic. Other scripts' marks are letters'
# parts, and so is the breve of й, on which Russian endings turn.
_IGNORED = regex.compile(
    r"(?!(?<=и)\u0306)[\u0300-\u036f\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u0640"
    r"\u1ab0-\u1aff\u1dc0-\u1dff\ufe00-\ufe2f\p{Cf}\s]"
)
# Letters that Unicode does not take apart.
_PLAIN = str.maketrans(
    {"ı": "i", "ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th", "ħ": "h", "đ": "dj"}
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_SERBIAN_ALPHABET = dict(
    zip("абвгдђежзијклмнопрстћуфхцчш", "abvgdđežzijklmnoprstćufhcčš", strict=True)
) | {"љ": "lj", "њ": "nj", "џ": "dž"}
_SERBIAN_LATIN = str.maketrans(_SERBIAN_ALPHABET)
_BARE_D = str.maketrans("đĐђЂ", "ddдд")
_SERBIAN_LETTER = regex.compile("[ђјљњћџЂЈЉЊЋЏ]")
# These have no Latin spelling, and one would confuse words such as наш and нас.
_ONLY_CYRILLIC = frozenset({"ru", "uk", "bg", "be", "kk"})


def strip_accents(text: str) -> str:
    """Decomposed, and without the combining accents of Latin, Greek and Cyrillic."""
    return text if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", text))


_SERBIAN_ASCII = str.maketrans(
    {letter: strip_accents(latin).translate(_PLAIN) for letter, latin in _SERBIAN_ALPHABET.items()}
)


def without_accents(text: str) -> str:
    """As `strip_accents`, and with i for ı, which OCR in another language confuses."""
    return strip_accents(text).replace("ı", "i")


def to_serbian_latin(text: str) -> str:
    """Small Cyrillic letters in Serbian's Latin alphabet, accents included."""
    return text.translate(_SERBIAN_LATIN)


def fold_phrase(text: str) -> str:
    """For a CV's keywords: small unaccented letters and digits, with one space between words."""
    letters = without_accents(unicodedata.normalize("NFKD", text.casefold()))
    letters = letters.translate(_SERBIAN_ASCII).replace("đ", "dj")
    return " ".join(re.findall(r"[^\W_]+", re.sub("[.'’]", "", letters)))


def fold(word: str, latin: bool = False) -> str:
    """A search term: without case and accents, and with `latin` in Serbian's Latin alphabet."""
    if word.isascii():
        return word.lower()
    apart = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", word).casefold())
    plain = unicodedata.normalize("NFC", _IGNORED.sub("", apart)).translate(_PLAIN)
    if plain.isdecimal():
        return "".join(str(unicodedata.decimal(digit)) for digit in plain)
    return plain.translate(_SERBIAN_ASCII) if latin else plain


def fold_bare(word: str, latin: bool) -> str:
    """As `fold`, for those who type đ as d rather than dj."""
    return fold(word.translate(_BARE_D), latin)


def is_read_as_latin(text: str, language: str | None) -> bool:
    return language not in _ONLY_CYRILLIC or bool(_SERBIAN_LETTER.search(text))
