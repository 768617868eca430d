"""Decides whether a hyphen at a line's end is the typesetter's or the word's own."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import filterfalse, pairwise

from indexer.text import lexicon
from indexer.text.language import is_function_word

# These write compounds solid, so a hyphen between small letters is nearly always a break.
_SOLID_COMPOUNDS = frozenset(["de", "nl", "sv", "da", "no", "fi", "hu", "tr"])
# After these the hyphen hangs: "pre- and post-war".
_CONJUNCTIONS = frozenset(["and", "or", "und", "oder", "bzw", "sowie"])
# Prefixes that English usually keeps a hyphen after, though some join.
_HYPHENATED_PREFIXES = frozenset(
    "anti non self semi well cross half quasi ex all post multi".split()
)
# Pronouns that Portuguese and French hang on a verb.
_CLITICS = {
    "pt": frozenset("se lo la los las lhe lhes me nos".split()),
    "fr": frozenset("il ils elle elles on ce ci là vous nous moi même mêmes".split()),
}
# Endings and beginnings that happen to be words too.
_AFFIXES = frozenset(
    "ing ed er ers es ly al able ness less ment ments tion ion ions ism ist ity ive ally ate ant "
    "ent age ance con com pro pre de re dis in un im en per sub inter intra micro macro bio hydro "
    "phyto poly mono hyper hypo trans over under super photo thermo electro neuro geo iso para "
    "mente ción ção".split()
)
# Shares of running text. The lists also hold words that somebody once wrote without their hyphen,
# so a solid form must be commoner than that to be believed.
_REAL_WORD = 4e-8
_COMMON_WORD = 3e-7
_PART_WORD = 8e-7
# A document with this many line-end hyphens, none of them plainly a break, was not hyphenated.
_FEWEST_BREAKS_TO_JUDGE = 3
# The words of a long book, all at once, would take ten times the memory of its text.
_CHUNK_LENGTH = 200_000

_LETTERS = re.compile(r"[^\W\d_]+")
_COMPOUND = re.compile(r"(?<![^\W\d_])[^\W\d_]+(?:-[^\W\d_]+)+")
_BREAK = re.compile(r"(?<![^\W\d_])([^\W\d_]+)-\n([^\W\d_]+)")


class Dehyphenator:
    def __init__(self, lines: Iterable[str], language: str | None) -> None:
        self._text = "\n".join(lines).lower()
        self._language = language

    def occurrences(self, word: str) -> int:
        return self._words[word]

    def hangs(self, after: str) -> bool:
        return after.rstrip(".,") in _CONJUNCTIONS

    def is_kept(self, before: str, after: str) -> bool:
        """`before` ends the line, without its hyphen, and `after` starts the next."""
        heads, tail = _LETTERS.findall(before), _LETTERS.match(after)
        if not heads or not tail or not before[-1].isalpha():
            return True
        head = heads[-1]
        left, right = head.lower(), tail[0].lower()
        solid, hyphenated = self._words[left + right], self._pairs[left, right]
        if solid != hyphenated:
            return hyphenated > solid
        if tail[0][0].isupper() != (head.isupper() and len(head) > 1) or len(head) == 1:
            return self._frequency(left + right) < _COMMON_WORD or tail[0].istitle()
        in_compound = before[: -len(head)].endswith("-") or after[tail.end() :].startswith("-")
        return self._is_compound(left, right, in_compound)

    def _is_compound(self, left: str, right: str, in_compound: bool) -> bool:
        if self._language in _SOLID_COMPOUNDS:
            return False
        solid = self._frequency(left + right)
        if in_compound and is_function_word(left, self._language) and solid < 10 * _COMMON_WORD:
            return True
        if solid >= _COMMON_WORD:
            return False
        if right in _CLITICS.get(self._language or "", ()):
            return solid < _REAL_WORD
        parts = self._is_word(left) and self._is_word(right)
        if not self._is_hyphenated_by_machine:
            return parts or solid == 0
        if left in _HYPHENATED_PREFIXES and self._language == "en" and self._is_word(right):
            return solid < _REAL_WORD or left[-1] == right[0] or self._prefixes[left] > 1
        if solid >= _REAL_WORD or left in _AFFIXES or right in _AFFIXES:
            return False
        return parts and (in_compound or min(len(left), len(right)) >= 3) and self._language == "en"

    def _is_word(self, part: str) -> bool:
        return self._words[part] > 0 or self._frequency(part) >= _PART_WORD

    def _frequency(self, word: str) -> float:
        return lexicon.frequency(word, self._language or "en")

    @cached_property
    def _words(self) -> Counter[str]:
        words: Counter[str] = Counter()
        for stretch in _chunks(self._text):
            # Most are letters alone, and splitting is several times as quick as a pattern.
            tokens = stretch.replace("-\n", "-\0").split()
            words.update(filter(str.isalpha, tokens))
            others = " ".join(filterfalse(str.isalpha, tokens)).replace("\0", "\n")
            words.update(_LETTERS.findall(_BREAK.sub(" ", others)))
        return words

    @cached_property
    def _pairs(self) -> Counter[tuple[str, str]]:
        tokens = (t for each in _chunks(self._text) for t in each.split() if "-" in t)
        compounds = (each.split("-") for token in tokens for each in _COMPOUND.findall(token))
        return Counter(pair for parts in compounds for pair in pairwise(parts))

    @cached_property
    def _prefixes(self) -> Counter[str]:
        return Counter(left for left, _ in self._pairs)

    @cached_property
    def _is_hyphenated_by_machine(self) -> bool:
        breaks = _BREAK.findall(self._text)
        plain = sum(
            self._words[left + right] > self._pairs[left, right]
            or self._frequency(left + right) >= _COMMON_WORD
            for left, right in breaks
        )
        return len(breaks) < _FEWEST_BREAKS_TO_JUDGE or plain > 0.2 * len(breaks)


def _chunks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find(" ", start + _CHUNK_LENGTH) + 1 or len(text)
        yield text[start:end]
        start = end
