"""Punctuation in a line of Arabic or Hebrew, which a PDF stores as it looks, not as it is read."""

from __future__ import annotations

import re

from indexer.text.characters import RIGHT_TO_LEFT

_OPENING = str.maketrans(")]}", "([{")
_CLOSING = str.maketrans("([{", ")]}")
_PARTS = re.compile(r"([^\w]*)(.*?)([^\w%]*)", re.DOTALL)


def in_logical_order(text: str, *, follows_space: bool) -> str:
    """Puts a word's punctuation at the end where it is read, with brackets facing inwards."""
    parts = _PARTS.fullmatch(text)
    assert parts
    before, word, after = parts.groups()
    if not word:
        signs = sorted(text, key=lambda sign: sign not in "()[]{}")  # ")." rather than ".)"
        return "".join(signs).translate(_OPENING if follows_space else _CLOSING)
    if not RIGHT_TO_LEFT.search(word):  # a number or a Latin word runs the other way
        before, after = after[::-1], before[::-1]
    return before.translate(_OPENING) + word + after.translate(_CLOSING)
