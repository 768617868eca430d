"""The printed words that a signature tends to stand beside."""

from __future__ import annotations

import re

from indexer.model.layout import Line
from indexer.text.closings import CLOSING
from indexer.text.folding import strip_accents

_PROMPT = re.compile(
    r"signature|\bsigned\b|^sign\b|^by\b|approved|accepted|agreed|witness|authori[sz]ed|"
    r"unterschrift|^gez\b|^i\. ?[av]\.|\bfirma|assinatura|handtekening|podpis|potpis|[iı]mza|"
    r"подпис|потпис"
)
_OFFICE = re.compile(
    r"president|dire[ck]t|manager|secretar|chair|counsel|profess|officer|assistant|treasurer|"
    r"attorney|ph\. ?d|\bm\. ?d\b|^dr\b|^prof\b|leiter|fuhrer|gerant|mudur|baskan|reditel|директор"
)
# A closing or an office stands on a short line of its own.
_MOST_WORDS = 7
_NAME_WORDS = range(2, 6)

KINDS = ("closing", "prompt", "office", "name")


def cues_in(line: Line) -> tuple[bool, ...]:
    """Whether the line is each of KINDS."""
    if len(line.words) > _MOST_WORDS:
        return (False,) * len(KINDS)
    text = strip_accents(line.text.casefold())
    worded = (bool(pattern.search(text)) for pattern in (CLOSING, _PROMPT, _OFFICE))
    return (*worded, _is_name(line))


def asks_for_signature(line: Line) -> bool:
    return any(cues_in(line)[:2])


def _is_name(line: Line) -> bool:
    words = [word.text.lstrip("(") for word in line.words if any(map(str.isalpha, word.text))]
    return len(words) in _NAME_WORDS and all(word[0].isupper() for word in words)
