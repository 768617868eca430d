"""What the spellings of one issuer's name have in common."""

from __future__ import annotations

import re
from functools import lru_cache

from indexer.facts.labels import Label, labelled
from indexer.text.folding import fold

_DOMAIN_ENDING = re.compile(r"(?<=\w{3})\.(?:com|net|org|co\.\w\w|[a-z]{2})$", re.IGNORECASE)
_SMALL_WORDS = frozenset({"the", "and", "und", "et", "co"})


@lru_cache(1024)
def issuer_key(name: str) -> str:
    """The same for `Coolblue B.V.`, `COOLBLUE BV` and `coolblue.nl`. Stored indexes hold it."""
    rest = _DOMAIN_ENDING.sub("", name)
    for found in labelled(rest).found[::-1]:
        is_at_an_end = not re.search(r"\w", rest[found.end :]) or not rest[0].isascii()
        if Label.LEGAL_FORM in found.labels and is_at_an_end:
            rest = rest[: found.start] + rest[found.end :]
    words = (fold(word, latin=True) for word in re.findall(r"[^\W_]+", re.sub("['’.]", "", rest)))
    return " ".join(word for word in words if word not in _SMALL_WORDS)
