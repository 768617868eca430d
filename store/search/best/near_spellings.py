"""What else a typed word may be printed as: OCR's usual misreadings, and its right spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from indexer.text.lexicon import is_common
from store.index.base import IndexView
from store.query.highlight import edit_distance
from store.query.matching import Clause, edits_allowed
from store.search.spelling import close_words

# A shorter word is one edit from too many others.
SHORTEST_WORD = 4
MOST_MISREADINGS = 24
MOST_CORRECTIONS = 3

_CONFUSED = (
    "m:rn rn:m m:in d:cl cl:d w:vv h:li h:b l:1 l:i i:l i:1 o:0 e:c c:e n:u u:n n:ri t:f f:t"
)
_CONFUSIONS = [tuple(pair.split(":")) for pair in _CONFUSED.split()]


def misreadings(word: str, language: str) -> list[str]:
    """With one confusion each. A word in its own right, as modem is beside modern, is none."""
    if len(word) < SHORTEST_WORD:
        return []
    unknown = (each for each in _confused(word) if not is_common(each, language))
    return list(islice(unknown, MOST_MISREADINGS))


def corrections(word: str, languages: Sequence[str], view: IndexView) -> list[str]:
    """The library's nearest words, for one that neither it nor a dictionary has."""
    if len(word) < SHORTEST_WORD or any(is_common(word, each) for each in languages):
        return []
    typed = Clause(word.lower(), 0)
    found = close_words(typed, view)[:MOST_CORRECTIONS]
    distances = [edit_distance("".join(Clause(x, 0).tokens), "".join(typed.tokens)) for x in found]
    nearest = min(edits_allowed(word), *distances) if found else 0
    return [each for each, distance in zip(found, distances, strict=True) if distance <= nearest]


def _confused(word: str) -> Iterator[str]:
    for printed, read in _CONFUSIONS:
        for match in re.finditer(printed, word):
            yield word[: match.start()] + read + word[match.end() :]
