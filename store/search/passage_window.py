"""Narrows a paragraph that holds all of a query's words to the sentences that do."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from store.index.drafts import joined
from store.index.unit import Unit
from store.query.highlight import Span

# Of each place where a word is found: the first and the last sentence that it lies in.
_Places = list[tuple[int, int]]


def passage_window(
    sentences: Sequence[Unit], finders: Iterable[Callable[[str], list[Span]]]
) -> Unit:
    """The closest sentences that between them have what each finder finds, as one unit."""
    texts = [sentence.passage.text for sentence in sentences]
    starts = list(accumulate((len(text) + 1 for text in texts), initial=0))
    whole = " ".join(texts)
    found = [
        [
            (bisect_right(starts, start) - 1, bisect_right(starts, end - 1) - 1)
            for start, end in spans
        ]
        for find in finders
        if (spans := find(whole))
    ]
    chosen = _closest(found) if found else [0]
    return as_one_unit([sentences[index] for index in chosen], chosen)


def as_one_unit(
    sentences: Sequence[Unit], positions: Sequence[int] | None = None, with_words: bool = True
) -> Unit:
    """Dots stand where their positions skip some. The words' boxes take most of the time."""
    first, last = sentences[0], sentences[-1]
    passage, *others = (
        x.passage if with_words else replace(x.passage, words=()) for x in sentences
    )
    steps = pairwise(positions or range(len(sentences)))
    for following, (before, index) in zip(others, steps, strict=True):
        together = joined([passage, following], " " if index == before + 1 else " … ")
        passage = replace(together, boxes=passage.boxes + following.boxes)
    return replace(first, passage=passage, details=replace(first.details, after=last.details.after))


def _closest(found: list[_Places]) -> list[int]:
    def starting_at(start: int) -> list[int]:
        nearest = [next((each for each in places if each[0] >= start), None) for places in found]
        if None in nearest:
            return []
        return sorted({i for each in nearest if each for i in range(each[0], each[1] + 1)})

    choices = filter(None, map(starting_at, sorted({first for each in found for first, _ in each})))
    return min(choices, key=lambda chosen: (chosen[-1] - chosen[0], len(chosen)))
