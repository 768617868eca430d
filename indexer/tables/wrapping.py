"""Tells a printed row that starts a row of the table from one that carries on its cells."""

from __future__ import annotations

from collections.abc import Sequence

from indexer.tables.habits import TIGHTEST_LEADING, WIDEST_LEADING, Habits, Pair, pairs_with_above
from indexer.tables.sheet import Piece, PieceRow, Sheet, row_box, row_level
from indexer.tables.text import is_unfinished, is_value
from indexer.text.bullets import CELL_BULLETS

INDENT = 0.3  # ems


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
    pairs = pairs_with_above([above], row)
    if len(pairs) < 2:
        return False
    if any(_is_clash(habits.sheet, upper, piece, row) for upper, piece in pairs):
        return True
    if any(habits.reads_on(*pair) or pair[1].text[0] in CELL_BULLETS for pair in pairs):
        return False
    had_room = sum(not habits.had_to_wrap(*pair) for pair in pairs)
    are_words = " " not in above[0].text + row[0].text and row[1].text[0].isupper()
    return row[0].first == 0 and had_room + are_words >= 2


def _is_clash(sheet: Sheet, upper: Piece, piece: Piece, row: PieceRow) -> bool:
    """Two figures one above the other are two cells, unless the lower one is a gloss."""
    if piece.first and piece.first not in sheet.numeric:
        return False
    if not (is_value(upper.text) and is_value(piece.text)) or is_unfinished(upper.text):
        return False
    is_gloss = piece.text[0] in "([±" and upper.text[0] not in "([" and len(row) > 1
    return not (is_gloss and row[0].first > 0 and all(p.text[0] in "([±" for p in row))


def _overlap(above: PieceRow, row: PieceRow) -> bool:
    return row_level(row) - row_level(above) < TIGHTEST_LEADING * row[0].line.size


def _carries_on(
    habits: Habits, group: list[PieceRow], row: PieceRow, following: PieceRow | None
) -> bool:
    sheet = habits.sheet
    pairs = pairs_with_above(group, row)
    if any(_is_clash(sheet, upper, piece, row) for upper, piece in pairs):
        return False
    if _overlap(group[-1], row) and (habits.row_step or len(pairs) < 2):
        return not _starts_centred_row(habits, group, row, following)
    step = row_level(row) - row_level(group[-1])
    if step > WIDEST_LEADING * sheet.em or _is_section_title(row) or _is_section_title(group[-1]):
        return False
    if pairs and _changes_weight(habits, *pairs[0]):
        return False
    if habits.row_step is None:
        return _carries_on_by_text(habits, group, row, following)
    if step < habits.row_step:
        is_heading = len(group[-1]) == 1 and row[0].first == 0 and group[-1][0].text.endswith(":")
        return not (
            is_heading or _outdents(habits, pairs) or surely_starts_row(habits, group[-1], row)
        )
    is_label = row[0].first == 0 and (len(row) == 1 or _is_label_only(group))
    return is_label and bool(pairs) and pairs[0][1] is row[0] and habits.reads_on(*pairs[0])


def _changes_weight(habits: Habits, upper: Piece, label: Piece) -> bool:
    if label.first > 0 or upper.line.bold == label.line.bold:
        return False
    return not (habits.sheet.is_scanned and habits.reads_on(upper, label))  # there bold is a guess


def _is_label_only(group: list[PieceRow]) -> bool:
    return all(printed[-1].first == 0 for printed in group)


def _carries_on_by_text(
    habits: Habits, group: list[PieceRow], row: PieceRow, following: PieceRow | None
) -> bool:
    """Where lines and rows are spaced alike, only wording, indents and widths can tell."""
    pairs = pairs_with_above(group, row)
    if _starts_centred_row(habits, group, row, following) or _leads_on(
        habits, pairs, row, following
    ):
        return False
    awaits_figures = bool(habits.sheet.numeric) and not any(map(habits.sheet.is_data, group))
    if awaits_figures and pairs and all(habits.reads_on(*pair) for pair in pairs):
        return True
    if row[0].first > 0:
        return _fills_row_above(habits, pairs, row, _is_label_only(group))
    if not pairs or pairs[0][1] is not row[0]:
        return False
    if _is_label_only(group):
        return _ends_label(habits, pairs[0], following)
    return _wraps_with_label(habits, pairs, row, following)


def _leads_on(habits: Habits, pairs: list[Pair], row: PieceRow, following: PieceRow | None) -> bool:
    """Whether `row` is the start of cells that end beside the figures of the next."""
    sheet = habits.sheet
    if following is None or sheet.is_data(row) or not sheet.is_data(following):
        return False
    onward = pairs_with_above([row], following)
    if not pairs or not onward or any(habits.reads_on(*pair) for pair in pairs):
        return False
    return all(habits.reads_on(*pair) for pair in onward)


def _starts_centred_row(
    habits: Habits, group: list[PieceRow], row: PieceRow, following: PieceRow | None
) -> bool:
    """Whether `row` is the top of a label whose figures stand half a line lower."""
    sheet = habits.sheet
    if following is None or row[-1].first > 0 or not any(map(sheet.is_data, group)):
        return False
    figures = next(printed for printed in group if sheet.is_data(printed))
    if (
        row_level(row) - row_level(figures)
        <= row_level(figures) - row_level(group[0]) + sheet.em / 2
    ):
        return False
    if habits.reads_on(
        max(group, key=lambda printed: (printed[0].first == 0, row_level(printed)))[0], row[0]
    ):
        return False
    return group[0] is not figures or (_overlap(row, following) and following[0].first > 0)


def _outdents(habits: Habits, pairs: list[Pair]) -> bool:
    if len(pairs) != 1 or pairs[0][1].first > 0 or habits.reads_on(*pairs[0]):
        return False
    upper, label = pairs[0]
    centred = abs(upper.box.center_x - label.box.center_x) < INDENT * habits.sheet.em
    return label.box.left < upper.box.left - INDENT * habits.sheet.em and not centred


def _is_section_title(row: PieceRow) -> bool:
    return len(row) == 1 and row[0].spans and row[0].first > 0


def _fills_row_above(habits: Habits, pairs: list[Pair], row: PieceRow, is_label_only: bool) -> bool:
    """For a printed row with nothing in the first column."""
    sheet = habits.sheet
    if is_label_only:
        return sheet.is_data(row)
    if sheet.is_data(row):
        figures = [pair for pair in pairs if pair[1].first in sheet.numeric]
        if figures:
            return all(is_unfinished(a.text) or b.text[0] in "([±" for a, b in figures)
        return all(habits.reads_on(*pair) or habits.had_to_wrap(*pair) for pair in pairs)
    if any(habits.reads_on(*pair) or pair[1].text[0] in CELL_BULLETS for pair in pairs):
        return True
    if len(row) == 1 and len(sheet.columns) > 2 and row[0].first > 1:
        return bool(pairs)
    return bool(pairs) and all(habits.had_to_wrap(*pair) for pair in pairs)


def _ends_label(habits: Habits, pair: Pair, following: PieceRow | None) -> bool:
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
    habits: Habits, pairs: list[Pair], row: PieceRow, following: PieceRow | None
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
