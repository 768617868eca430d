"""What stands beside the lines of a page without being one: line numbers and drop capitals."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from statistics import median

from indexer.layout.cues import is_wordy, starts_lower
from indexer.model.layout import Line
from indexer.model.page import Word

_FEWEST_LINE_NUMBERS = 5
_MID_SENTENCE = 0.1
_DROP_CAPITAL_RATIO = 1.8


def line_numbers(words: list[Word]) -> list[Word]:
    """A rising column of numbers, left of everything else, beside lines of prose."""
    numbers = [w for w in words if w.text.isdecimal() and len(w.text) <= 4 and not w.turns]
    if len(numbers) < _FEWEST_LINE_NUMBERS:
        return []
    lefts = sorted(word.box.left for word in words if len(word.text) > 2 and word.text.isalpha())
    if not lefts:
        return []
    margin = lefts[min(2, len(lefts) - 1)]  # a running head may reach further out
    column = [word for word in numbers if word.box.right < margin - 0.5 * word.size]
    column.sort(key=lambda word: word.box.top)
    if len(column) < _FEWEST_LINE_NUMBERS:
        return []
    steps = [(int(b.text) - int(a.text), b.box.top - a.box.top) for a, b in pairwise(column)]
    step, count = Counter(step for step, _ in steps).most_common(1)[0]
    if step not in (1, 5, 10) or count < 0.8 * len(steps):
        return []
    rows = [_beside(number, words) for number in column]
    # Lines break mid-sentence; the entries of a chronology or a recipe each start afresh.
    if sum(row is not None and starts_lower(row) for row in rows) < _MID_SENTENCE * len(rows):
        return []
    prose = sum(row is not None and _is_prose(row) for row in rows)
    # In a numbered list or table, further lines stand between the numbers.
    pitch = sorted(distance / step for _, distance in steps)[len(steps) // 2]
    size = median(word.size for word in words if word.text.isalpha())
    small = column[0].size < 0.85 * size and prose > 0
    return column if (small or prose >= 0.4 * len(column)) and pitch < 3 * size else []


def attach_drop_capitals(lines: list[Line]) -> list[Line]:
    """Puts each large initial at the start of the first of the lines that it stands beside."""
    for capital in [line for line in lines if len(line.text.lstrip("“‘\"'«")) == 1]:
        beside = [
            line
            for line in lines
            if capital.size > _DROP_CAPITAL_RATIO * line.size
            and -0.2 * capital.size < line.box.left - capital.box.right < 1.5 * line.size
            and capital.box.top < line.box.center_y < capital.box.bottom
        ]
        if capital.text.isupper() and beside and is_wordy(beside[0], 2):
            first = beside[0]
            capital.words[0].drop_capital = True
            first.words.insert(0, capital.words[0])
            first.text = capital.text + first.text
            for line in beside:
                line.box = line.box._replace(left=capital.box.left)
            lines = [line for line in lines if line is not capital]
    return lines


def _beside(number: Word, words: list[Word]) -> Line | None:
    row = [
        word
        for word in words
        if abs(word.baseline - number.baseline) < 0.5 * number.size and word is not number
    ]
    return Line.of(sorted(row, key=lambda word: word.box.left)) if row else None


def _is_prose(row: Line) -> bool:
    gaps = (b.box.left - a.box.right for a, b in pairwise(row.words[:6]))
    return is_wordy(row, 6) and max(gaps, default=0) < 1.5 * row.size
