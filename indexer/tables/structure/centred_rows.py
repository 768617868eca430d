"""Finds the rows of a table whose cells are centred on each other from top to bottom."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise

from indexer.tables.common.cell_text import is_value
from indexer.tables.common.text_grid import Fragment, FragmentRow
from indexer.tables.structure.row_style import WIDEST_LEADING, RowStyle

Group = list[FragmentRow]  # the printed rows of one row of the table

OFF_CENTRE = 0.2  # ems; cells that start level and differ by a line are three times as far off
UNEVEN_LEADING = 0.12  # ems; a browser rounds each line to a pixel
MOST_PRINTED_ROWS = 30  # in one row of the table
FEWEST_CENTRED = 2  # one may be chance


def regroup_centred(style: RowStyle, groups: list[Group]) -> list[Group]:
    """`groups` as they were, unless every row can be cut so that its cells share their middle."""
    rows = [row for group in groups for row in group]
    if all(row[0].first == 0 for row in rows):
        return groups
    parts: list[Group] = []
    start = 0
    while start < len(rows):
        ends = range(start + 1, min(len(rows), start + MOST_PRINTED_ROWS) + 1)
        end = next((end for end in ends if _is_one_row(style, rows[start:end])), None)
        if end is None:
            return groups
        parts.append(rows[start:end])
        start = end
    if sum(len(part) > 1 for part in parts) < FEWEST_CENTRED:
        return groups
    # Cells of equally many lines say nothing by their middles, so there the first guess stands.
    guessed = set(accumulate(map(len, groups)))
    result = parts[:1]
    for start, (above, part) in zip(accumulate(map(len, parts)), pairwise(parts), strict=False):
        if start in guessed or len(above) > 1 or len(part) > 1:
            result.append(part)
        else:
            result[-1] = result[-1] + part
    return result


def _is_one_row(style: RowStyle, rows: Sequence[FragmentRow]) -> bool:
    cells: dict[int, list[Fragment]] = {}
    for row in rows:
        for fragment in row:
            cells.setdefault(fragment.first, []).append(fragment)
    if 0 not in cells or len(cells) < 2:
        return False
    middles = [(cell[0].box.center_y + cell[-1].box.center_y) / 2 for cell in cells.values()]
    if max(middles) - min(middles) > OFF_CENTRE * style.grid.em:
        return False
    return len(rows) == 1 or _are_wrapped(style, list(cells.values()))


def _are_wrapped(style: RowStyle, cells: list[list[Fragment]]) -> bool:
    """Not so for a label that is centred beside several rows, or for the rest of a cell above."""
    em, pairs = style.grid.em, [pair for cell in cells for pair in pairwise(cell)]
    leadings = [lower.box.center_y - upper.box.center_y for upper, lower in pairs]
    if not pairs or max(leadings) > min(min(leadings) + UNEVEN_LEADING * em, WIDEST_LEADING * em):
        return False
    if any(is_value(upper.text) and is_value(lower.text) for upper, lower in pairs):
        return False
    if any(cell[0].first in style.capitalised and cell[0].text[0].islower() for cell in cells):
        return False
    return all(style.had_to_wrap(*pair) for pair in pairs) and any(
        style.text_continues(*pair) or style.row_step for pair in pairs
    )
