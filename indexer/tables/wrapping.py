"""Tells a printed row that starts a row of the table from one that carries on its cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from indexer.tables.sheet import Piece, PieceRow, Sheet, row_box, row_level
from indexer.tables.text import BULLETS, is_unfinished, is_value, starts_small

# Lines of one cell follow each other at no more than this many ems.
WIDEST_LEADING = 1.75
# Rows are set apart from wrapped lines if their pitch is this much greater.
ROW_SPACING = 1.18
INDENT = 0.3  # ems


@dataclass(frozen=True, slots=True)
class Habits:
    """How one table sets its rows."""

    sheet: Sheet
    row_pitch: float  # from the last line of a row to the first of the next
    capitalised: frozenset[int]  # the columns whose cells do not start in lower case

    @staticmethod
    def of(sheet: Sheet, rows: Sequence[PieceRow]) -> Habits:
        fullest = max(map(len, rows))
        starts = [row for row in rows if len(row) == fullest or sheet.is_data(row)]
        capitalised = frozenset(
            col
            for col in range(len(sheet.columns))
            if _are_capitalised([p for row in starts for p in row if p.first == col])
        )
        pitches = sorted(
            row_level(row) - row_level(above)
            for above, row in pairwise(rows)
            if row[0].first == 0
            and (above[0].first > 0 or _figures_clash(sheet, above, row))
            and len(row) > 1
            and not _overlap(above, row)
        )
        if not pitches:
            pitches = _wider_pitches(rows)
        return Habits(sheet, pitches[len(pitches) // 3] if pitches else 0.0, capitalised)

    def reads_on(self, above: Piece, piece: Piece) -> bool:
        if is_unfinished(above.text):
            return True
        if above.text.endswith(":") and piece.first == 0:
            return False
        return piece.first in self.capitalised and (
            starts_small(piece.text) or piece.text[0] == "("
        )

    def had_to_wrap(self, above: Piece, piece: Piece) -> bool:
        """Whether the first word of `piece` would not have fitted on the line above."""
        columns = self.sheet.columns
        room = columns[above.last].right - columns[above.first].left
        needed = above.box.width + 0.3 * self.sheet.em + piece.line.words[0].box.width
        return needed > 0.95 * room


def _are_capitalised(pieces: list[Piece]) -> bool:
    if not pieces or not starts_small(pieces[0].text):
        return sum(starts_small(piece.text) for piece in pieces) <= 0.7 * len(pieces)
    return 3 * sum(starts_small(piece.text) for piece in pieces) <= len(pieces)


def _wider_pitches(rows: Sequence[PieceRow]) -> list[float]:
    pitches = [row_level(b) - row_level(a) for a, b in pairwise(rows) if not _overlap(a, b)]
    wider = [pitch for pitch in pitches if pitch > ROW_SPACING * min(pitches)]
    return sorted(wider) if 4 * len(wider) >= len(pitches) else []


def group_rows(habits: Habits, rows: Sequence[PieceRow]) -> list[list[PieceRow]]:
    """The printed rows of each row of the table, where no rule parts them."""
    groups = [[rows[0]]]
    for row, following in zip(rows[1:], [*rows[2:], None], strict=False):
        if _carries_on(habits, groups[-1], row, following):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def surely_starts_row(habits: Habits, above: PieceRow, row: PieceRow) -> bool:
    pairs = _stacked([above], row)
    if len(pairs) < 2 or any(is_unfinished(upper.text) for upper, _ in pairs):
        return False
    if _figures_clash(habits.sheet, above, row):
        return not starts_small(row[0].text) or 0 not in habits.capitalised
    if any(habits.reads_on(*pair) or pair[1].text[0] in BULLETS for pair in pairs):
        return False
    return row[0].first == 0 and sum(not habits.had_to_wrap(*pair) for pair in pairs) >= 2


def _stacked(group: Sequence[PieceRow], row: PieceRow) -> list[tuple[Piece, Piece]]:
    """Each piece of `row` that has one above it in `group`, with the nearest such."""
    lowest = {col: piece for upper in group for piece in upper for col in piece.cols}
    return [(lowest[piece.first], piece) for piece in row if piece.first in lowest]


def _figures_clash(sheet: Sheet, above: PieceRow, row: PieceRow) -> bool:
    return any(_is_clash(sheet, upper, piece, row) for upper, piece in _stacked([above], row))


def _is_clash(sheet: Sheet, upper: Piece, piece: Piece, row: PieceRow) -> bool:
    """Two figures one above the other are two cells, unless the lower one is a gloss."""
    if piece.first and piece.first not in sheet.numeric:
        return False
    if not (is_value(upper.text) and is_value(piece.text)) or is_unfinished(upper.text):
        return False
    is_gloss = piece.text[0] in "([±" and upper.text[0] not in "([" and len(row) > 1
    return not (is_gloss and row[0].first > 0 and all(p.text[0] in "([±" for p in row))


def _overlap(above: PieceRow, row: PieceRow) -> bool:
    return row_level(row) - row_level(above) < 0.8 * row[0].line.size


def _carries_on(
    habits: Habits, group: list[PieceRow], row: PieceRow, following: PieceRow | None
) -> bool:
    sheet = habits.sheet
    pairs = _stacked(group, row)
    if any(_is_clash(sheet, upper, piece, row) for upper, piece in pairs):
        return False
    pitch = row_level(row) - row_level(group[-1])
    if pairs:
        pitch = min(piece.box.center_y - upper.box.center_y for upper, piece in pairs)
    elif _overlap(group[-1], row):
        return True
    if pitch > WIDEST_LEADING * sheet.em or _is_section_title(row) or _is_section_title(group[-1]):
        return False
    if any(upper.line.bold != piece.line.bold and piece.first == 0 for upper, piece in pairs):
        return False
    if _overlap(group[-1], row):
        return not habits.row_pitch or pitch < habits.row_pitch or len(pairs) == 1
    is_label_only = all(printed[-1].first == 0 for printed in group)
    if pitch * ROW_SPACING < habits.row_pitch and not surely_starts_row(habits, group[-1], row):
        return not (is_label_only and group[-1][0].text.endswith(":"))
    if row[0].first > 0:
        return _fills_row_above(habits, pairs, row, is_label_only)
    if not pairs or pairs[0][1] is not row[0]:
        return False
    if is_label_only:
        return _ends_label(habits, pairs[0], following)
    return _wraps_with_label(habits, pairs, row, following)


def _is_section_title(row: PieceRow) -> bool:
    return len(row) == 1 and row[0].spans and row[0].first > 0


def _fills_row_above(
    habits: Habits, pairs: list[tuple[Piece, Piece]], row: PieceRow, is_label_only: bool
) -> bool:
    """For a printed row with nothing in the first column."""
    sheet = habits.sheet
    if is_label_only:
        return sheet.is_data(row)
    if sheet.is_data(row):
        figures = [pair for pair in pairs if pair[1].first in sheet.numeric]
        if figures:
            return all(is_unfinished(a.text) or b.text[0] in "([±" for a, b in figures)
        return all(habits.reads_on(*pair) or habits.had_to_wrap(*pair) for pair in pairs)
    if any(habits.reads_on(*pair) or pair[1].text[0] in BULLETS for pair in pairs):
        return True
    if len(row) == 1 and len(sheet.columns) > 2 and row[0].first > 1:
        return bool(pairs)
    return bool(pairs) and all(habits.had_to_wrap(*pair) for pair in pairs)


def _ends_label(habits: Habits, pair: tuple[Piece, Piece], following: PieceRow | None) -> bool:
    """Whether a label with no figures yet goes on below, or is the heading of a section."""
    upper, piece = pair
    if upper.text.endswith(":"):
        return False
    return habits.reads_on(upper, piece) or _hangs(habits, upper, piece, following)


def _hangs(habits: Habits, upper: Piece, piece: Piece, following: PieceRow | None) -> bool:
    """An indented line under a full one, with no sibling after it at the same indent."""
    indent = INDENT * habits.sheet.em
    if piece.box.left - upper.box.left < indent or not habits.had_to_wrap(upper, piece):
        return False
    if " " not in upper.text or upper.spans:
        return False
    return (
        not following or following[0].first > 0 or following[0].box.left < piece.box.left - indent
    )


def _wraps_with_label(
    habits: Habits, pairs: list[tuple[Piece, Piece]], row: PieceRow, following: PieceRow | None
) -> bool:
    upper, label = pairs[0]
    if habits.sheet.is_data(row) and len(pairs) > 1:
        return False
    if habits.reads_on(upper, label):
        return len(row) < len(habits.sheet.columns) or all(habits.had_to_wrap(*p) for p in pairs)
    if len(row) == 1:
        if following and following[0].first == 0 and habits.reads_on(label, following[0]):
            return False
        return _hangs(habits, upper, label, following) or _trails(habits, upper, label, following)
    others = pairs[1:]
    flowing = bool(others) and all(habits.reads_on(*pair) for pair in others)
    return flowing and habits.had_to_wrap(upper, label) and not is_value(label.text)


def _trails(habits: Habits, upper: Piece, label: Piece, following: PieceRow | None) -> bool:
    """A short last line flush under a full one, in a table that does not indent its sections."""
    if not habits.had_to_wrap(upper, label) or " " not in upper.text or label.text.endswith(":"):
        return False
    indent = INDENT * habits.sheet.em
    if label.box.left < upper.box.left - indent or label.box.width > upper.box.width:
        return False
    if following is None:
        return True
    gap_above = label.box.top - upper.box.bottom
    gap_below = row_box(following).top - label.box.bottom
    return following[0].box.left < label.box.left + indent and gap_above <= gap_below + indent / 2
