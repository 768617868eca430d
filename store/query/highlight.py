"""Finds what a query matched in a text, by running its leaves on the analyzer's tokens."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from indexer.model.document import Passage, Place, WordPlace
from indexer.model.geometry import FRACTION_DIGITS
from indexer.model.word_places import WordPlaces
from store.query.analyzer import Token, analyse, is_unspaced
from store.query.model import OWN, Fuzzy, Leaf, Phrase, Prefix, Term

Span = tuple[int, int]


class Highlighter:
    def __init__(self, leaves: Iterable[Leaf]) -> None:
        self._terms: dict[str, set[str]] = {field: set() for field in OWN}
        self._others: list[Phrase | Prefix | Fuzzy] = []
        for leaf in dict.fromkeys(leaves):
            if isinstance(leaf, Term):
                self._terms[leaf.field].add(leaf.token)
            else:
                self._others.append(leaf)
        self._wanted = None if self._others else set().union(*self._terms.values())

    def spans(self, text: str, language: str | None) -> list[Span]:
        """In order and without overlaps, counted in code points."""
        if not text or not (self._others or self._wanted):
            return []
        analysis = analyse(text, language, self._wanted)
        readings: dict[str, Sequence[Token]] = dict(zip(OWN, analysis, strict=True))
        found = [
            (token.start, token.end)
            for field, terms in self._terms.items()
            for token in readings[field]
            if token.text in terms
        ]
        for leaf in self._others:
            found += _matches(leaf, readings[leaf.field])
        return _merged(found)


def edit_distance(one: str, other: str) -> int:
    from rapidfuzz.distance import OSA  # slow to import, and most searches never need it

    return OSA.distance(one, other)


def places(passage: Passage, spans: Sequence[Span]) -> list[Place]:
    """Where the highlighted words are printed, one box for each."""
    words = WordPlaces(WordPlaces.of(passage.words).packed if spans else b"")  # decoded once
    return [
        _narrowed(word, start, end) if is_unspaced(passage.text[start:end]) else Place(*word[2:])
        for start, end in spans
        for word in words.within(start, end)
    ]


def _narrowed(word: WordPlace, start: int, end: int) -> Place:
    """Without spaces a whole line is one word, and its signs are all equally wide."""
    box = word.box
    if box.width <= box.height:
        return Place(word.page, box)
    step = box.width / (word.end - word.start)
    left = round(box.left + step * max(0, start - word.start), FRACTION_DIGITS)
    right = round(box.right - step * max(0, word.end - end), FRACTION_DIGITS)
    return Place(word.page, box._replace(left=left, right=right))


def _matches(leaf: Phrase | Prefix | Fuzzy, tokens: Sequence[Token]) -> Iterator[Span]:
    if isinstance(leaf, Phrase):
        texts, length = tuple(token.text for token in tokens), len(leaf.tokens)
        for index, text in enumerate(texts):
            if text == leaf.tokens[0] and texts[index : index + length] == leaf.tokens:
                yield tokens[index].start, tokens[index + length - 1].end
    elif isinstance(leaf, Prefix):
        yield from ((start, end) for text, start, end in tokens if text.startswith(leaf.start))
    else:
        for text, start, end in tokens:
            if edit_distance(text, leaf.token) <= leaf.edits:
                yield start, end


def _merged(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
