"""Repairs the characters of a word: ligatures, look-alike letters, invisible marks."""

from __future__ import annotations

import re
import unicodedata

from indexer.text.bullets import PRIVATE_USE_BULLETS

UNKNOWN = "\ufffd"  # a glyph whose letter the file does not give

MAYBE_F = "\U000f0066"  # before an i or l that is as wide as its ligature

RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# Chinese and Japanese, which are written without spaces.
UNSPACED = re.compile("[\u3000-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff9f]")

COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[mK]")  # in output saved from a terminal

WORD_OR_LEADER = re.compile(r"\.{4,}|…{2,}|(?:(?!\.{4}|……)\S)+")

SPACING_ACCENTS = {
    "´": "\u0301",
    "`": "\u0300",
    "ˆ": "\u0302",
    "˜": "\u0303",
    "¯": "\u0304",
    "˘": "\u0306",
    "˙": "\u0307",
    "¨": "\u0308",
    "˚": "\u030a",
    "˝": "\u030b",
    "ˇ": "\u030c",
    "¸": "\u0327",
    "˛": "\u0328",
}

_PRESENTATION_FORMS = re.compile("[\ufb00-\ufdff\ufe70-\ufefc\u0132\u0133\u2f00-\u2fdf]")
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff"
    "\ud800-\udfff]"
)
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_LATIN = re.compile("[A-Za-z\u00c0-\u024f]")
_LETTERS = re.compile(r"[^\W\d_]+")
_LATIN_TWINS, _CYRILLIC_TWINS = "aceopxyjkABCEHJKMOPTX", "асеорхујкАВСЕНЈКМОРТХ"
_TO_CYRILLIC = str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS)
_TO_LATIN = str.maketrans(_CYRILLIC_TWINS, _LATIN_TWINS)
# Word's Symbol and Wingdings bullets, and hyphens that search should see as the plain one.
_PLAIN = str.maketrans(dict.fromkeys(PRIVATE_USE_BULLETS, "•") | dict.fromkeys("‐‑", "-"))


def clean(text: str) -> str:
    """NFC, without ligatures or invisible characters. A soft hyphen at the end was printed."""
    if text.endswith("\u00ad"):
        text = text[:-1] + "-"
    text = _INVISIBLE.sub("", text).translate(_PLAIN)
    text = _PRESENTATION_FORMS.sub(_spelled_out, text)
    if _CYRILLIC.search(text) and _LATIN.search(text):
        text = _LETTERS.sub(_in_one_script, text)
    return unicodedata.normalize("NFC", text)


def _spelled_out(match: re.Match[str]) -> str:
    return unicodedata.normalize("NFKC", match[0]).replace(" ", "")


def _in_one_script(match: re.Match[str]) -> str:
    """Typists and OCR alike put a Latin `a` or `j` into a Cyrillic word, and the reverse."""
    word = match[0]
    cyrillic, latin = word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN)
    could_be_cyrillic, could_be_latin = not _LATIN.search(cyrillic), not _CYRILLIC.search(latin)
    if could_be_cyrillic and could_be_latin:
        return cyrillic if 2 * len(_CYRILLIC.findall(word)) >= len(word) else latin
    return cyrillic if could_be_cyrillic else latin if could_be_latin else word


def fix_homoglyph_words(words: list[str]) -> list[str]:
    """In a Cyrillic line, OCR's Latin "Ha" and "je" are "на" and "је"."""
    line = "".join(words)
    if len(_CYRILLIC.findall(line)) <= 2 * len(_LATIN.findall(line)):
        return words
    repaired = []
    for index, word in enumerate(words):
        inside = index > 0 and words[index - 1][-1:].isalpha()
        twin = word.translate(_TO_CYRILLIC)
        if _LATIN.search(twin) or twin == word or len(word) > 4 or re.search(r"\d", word):
            twin = word
        elif inside and len(word) <= 2 and word[0] in "HB":
            twin = twin.lower()  # small н and в look like these capitals
        repaired.append(twin)
    return repaired
