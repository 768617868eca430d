"""Lines of a narrow justified column, whose spaces may be wider than the gutter beside it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise

from indexer.model.layout import Line

# In ems.
_EXACT = 0.08  # a program sets the margins, and the spaces of a line, this exactly
_NEIGHBOURS = 3.2  # two lines up and down
_INDENT = 3.0
_WIDEST_COLUMN = 32.0  # wider ones need no wide spaces


def join_justified(lines: list[Line]) -> list[Line]:
    """Joins evenly spaced pieces that reach both margins of the prose above or below them."""
    ordered = sorted(lines, key=lambda line: line.baseline)
    baselines = [line.baseline for line in ordered]
    joined: dict[Line, Line] = {}

    def near(line: Line, reach: float) -> list[Line]:
        low = bisect_left(baselines, line.baseline - reach * line.size)
        return ordered[low : bisect_right(baselines, line.baseline + reach * line.size)]

    for last in ordered:
        if len(last.words) > 2 or not last.text[0].isalpha() or last in joined:
            continue
        slack = _EXACT * last.size
        margins = (
            other.box.left
            for other in near(last, _NEIGHBOURS)
            if abs(other.box[2] - last.box[2]) < slack and _is_prose(other)
        )
        if (margin := min(margins, default=None)) is None:
            continue
        row = [p for p in near(last, _EXACT) if margin - slack < p.box.left <= last.box.left]
        row.sort(key=lambda piece: piece.box.left)
        if len(row) > 1 and row[0].box.left < margin + _INDENT * last.size:
            whole = Line.of([word for piece in row for word in piece.words])
            if is_evenly_spaced(whole) and joined.keys().isdisjoint(row):
                joined.update(dict.fromkeys(row, whole))
    return list(dict.fromkeys(joined.get(line, line) for line in lines)) if joined else lines


def is_evenly_spaced(line: Line) -> bool:
    """With the same gap between all its words, of which most start in lower case."""
    gaps = [after.box[0] - word.box[2] for word, after in pairwise(line.words)]
    small = sum(word.text[0].islower() for word in line.words)
    return 2 * small > len(gaps) > 0 and max(gaps) - min(gaps) < _EXACT * line.size


def _is_prose(line: Line) -> bool:
    is_narrow = line.box.width < _WIDEST_COLUMN * line.size
    return len(line.words) > 2 and is_narrow and not line.is_plain and is_evenly_spaced(line)
