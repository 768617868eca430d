"""The words of a query that matter, each with the tokens that find it in a chunk and its weight."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from indexer.text.lexicon import common_frequency, frequency
from store.index.base import IndexView
from store.query.analyzer import compounds, has_stem, streams
from store.query.matching import Clause
from store.query.model import ALL_CHUNKS, Field, Term
from store.query.stemming import ASSUMED_LANGUAGE, stem_token, stemming_language
from store.search.best.near_spellings import corrections, misreadings

# One word in a thousand of a language's text: the, what, has.
SMALL_WORD_FREQUENCY = 1e-3
# Questions are full of everyday words that documents happen to lack (explain, papers), so a word
# also counts less the commoner it is in its language: fully at the first, not at all at the second.
RARE_FREQUENCY, WORTHLESS_FREQUENCY = 3e-6, 3e-3
# A near spelling counts as this much of an occurrence.
NEAR_SPELLING = 0.4
# Each adds to the engine's work, and the weightiest decide the order.
MOST_TERMS = 32
# Each is a search of the vocabulary. A query with more unknown words is about something else.
MOST_CORRECTED = 3
# Word lists are loaded for so many of the library's languages.
MOST_LANGUAGES = 8

# The small words that only questions have often, and so are rarer than that.
_ASKING_WORDS = {
    "en": "did does many much why where whom whose",
    "de": "wer wen wem wann warum wo welche welcher welches welchem welchen wofür womit wodurch",
    "fr": "quel quelle quels quelles quoi pourquoi comment combien",
    "es": "cuál cuáles cómo cuándo dónde quién quiénes cuánto cuántos cuántas",
    "nl": "welk welke wanneer waarom hoeveel",
    "ru": "какой какая какое какие каких каком каким какую сколько зачем почему",
    "tr": "hangi nedir nerede niçin kaç kim kimdir",
}
_UNLISTED_FREQUENCY = 1e-8
_RECENT_WORDS = 4096
_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(slots=True)
class QueryTerm:
    text: str
    clause: Clause  # that it is, or is a part of
    tokens: dict[str, float]  # each with what an occurrence counts
    rarity: float = 1.0
    weight: float = 0.0
    is_present: bool = False  # in the library
    # A code or a number, which has no near spelling and no meaning.
    is_code: bool = False
    # The year in `FY2022` helps to rank, but makes no hit.
    only_ranks: bool = False
    near: list[str] = field(default_factory=list)  # as words
    title_tokens: list[str] = field(default_factory=list)


class Terms:
    def __init__(self, words: Sequence[Clause], view: IndexView) -> None:
        self._view = view
        self._languages = list(dict.fromkeys([*view.languages(), ASSUMED_LANGUAGE]))
        self._stemmers = frozenset(map(stemming_language, self._languages))
        texts = [text for clause in words for text in _words_in(clause)]
        self.language = max(
            dict.fromkeys([ASSUMED_LANGUAGE, *self._languages[:MOST_LANGUAGES]]),
            key=lambda language: _likelihood(texts, language),
        )
        every = [term for clause in words for term in self._terms_of(clause)]
        self._close_up_neighbours(every)
        distinct = {tuple(term.tokens): term for term in every if term.rarity}
        self.all = sorted(distinct.values(), key=lambda term: -term.rarity)[: 2 * MOST_TERMS]
        self.mattering = {term.clause for term in every if term.rarity}
        self._by_token: dict[str, list[tuple[int, float]]] = {}
        self._near = {term.clause: distinct[tuple(term.tokens)] for term in every if term.rarity}

    def weigh(self, loosely: bool = True) -> None:
        """Asks the index how common each is. With `loosely`, also finds their near spellings."""
        words = [term for term in self.all if loosely and not term.is_code]
        variants = {x.text: misreadings(x.text.lower(), self.language) for x in words}
        counts = self._frequencies([word for each in variants.values() for word in each])
        unknown = [term for term in words if not any(counts[token] for token in term.tokens)]
        for term in words:
            term.near = [x for x in variants[term.text] if any(counts[y] for y in self._tokens(x))]
        for term in unknown[:MOST_CORRECTED]:
            term.near += corrections(term.text, self._languages[:MOST_LANGUAGES], self._view)
        if any(term.near for term in unknown):
            counts |= self._frequencies([word for term in unknown for word in term.near])
        (chunks,) = self._view.frequencies([ALL_CHUNKS])
        for term in self.all:
            near = {token: NEAR_SPELLING for word in term.near for token in self._tokens(word)}
            term.tokens = {x: worth for x, worth in (near | term.tokens).items() if counts[x]}
            found = min(chunks, sum(counts[token] for token in term.tokens))
            term.is_present = found > 0
            term.weight = term.rarity * math.log(1 + (chunks - found + 0.5) / (found + 0.5))
        self.all.sort(key=lambda term: (not term.is_present, -term.weight))
        del self.all[MOST_TERMS:]
        for at, term in enumerate(self.all):
            for token, worth in term.tokens.items():
                self._by_token.setdefault(token, []).append((at, worth))

    def counts(self, tokens: list[str]) -> dict[int, float]:
        """How often a text has each term that it has, by the term's index in `all`.

        One word can give several of a term's tokens, so those are not added up.
        """
        found: dict[int, float] = {}
        for token in self._by_token.keys() & tokens:
            count = tokens.count(token)
            for at, worth in self._by_token[token]:
                found[at] = max(found.get(at, 0.0), count * worth)
        return found

    def weight_of(self, indexes: Iterable[int]) -> float:
        return sum(self.all[at].weight for at in sorted(indexes))

    def near_spellings(self, clause: Clause) -> list[str]:
        return self._near[clause].near if clause in self._near else []

    def as_meant(self, clause: Clause) -> str:
        term = self._near.get(clause)
        is_misspelt = term and term.near and max(term.tokens.values(), default=1) < 1
        return term.near[0] if term and is_misspelt and term.text == clause.text else clause.text

    @property
    def has_meaning(self) -> bool:
        """An encoder gives any letters a vector, so at least half must be words."""
        words = [term for term in self.all if not term.is_code]
        known = sum(
            term.is_present
            or any(common_frequency(term.text, x) for x in self._languages[:MOST_LANGUAGES])
            or frequency(term.text, self.language) > 0
            for term in words
        )
        return 2 * known >= len(words) > 0

    def _terms_of(self, clause: Clause) -> Iterator[QueryTerm]:
        whole = next((x.whole.text for x in compounds(clause.text, True) if x.whole), "")
        others = dict.fromkeys(clause.equivalents, 1.0)
        if any(map(str.isdigit, whole)):
            yield QueryTerm(clause.text, clause, {whole: 1.0} | others, is_code=True)
            for year in (x for x in clause.tokens if x != whole and _YEAR.fullmatch(x)):
                yield QueryTerm(year, clause, {year: 1.0}, is_code=True, only_ranks=True)
            return
        words = _words_in(clause)
        if whole and words[1:]:  # `e-mail` also finds email
            others |= dict.fromkeys(self._tokens(whole), 1.0)
        for word in words:
            tokens = dict.fromkeys(self._tokens(word), 1.0) | others
            yield QueryTerm(word, clause, tokens, _rarity(word, self.language))

    def _close_up_neighbours(self, terms: list[QueryTerm]) -> None:
        """A file's name often has no spaces: `BestBuy_2019.pdf`."""
        for term in terms:
            term.title_tokens += term.tokens
        for left, right in pairwise(terms):
            if not (left.is_code or right.is_code):
                closed = self._tokens(left.text + right.text)
                left.title_tokens += closed
                right.title_tokens += closed

    def _tokens(self, word: str) -> tuple[str, ...]:
        return _tokens(word, self._stemmers)

    def _frequencies(self, words: Iterable[str]) -> dict[str, int]:
        """Of the terms' tokens and those words'. A word of the title counts as in every chunk."""
        own = list(dict.fromkeys(token for term in self.all for token in term.tokens))
        tokens = list(dict.fromkeys([*own, *(x for word in words for x in self._tokens(word))]))
        asked = [Term(Field.CHUNK_TEXT, x) for x in tokens] + [
            Term(Field.CHUNK_TITLE, x) for x in own
        ]
        counts: dict[str, int] = {}
        for term, count in zip(asked, self._view.frequencies(asked), strict=True):
            counts[term.token] = max(counts.get(term.token, 0), count)
        return counts


