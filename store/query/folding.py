"""Reduces a word to the spelling that all its ways of being typed share."""

from __future__ import annotations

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
_SERBIAN_LATIN = str.maketrans(
    dict(zip("абвгдежзијклмнопрстћуфхцчш", "abvgdezzijklmnoprstcufhccs", strict=True))
    | {"ђ": "dj", "љ": "lj", "њ": "nj", "џ": "dz"}
)
_BARE_D = str.maketrans("đĐђЂ", "ddдд")
_SERBIAN_LETTER = regex.compile("[ђјљњћџЂЈЉЊЋЏ]")
# These have no Latin spelling, and one would confuse words such as наш and нас.
_ONLY_CYRILLIC = frozenset({"ru", "uk", "bg", "be", "kk"})


def fold(word: str, latin: bool = False) -> str:
    """Without case and accents, and with `latin` in Serbian's Latin alphabet."""
    if word.isascii():
        return word.lower()
    apart = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", word).casefold())
    plain = unicodedata.normalize("NFC", _IGNORED.sub("", apart)).translate(_PLAIN)
    if plain.isdecimal():
        return "".join(str(unicodedata.decimal(digit)) for digit in plain)
    return plain.translate(_SERBIAN_LATIN) if latin else plain


def fold_bare(word: str, latin: bool) -> str:
    """As `fold`, for those who type đ as d rather than dj."""
    return fold(word.translate(_BARE_D), latin)


def is_read_as_latin(text: str, language: str | None) -> bool:
    return language not in _ONLY_CYRILLIC or bool(_SERBIAN_LETTER.search(text))
