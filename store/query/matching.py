"""What one typed word or phrase matches, as a query on the analyzer's three readings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from store.query.analyzer import Compound, compounds, has_stem, is_decimal
from store.query.model import (
    Fuzzy,
    Prefix,
    Query,
    Scope,
    Term,
    Weighted,
    any_of,
    sequence,
)
from store.query.parser import Text
from store.query.stemming import stem_token

# An exact form matches its stem too, so it scores 1.3 against another form's 0.3.
STEM_WEIGHT = 0.3
# One edit would let a shorter word match anything; two cover OCR's `rn` for `m`.
LETTERS_FOR_EDITS = (3, 6)

_RECENT_WORDS = 256  # planning one query asks for each of its words a dozen times

_ENDING = re.compile(r"(?:(?P<star>\*+)|~(?P<edits>[0-9])?)[.,;:!?]*$")


class Mode(Enum):
    WORD = auto()
    PHRASE = auto()
    PREFIX = auto()
    FUZZY = auto()


@dataclass(frozen=True, slots=True)
class Clause:
    """One thing that must be found."""

    text: str
    start: int  # in the query
    mode: Mode = Mode.WORD
    edits: int | None = None
    # Tokens of the date or the grouped number that it is a part of.
    equivalents: tuple[str, ...] = ()

    @property
    def tokens(self) -> tuple[str, ...]:
        return self.tokens_read(latin=True)

    def tokens_read(self, latin: bool) -> tuple[str, ...]:
        return tuple(word.text for each in _parts(self.text, latin) for word in each.words)

    def query(self, scope: Scope, stemmers: Sequence[str]) -> Query:
        """Cyrillic is sought both as it is and in Latin letters, as documents hold either."""
        readings = dict.fromkeys(_parts(self.text, latin) for latin in (True, False))
        own = (option for each in readings for option in self._options(each, scope, stemmers))
        others = [Term(scope.forms, token) for token in self.equivalents]
        # Digits that are printed in one piece are a word, and no other form of one.
        others += [Term(scope.words, token) for token in self.equivalents if token.isdecimal()]
        return any_of([*own, *others])

    def _options(
        self, parts: tuple[Compound, ...], scope: Scope, stemmers: Sequence[str]
    ) -> Iterator[Query]:
        yield from _exact(parts, scope)
        if self.mode is Mode.PHRASE:
            return
        word = parts[0]
        if stemmers and len(word.joined) == 1 and has_stem(word.joined[0].text):
            stems = (Term(scope.forms, stem_token(word.joined[0].text, each)) for each in stemmers)
            yield Weighted(any_of(stems), STEM_WEIGHT)
        if word.whole is None:
            return
        whole = word.whole.text
        for field in (scope.words, scope.forms):
            if self.mode is Mode.PREFIX:
                # The start of a long code is too short to be closed up as the code was.
                yield from (Prefix(field, start) for start in (whole, whole.replace("-", "")))
            elif self.mode is Mode.FUZZY:
                allowed = edits_allowed(whole) if self.edits is None else self.edits
                yield from (Fuzzy(field, whole, edits) for edits in range(1, allowed + 1))


@lru_cache(_RECENT_WORDS)
def _parts(text: str, latin: bool) -> tuple[Compound, ...]:
    return tuple(compounds(text, latin))


def edits_allowed(word: str) -> int:
    return sum(len(word) >= letters for letters in LETTERS_FOR_EDITS)


def clauses(typed: Text, equivalents: Sequence[tuple[str, int, int]] = ()) -> list[Clause]:
    """None for mere punctuation, and several for words that only a comma parts."""
    if typed.quoted:
        phrase = Clause(typed.text, typed.start, Mode.PHRASE)
        return [phrase] if phrase.tokens else []
    ending = _ENDING.search(typed.text)
    text = typed.text[: ending.start()] if ending else typed.text
    spans = [(each.words[0].start, each.words[-1].end) for each in _parts(text, True)]
    found = [Clause(text[start:end], typed.start + start) for start, end in spans]
    found = [_with_equivalents(clause, equivalents) for clause in found if clause.text != "&"]
    if ending and found:
        mode = Mode.PREFIX if ending["star"] else Mode.FUZZY
        edits = min(int(ending["edits"]), len(LETTERS_FOR_EDITS)) if ending["edits"] else None
        found[-1] = Clause(found[-1].text, found[-1].start, mode, edits)
    return found


def _with_equivalents(clause: Clause, equivalents: Sequence[tuple[str, int, int]]) -> Clause:
    first, last = clause.start, clause.start + len(clause.text)
    tokens = tuple(token for token, start, end in equivalents if start <= first and last <= end)
    return replace(clause, equivalents=tokens) if tokens else clause


def _exact(parts: tuple[Compound, ...], scope: Scope) -> Iterator[Query]:
    words = tuple(word.text for part in parts for word in part.words)
    joined = tuple(word.text for part in parts for word in part.joined)
    if len(joined) > 1:
        yield sequence(scope.words, words)
        yield sequence(scope.words, joined)
        yield sequence(scope.joined, joined)
    elif not is_decimal(joined[0]):  # `1.5` is not a 1 beside a 5
        yield sequence(scope.words, words)
        yield Term(scope.words, joined[0])
    if len(parts) == 1 and parts[0].whole:
        yield Term(scope.forms, parts[0].whole.text)
