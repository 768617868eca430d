"""Splits a closed compound, such as Haftpflichtversicherung, into its words.

The method is Koehn and Knight's (2003): of the ways to cut it into known words, take the one whose
words are commonest by their geometric mean, if they are commoner than the whole.
"""

from __future__ import annotations

from typing import NamedTuple

from indexer.text.language import is_function_word
from indexer.text.lexicon import common_frequency

SHORTEST_PART, SHORTEST_COMPOUND, LONGEST_COMPOUND = 3, 7, 60
# Any three letters are some abbreviation or name, so a part that short must be an everyday word.
EVERYDAY_FREQUENCY = 2e-5


class _Compounding(NamedTuple):
    links: tuple[str, ...]  # what may stand between two words
    affixes: frozenset[str]  # spelt like words, but not such here


def _rules(links: str, affixes: str) -> _Compounding:
    return _Compounding(("", *links.split()), frozenset(affixes.split()))


_NORDIC = "för for under över over efter etter fram frem till til sam mot mod med het hed heten "
_NORDIC += "heden skap skab lig ligt ning ningen else ende ande erne ene ens are ere"
COMPOUNDING = {
    "de": _rules(
        "s es n en e er",
        "ver ent zer unter über gegen wider durch hinter zwischen vor nach her hin dar fort weg "
        "ab zurück heraus herunter heit keit schaft schaften haft lich isch ung bar sam los "
        "innen ende enden ender endes ern ten ter tes gen ger chen lein ions tion nen ins",
    ),
    "nl": _rules(
        "s en e",
        "ver ont her onder over tegen achter tussen heid heden schap lijk baar loos ing ingen "
        "ende ten ter den der gen",
    ),
    "sv": _rules("s e o u", _NORDIC),
    "da": _rules("s e", _NORDIC),
    "no": _rules("s e", _NORDIC),
    "fi": _rules("", "sta stä lla llä ssa ssä lle kin nen"),
    "hu": _rules("", "meg fel vissza össze ban ben nak nek val vel ság ség"),
}


def parts(word: str, language: str) -> list[str]:
    """Its two parts, each followed by its own; none for a word that is no compound."""
    word = word.lower()
    if not SHORTEST_COMPOUND <= len(word) <= LONGEST_COMPOUND or language not in COMPOUNDING:
        return []
    rules = COMPOUNDING[language]
    best, chosen = common_frequency(word, language), []
    for cut in range(SHORTEST_PART, len(word) - SHORTEST_PART + 1):
        front, head = word[:cut], word[cut:]
        if not (of_head := _frequency(head, language)):
            continue
        forms = (front.removesuffix(link) for link in rules.links if front.endswith(link))
        for first in forms:
            mean = (_frequency(first, language) * of_head) ** 0.5
            if mean > best:
                best, chosen = mean, [first, head]
    if chosen:
        return [each for part in chosen for each in (part, *parts(part, language))]
    return [] if best else _of_three_or_more(word, language)


def _of_three_or_more(word: str, language: str) -> list[str]:
    """Where the front is too rare to be listed, it must be a compound in turn."""
    heads = (word[cut:] for cut in range(SHORTEST_COMPOUND, len(word) - SHORTEST_PART))
    for head in (each for each in heads if _frequency(each, language)):
        front = word.removesuffix(head)
        for link in (each for each in COMPOUNDING[language].links if front.endswith(each)):
            if found := parts(first := front.removesuffix(link), language):
                return [first, *found, head, *parts(head, language)]
        break  # only the longest head, which keeps the search from growing with each word
    return []


def _frequency(part: str, language: str) -> float:
    frequency = common_frequency(part, language)
    if not frequency or len(part) < SHORTEST_PART or part in COMPOUNDING[language].affixes:
        return 0.0
    too_rare = len(part) == SHORTEST_PART and frequency < EVERYDAY_FREQUENCY
    return 0.0 if too_rare or is_function_word(part, language) else frequency
