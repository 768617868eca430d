"""Tells how many rows of a grid are its header, where the file does not say."""

from __future__ import annotations

import re

from indexer.model.content import Grid, Row
from indexer.text.numbers import is_number

# Longer than a question that heads a survey's column is prose.
_LONGEST_NAME = 200
_MOST_LEVELS = 3
_SAMPLE_ROWS = 20
# Figures that may name a column: a year, a date, a range, or one with letters such as "Q1 2024".
_NAMING = tuple(
    map(
        re.compile,
        (r"(?:19|20)\d\d", r"\d+[./-]\w{1,3}[./-]\d+", r"\d+ ?[/–-] ?\d+|\d+\+", r".*[^\W\d].*"),
    )
)


def header_rows(grid: Grid) -> int:
    rows = grid.rows
    if len(rows) < 2 or not is_header(rows[0], rows[1 : 1 + _SAMPLE_ROWS]):
        return 0
    count = 1
    while count < min(_MOST_LEVELS, len(rows) - 1) and _has_level_below(grid, count):
        count += 1
    return count


def is_header(row: Row, below: list[Row]) -> bool:
    texts = list(row.values())
    if not texts or any(len(text) > _LONGEST_NAME for text in texts):
        return False
    if len(texts) == 2 and texts[0].endswith(":"):
        return False  # a form's label and value
    numeric = [col for col, text in row.items() if is_number(text)]
    # Such figures are names where what stands under them is something else.
    return all(
        any(
            pattern.fullmatch(row[col])
            and not any(pattern.fullmatch(each.get(col, "")) for each in below[:2])
            for pattern in _NAMING
        )
        for col in numeric
    )


def _has_level_below(grid: Grid, index: int) -> bool:
    """Whether the row above `index` has names that each stand over several of this row's."""
    above, row = grid.rows[index - 1], grid.rows[index]
    below = grid.rows[index + 1 : index + 1 + _SAMPLE_ROWS]
    if not is_header(row, below):
        return False
    spans = {col: grid.spans.get((index - 1, col), (1, 1))[1] for col in above}
    if any(sum(col + step in row for step in range(span)) > 1 for col, span in spans.items()):
        return True
    # Unmerged, as in a CSV: a gap beside a name, and figures under the names of the second row.
    gaps = [col for col in row if col not in above and col > min(above)]
    figures = {col for each in below for col, text in each.items() if is_number(text)}
    mostly_gaps = 2 * len(above) <= len(row)
    return bool(gaps and figures) and (mostly_gaps or figures.issuperset(gaps))
