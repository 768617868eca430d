"""Respells a query with the collection's own words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice, product

from store.index.base import IndexView
from store.query.analyzer import compounds
from store.query.highlight import edit_distance
from store.query.matching import Clause, Mode, edits_allowed
from store.query.model import CONTEXT, OWN, AllOf, AnyOf, Field, Fuzzy, Kind, Query, Sort, Term
from store.query.plan import Plan

# The words are gathered from this many of the passages that hold something close.
SAMPLED_PASSAGES = 40
# Each try is a search, and a query with more wrong words than this is about something else.
MOST_TRIES = 6
MOST_WRONG_WORDS = 4
# A suggestion is only an offer, so it may reach further than `fuzzy~`.
LETTERS_FOR_TWO_EDITS = 5
# Of two words typed without their space, in letters. Each place to split is a search.
SHORTEST_PART, LONGEST_SPLIT = 2, 30


def spelling_suggestions(plan: Plan, view: IndexView) -> Iterator[str]:
    """The query with each word that is found nowhere replaced, likeliest first."""
    wrong = list(
        islice(
            (word for word in _words(plan) if not view.count(_as_spelled(word))),
            MOST_WRONG_WORDS + 1,
        )
    )
    if not wrong or len(wrong) > MOST_WRONG_WORDS:
        return
    wrong.sort(key=lambda word: -word.start)
    candidates = [
        [*close_words(word, view), *_split_words(word, view), word.text] for word in wrong
    ]
    for choice in islice(product(*candidates), MOST_TRIES):
        typed = plan.typed
        for word, spelling in zip(wrong, choice, strict=True):
            typed = typed[: word.start] + spelling + typed[word.start + len(word.text) :]
        if typed != plan.typed:
            yield typed


def _as_spelled(word: Clause) -> Query:
    """Without stems, which a misspelling often shares with the right word."""
    return AnyOf(tuple(word.query(scope, stemmers=()) for scope in (OWN, CONTEXT)))


def _words(plan: Plan) -> Iterator[Clause]:
    """A near number is another number, not a better spelling."""
    for clause in plan.clauses:
        if clause.mode in (Mode.WORD, Mode.PHRASE):
            for each in compounds(clause.text, latin=True):
                start, end = each.words[0].start, each.words[-1].end
                if each.whole and each.whole.text.isalpha():
                    yield Clause(clause.text[start:end], clause.start + start)


def close_words(word: Clause, view: IndexView) -> list[str]:
    """As the documents spell them, the nearest and then the commonest first."""
    typed = "".join(word.tokens)
    edits = 2 if len(typed) >= LETTERS_FOR_TWO_EDITS else edits_allowed(typed)
    readings = {typed, "".join(word.tokens_read(latin=False))}
    near = AnyOf(
        tuple(
            Fuzzy(scope.words, reading, distance)
            for scope in (OWN, CONTEXT)
            for reading in readings
            for distance in range(1, edits + 1)
        )
    )
    passages = AllOf((near,), excluded=(Term(Field.KIND, Kind.DOCUMENT),))
    seen: Counter[tuple[int, str]] = Counter()
    for unit, _ in view.search(passages, Sort.RELEVANCE, SAMPLED_PASSAGES).matches:
        text = f"{unit.passage.text} {unit.aside.text}"
        for each in compounds(text, latin=True):
            for token, start, end in each.words:
                if (distance := edit_distance(token, typed)) <= edits and token.isalpha():
                    seen[distance, _cased_like(word.text, text[start:end])] += 1
    return [spelling for _, spelling in sorted(seen, key=lambda key: (key[0], -seen[key], key))]


def _split_words(word: Clause, view: IndexView) -> Iterator[str]:
    """`newjersey` as the two words that stand side by side somewhere."""
    places = range(SHORTEST_PART, min(len(word.text), LONGEST_SPLIT) - SHORTEST_PART + 1)
    splits = [
        Clause(f"{word.text[:at]} {word.text[at:]}", word.start, Mode.PHRASE) for at in places
    ]
    if view.count(AnyOf(tuple(map(_as_spelled, splits)))):  # as seldom any does
        yield from (each.text for each in splits if view.count(_as_spelled(each)))


def _cased_like(typed: str, spelling: str) -> str:
    lower = spelling.replace("İ", "i").lower()
    return lower if typed.islower() else spelling if typed.isupper() else lower.capitalize()