def distinctive_words(text: str, language: str | None, most: int) -> list[Clause]:
    """Those that a text has most often against its language, to find texts like it by."""
    language = language or ASSUMED_LANGUAGE
    words = Counter(word.lower() for word in _words_in(Clause(text, 0)) if word.isalpha())
    ranked = sorted(words, key=lambda x: -_rarity(x, language) * (1 + math.log(words[x])))
    return [Clause(word, 0) for word in ranked[:most]]


def tokens_in(text: str | None, language: str | None) -> list[str]:
    """All that `bag_of_words` has, and more that no term asks for, in a third of the time."""
    words, _, forms = streams(text or "", language)
    return f"{words} {forms}".split()


@lru_cache(_RECENT_WORDS)
def _tokens(word: str, stemmers: frozenset[str | None]) -> tuple[str, ...]:
    """As `bag_of_words` gives it with each of those."""
    readings = {word.lower()}
    if not (word.isascii() and word.isalnum()):
        found = (each for latin in (True, False) for each in compounds(word, latin))
        readings = {(each.whole or each.words[0]).text for each in found}
    tokens = {
        stem_token(each, stemmer) if stemmer and each.isalpha() and has_stem(each) else each
        for each in readings
        for stemmer in stemmers
    }
    return tuple(sorted(tokens))


def _words_in(clause: Clause) -> list[str]:
    found = compounds(clause.text, latin=True)
    return [clause.text[word.start : word.end] for each in found for word in each.words]


def _likelihood(words: Sequence[str], language: str) -> float:
    return sum(math.log(common_frequency(x, language) or _UNLISTED_FREQUENCY) for x in words)


def _rarity(word: str, language: str) -> float:
    share = common_frequency(word, language) or _UNLISTED_FREQUENCY
    is_asking = word.lower() in _ASKING_WORDS.get(language, "").split()
    if share >= SMALL_WORD_FREQUENCY or is_asking or (len(word) == 1 and word.isascii()):
        return 0.0
    span = math.log(WORTHLESS_FREQUENCY / RARE_FREQUENCY)
    return min(1.0, math.log(WORTHLESS_FREQUENCY / share) / span)
