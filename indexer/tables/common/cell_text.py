"""What a cell's text says about its part in a table."""

from __future__ import annotations

import re
from functools import lru_cache

from indexer.text.numbers import is_number

CURRENCY_SIGNS = frozenset("$€£¥₺₽")

_PLACEHOLDER = re.compile(r"[-–—−.…†‡#*×✓✗_$€£ ]+|n[./]?[ads]\.?|nil|ref\.?", re.IGNORECASE)
_YEAR = re.compile(r"(?:FY ?)?(?:1[89]|20)\d\d(?:[-–/]\d{2,4})?[*†a-z]{0,2}")
_FILLER = re.compile(r"[.·…_]{4,}|…{2,}|[-–—=_]{5,}")
_LIST_MARK = re.compile(
    r"[^\w\s]|o|[(\[]?(?:\d{1,3}(?:\.\d{1,2})*|[a-zA-Z]|[ivxIVX]{1,4})[.):\]]|\[\w{1,12}\]"
)
_CONTINUED = re.compile(
    r"\bcont(?:inu\w+|['’]?d|\.)|\bconcluded|fortsetzung|\bsuite\b|devam|nastavak|наставак"
    r"|продолжение|окончание|pokračování|vervolg",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"(?i:(?:data )?sources?|(?:foot)?notes?|nb|n\.b|key|legenda?|abbreviations?|quellen?"
    r"|anmerkung(?:en)?|notas?|fuentes?|fontes?|kaynak|not|izvor|napomena|извор|источник"
    r"|примечани[ея]|zdroj|bron)"
    r" ?[:.—–]|[*†‡§¶]+ ?[^\W\d]|\*+ ?\w.* "
)
# Words that no label ends in, in the languages whose tables we have seen most.
_CONNECTIVE = re.compile(
    r" (?:&|and|or|of|to|for|from|in|on|at|by|with|the|per|before|after|than|as"
    r"|und|oder|der|des|von|für|et|ou|de|du|la|le|les|del|da|ve|и)$",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)  # each stage asks again
def is_value(text: str) -> bool:
    """A number, or a mark that stands in for one."""
    return is_number(text) or bool(_PLACEHOLDER.fullmatch(text))


@lru_cache(maxsize=4096)
def is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text))


def is_filler(text: str) -> bool:
    """A dot leader or a typed rule."""
    return bool(_FILLER.fullmatch(text))


def is_list_mark(text: str) -> bool:
    return bool(_LIST_MARK.fullmatch(text))


def says_continued(text: str) -> bool:
    return bool(_CONTINUED.search(text))


def is_unfinished(text: str) -> bool:
    """Whether `text` stops where no label or sentence could."""
    if text.count("(") > text.count(")"):
        return True
    if len(text) > 2 and text[-1] in ",;/-–" and text[-2] not in " -":
        return True
    return bool(_CONNECTIVE.search(text))


def starts_lowercase(text: str) -> bool:
    """With a word in lower case, which "pH" and "mRNA" are not."""
    first = text.lstrip("([").split(" ", 1)[0]
    return first[:1].islower() and first.islower()


def text_continues(start: str, rest: str) -> bool:
    return is_unfinished(start) or starts_lowercase(rest)


def is_note(text: str) -> bool:
    """Whether `text` opens a note on a table: a source, a key, or a marked footnote."""
    return bool(_NOTE.match(text))
