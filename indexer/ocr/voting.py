"""Makes one reading of two, by taking the surer wherever they differ."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from indexer.model.page import Word

# Two words are readings of the same print if they share this much of the smaller's sides.
_SHARED_HEIGHT = 0.5
_SHARED_WIDTH = 0.3
_NEW_WORD = 0.6  # the confidence needed where the first reading saw nothing
_HALF_READ = 0.6  # a reading with a smaller share of the other's letters has skipped some


def surer_words(first: list[Word], second: list[Word]) -> list[Word]:
    if not first or not second:
        return first or [word for word in second if _confidence([word]) >= _NEW_WORD]
    chosen: list[Word] = []
    for ours, theirs in _rivals(first, second):
        if not ours:
            chosen += theirs if _confidence(theirs) >= _NEW_WORD and _letters(theirs) else []
        elif not theirs:
            chosen += ours
        else:
            theirs = [_in_line_with(word, ours[0]) for word in theirs]
            best, other = sorted((ours, theirs), key=_confidence, reverse=True)
            skips = _letters(best) < _HALF_READ * _letters(other)
            chosen += other if skips and _confidence(other) >= _NEW_WORD else best
    return chosen


def _in_line_with(word: Word, rival: Word) -> Word:
    """The first reading followed the page's columns, so it knows a line's type and level better."""
    if word.box.overlap_y(rival.box) < _SHARED_HEIGHT * min(word.box.height, rival.box.height):
        return word
    box = word.box._replace(top=rival.box.top, bottom=rival.box.bottom)
    return replace(word, box=box, size=rival.size)


def _rivals(first: list[Word], second: list[Word]) -> list[tuple[list[Word], list[Word]]]:
    """The words of each reading that stand in one place, however they are spaced."""
    a = np.array([word.box for word in first])[:, None]
    b = np.array([word.box for word in second])[None]
    shared = np.minimum(a[..., 2:], b[..., 2:]) - np.maximum(a[..., :2], b[..., :2])
    smaller = np.minimum(a[..., 2:] - a[..., :2], b[..., 2:] - b[..., :2])
    meets = (shared > smaller * (_SHARED_WIDTH, _SHARED_HEIGHT)).all(axis=2)
    group = np.arange(len(first) + len(second))
    for ours, theirs in np.argwhere(meets):
        group[group == group[len(first) + theirs]] = group[ours]
    rivals: dict[int, tuple[list[Word], list[Word]]] = {}
    for index, word in enumerate(first + second):
        rivals.setdefault(int(group[index]), ([], []))[index >= len(first)].append(word)
    return list(rivals.values())


def _letters(words: list[Word]) -> int:
    return sum(sign.isalnum() for word in words for sign in word.text)


def _confidence(words: list[Word]) -> float:
    length = sum(len(word.text) for word in words)
    return sum((word.confidence or 0) * len(word.text) for word in words) / length
