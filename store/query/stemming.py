"""Word forms. Stems are taken from folded words, so typing without accents changes nothing."""

from __future__ import annotations

import re
from functools import cache

import Stemmer

from indexer.text.folding import fold
from indexer.text.language_names import LANGUAGES

# Short notes give too little text to tell their language.
ASSUMED_LANGUAGE = "en"
# Shorter stems are shared by unrelated words.
SHORTEST_STEM = 2
# These cut `faturaları` to `fatura` but `fatura` to `fatur`, so they run again on a long stem.
_ONE_ENDING_AT_A_TIME = frozenset({"tr", "sr"})
SHORTEST_REPEATED_STEM = 4

_SAME_STEMMER = {"hr": "sr", "bs": "sr", "sh": "sr", "nb": "no", "nn": "no", "sk": "cs"}
_ALGORITHMS = frozenset(Stemmer.algorithms())

# Snowball knows endings by their accents. Each entry is one guess at putting them back.
_RESPELLINGS: dict[str, tuple[dict[str, str], ...]] = {
    "tr": ({"i": "ı", "(?<=m[ıu])s": "ş"}, {"u": "ü", "o": "ö", "(?<=m[iü])s": "ş"}),
    "fr": ({"e(?=es?$)": "é", "(?<=it)e(?=s?$)": "é", "e(?=res?$|rent$|rement$)": "è"},),
    "es": ({"i(?=as?$|an$|amos$)": "í"}, {"o(?=n$)": "ó"}),
    "pt": ({"cao$": "ção", "coes$": "ções", "a(?=vel$)": "á", "e(?=ncias?$)": "ê"},),
    "cs": (
        {"a(?=ch$|m$)": "á", "i(?=ch$|m$|mi$|ho$)": "í", "y(?=ch$|m$|mi$)": "ý", "u(?=m$)": "ů"},
        {"e(?=ho$|mu$|m$)": "é", "(?<=ov)e$": "é"},
    ),
    "pl": ({"o(?=w$)": "ó"},),
    "hu": ({"a(?=[kt]$|ban$|nak$|val$)": "á", "e(?=[kt]$|ben$|nek$|vel$)": "é", "o(?=l$)": "ó"},),
}


@cache
def stemming_language(language: str | None) -> str | None:
    """The language whose stemmer serves this one, if any does."""
    code = _SAME_STEMMER.get(language or "", language or ASSUMED_LANGUAGE)
    known = LANGUAGES.get(code)
    return code if known and known.name.lower() in _ALGORITHMS else None


def stem_token(folded: str, language: str) -> str:
    """The tag keeps languages apart, and is more edits from any word than `fuzzy~` allows."""
    stem = _stem(folded, language)
    while language in _ONE_ENDING_AT_A_TIME:
        shorter = _stem(stem, language)
        if not SHORTEST_REPEATED_STEM <= len(shorter) < len(stem):
            break
        stem = shorter
    return f"[{language}]:{stem}"


def _stem(folded: str, language: str) -> str:
    if language not in _RESPELLINGS:
        stem = _stemmer(language).stemWord(folded)
        return fold(stem if len(stem) >= SHORTEST_STEM else folded)
    stems = map(_stemmer(language).stemWord, _spellings(folded, language))
    return fold(
        min((each for each in stems if len(each) >= SHORTEST_STEM), key=len, default=folded)
    )


def _spellings(folded: str, language: str) -> list[str]:
    spellings = [folded]
    for guess in _RESPELLINGS[language]:
        spelling = folded
        for pattern, accented in guess.items():
            spelling = re.sub(pattern, accented, spelling)
        spellings.append(spelling)
    return spellings


@cache
def _stemmer(language: str) -> Stemmer.Stemmer:
    return Stemmer.Stemmer(LANGUAGES[language].name.lower(), 0)
