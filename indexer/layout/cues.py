"""What the first and last characters of a line say about its place in a paragraph."""

from __future__ import annotations

import re

from indexer.model.layout import Line
from indexer.text.bullets import LINE_BULLETS

_FINISHED = re.compile(
    r"[.!?:。！？؟…][)\]”’\"'»“]*(?: ?\[[\d,\s–-]+\]|\d{1,3}(?:[,–-]\d{1,3})+)?$"
)
_TYPED_BULLET = re.compile("[*+–—-] ")
_NUMBERED = re.compile(r"(?:\(?(?:\d{1,3}|[a-zа-я]|[ivx]{1,4})\)|(?:\d{1,3}|[a-z])\.|\[\d{1,3}\]) ")
_HYPHENATED = re.compile(r"\w[-¬]$")
_UNSPACED = re.compile("[\u3040-\u9fff]")
_FIRST_LETTER = re.compile(r"[(\[“‘\"'„«]*(.?)")


def is_finished(line: Line) -> bool:
    """Whether it ends as a sentence does, a citation mark aside."""
    if line.words[-1].superscript:
        return bool(_FINISHED.search(" ".join(w.text for w in line.words if not w.superscript)))
    return bool(_FINISHED.search(line.text[-24:]))


def is_hyphenated(line: Line) -> bool:
    return bool(_HYPHENATED.search(line.text[-2:]))


def starts_lower(line: Line) -> bool:
    match = _FIRST_LETTER.match(line.text)
    return bool(match and match[1].islower()) and not line.words[0].superscript


def has_bullet(line: Line) -> bool:
    return line.text[:1] in LINE_BULLETS or bool(_TYPED_BULLET.match(line.text))


def has_item_number(line: Line) -> bool:
    return bool(_NUMBERED.match(line.text))


def is_wordy(line: Line, fewest: int) -> bool:
    """Whether it has as many real words as a line of prose, rather than numbers or symbols."""
    needed = max(fewest, 0.5 * len(line.words))
    found = 0
    for word in line.words:
        found += len(word.text) > 1 and word.text[:2].isalpha()
        if found >= needed:
            return True
    return not line.text.isascii() and len(_UNSPACED.findall(line.text[:40])) // 2 >= needed
