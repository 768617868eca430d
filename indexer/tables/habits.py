"""How one table sets its rows: their spacing, and how its cells begin."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from indexer.tables.sheet import Piece, PieceRow, Sheet, row_level
from indexer.tables.text import is_unfinished, is_value, starts_small

# Lines of one cell follow each other at no more than this many ems.
WIDEST_LEADING = 1.75
# Rows are set apart from wrapped lines if their pitch is this much greater. OCR is less exact.
ROW_SPACING = 1.08
SCANNED_ROW_SPACING = 1.25
# Printed rows nearer than this many ems interlock, as cells centred on each other do.
TIGHTEST_LEADING = 0.8
SPACE = 0.3  # ems
FULL_LINE = 0.95  # of the widest in the column; widths are not exact

Pair = tuple[Piece, Piece]  # a piece, after the one above it


@dataclass(frozen=True, slots=True)
class Habits:
    """How one table sets its rows."""

    sheet: Sheet
    row_step: float | None  # a step down of at least this starts a row, and a smaller one does not
    capitalised: frozenset[int]  # the columns whose cells do not start in lower case

    @staticmethod
    def of(sheet: Sheet, rows: Sequence[PieceRow]) -> Habits:
        capitalised = frozenset(
            col
            for col in range(len(sheet.columns))
            if _are_capitalised([p for row in rows for p in row if p.first == col])
        )
        habits = Habits(sheet, None, capitalised)
        return replace(habits, row_step=_row_step(habits, rows))

    def reads_on(self, above: Piece, piece: Piece) -> bool:
        if is_unfinished(above.text):
            return True
        if above.text.endswith(":") and piece.first == 0:
            return False
        is_small = starts_small(piece.text) or (piece.text[0] == "(" and not is_value(piece.text))
        return piece.first in self.capitalised and is_small

    def had_to_wrap(self, above: Piece, piece: Piece) -> bool:
        """Whether the first word of `piece` would not have fitted on the line above."""
        columns = self.sheet.columns
        room = columns[above.last].right - columns[above.first].left
        needed = above.box.width + SPACE * self.sheet.em + piece.line.words[0].box.width
        return needed > FULL_LINE * room


def _are_capitalised(pieces: list[Piece]) -> bool:
    small = sum(starts_small(piece.text) for piece in pieces)
    if pieces and starts_small(pieces[0].text):
        return 3 * small <= len(pieces)
    return small < len(pieces) - 1 or len(pieces) <= 3


def _row_step(habits: Habits, rows: Sequence[PieceRow]) -> float | None:
    """Halfway between the spacing of lines and of rows, in a table where the two differ."""
    sheet = habits.sheet
    steps = [row_level(row) - row_level(above) for above, row in pairwise(rows)]
    leadings = [
        piece.box.center_y - upper.box.center_y
        for index, row in enumerate(rows)
        for upper, piece in pairs_with_above(rows[max(index - 3, 0) : index], row)
    ]
    leadings = [leading for leading in leadings if leading > TIGHTEST_LEADING * sheet.em]
    if not leadings or min(leadings) > WIDEST_LEADING * sheet.em:
        return None
    least = min(leadings) * (SCANNED_ROW_SPACING if sheet.is_scanned else ROW_SPACING)
    anchors = _anchors(habits, rows)
    widest = sorted(max(steps[upper:lower]) for upper, lower in pairwise(anchors))
    if not widest or widest[len(widest) // 4] < least:
        return None
    return (min(leadings) + widest[len(widest) // 4]) / 2


def _anchors(habits: Habits, rows: Sequence[PieceRow]) -> list[int]:
    """Printed rows of which no two are likely to be in the same row of the table."""
    data = [index for index, row in enumerate(rows) if habits.sheet.is_data(row)]
    if len(data) >= 2:
        return data
    labels = [(index, row[0]) for index, row in enumerate(rows) if row[0].first == 0]
    return [index for index, _ in labels[:1]] + [
        index
        for (before, above), (index, label) in pairwise(labels)
        if not habits.reads_on(above, label)
        and (index > before + 2 or len(rows[index]) > 1 or not habits.had_to_wrap(above, label))
    ]


def pairs_with_above(group: Sequence[PieceRow], row: PieceRow) -> list[Pair]:
    """Each piece of `row` that has one above it in `group`, with the nearest such."""
    lowest = {col: piece for upper in group for piece in upper for col in piece.cols}
    return [(lowest[piece.first], piece) for piece in row if piece.first in lowest]
