"""Where a word may be broken."""

from __future__ import annotations

import re

SOFT_HYPHEN = "\u00ad"
_VOWELS = "aeiouyäöüéèêàîıаеиоуыэюя"
_CONSONANTS = "bcdfgklmnprstvzçğşбвгджзклмнпрстфхцчш"
# Before a consonant that opens a syllable, with three letters on either side. It is near enough
# to each language's rules: a reader has to undo the break wherever it falls.
_BREAK = re.compile(rf"(?<=[^\W\d]{{3}})(?=[{_CONSONANTS}][{_VOWELS}][^\W\d])")


def with_soft_hyphens(text: str) -> str:
    return _BREAK.sub(SOFT_HYPHEN, text)
