"""Tells a printed row that starts a row of the table from one that carries on its cells."""

from __future__ import annotations

from collections.abc import Sequence

from indexer.tables.common.cell_text import is_unfinished, is_value
from indexer.tables.common.text_grid import Fragment, FragmentRow, TextGrid, row_box, row_level
from indexer.tables.structure.row_style import (
    TIGHTEST_LEADING,
    WIDEST_LEADING,
    Pair,
    RowStyle,
    pairs_with_above,
)
from indexer.text.bullets import CELL_BULLETS

INDENT = 0.3  # ems
CLEARLY_CLOSER = 1.1  # by this factor, the spacing of a line outweighs its wording


def group_rows(style: RowStyle, rows: Sequence[FragmentRow]) -> list[list[FragmentRow]]:
    """The printed rows of each row of the table, where no rule separates them."""
    groups = [[rows[0]]]
    for row, following in zip(rows[1:], [*rows[2:], None], strict=False):
        if _continues(style, groups[-1], row, following):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def surely_starts_row(style: RowStyle, above: FragmentRow, row: FragmentRow) -> bool:
    pairs = pairs_with_above([above], row)
    if len(pairs) < 2:
        return False
    if any(_is_clash(style.grid, upper, fragment, row) for upper, fragment in pairs):
        return True
    if any(style.text_continues(*pair) or pair[1].text[0] in CELL_BULLETS for pair in pairs):
        return False
    had_room = sum(not style.had_to_wrap(*pair) for pair in pairs)
    are_words = " " not in above[0].text + row[0].text and row[1].text[0].isupper()
    return row[0].first == 0 and had_room + are_words >= 2


def _is_clash(grid: TextGrid, upper: Fragment, fragment: Fragment, row: FragmentRow) -> bool:
    """Two numbers one above the other are two cells, unless the lower one is a gloss."""
    if fragment.first and fragment.first not in grid.numeric:
        return False
    if not (is_value(upper.text) and is_value(fragment.text)) or is_unfinished(upper.text):
        return False
    is_gloss = fragment.text[0] in "([±" and upper.text[0] not in "([" and len(row) > 1
    return not (is_gloss and row[0].first > 0 and all(p.text[0] in "([±" for p in row))


def _overlap(above: FragmentRow, row: FragmentRow) -> bool:
    return row_level(row) - row_level(above) < TIGHTEST_LEADING * row[0].line.size


def _continues(
    style: RowStyle, group: list[FragmentRow], row: FragmentRow, following: FragmentRow | None
) -> bool:
    grid = style.grid
    pairs = pairs_with_above(group, row)
    if any(_is_clash(grid, upper, fragment, row) for upper, fragment in pairs):
        return False
    if _overlap(group[-1], row) and (style.row_step or len(pairs) < 2):
        return not _starts_centred_row(style, group, row, following)
    step = row_level(row) - row_level(group[-1])
    if step > WIDEST_LEADING * grid.em or _is_section_title(row) or _is_section_title(group[-1]):
        return False
    if pairs and _changes_weight(style, *pairs[0]):
        return False
    if style.row_step is None:
        return _continues_by_text(style, group, row, following)
    if step < style.row_step:
        is_heading = len(group[-1]) == 1 and row[0].first == 0 and group[-1][0].text.endswith(":")
        if is_heading or _outdents(style, pairs):
            return False
        if any(map(grid.is_data, group)) and _leads_on(style, pairs, row, following):
            return False
        is_plainly_closer = CLEARLY_CLOSER * step < style.row_step and len(row) < len(group[0])
        return is_plainly_closer or not surely_starts_row(style, group[-1], row)
    is_label = row[0].first == 0 and (len(row) == 1 or _is_label_only(group))
    return is_label and bool(pairs) and pairs[0][1] is row[0] and style.text_continues(*pairs[0])


def _changes_weight(style: RowStyle, upper: Fragment, label: Fragment) -> bool:
    if label.first > 0 or upper.line.bold == label.line.bold:
        return False
    return not (
        style.grid.is_scanned and style.text_continues(upper, label)
    )  # there bold is a guess


def _is_label_only(group: list[FragmentRow]) -> bool:
    return all(printed[-1].first == 0 for printed in group)


def _continues_by_text(
    style: RowStyle, group: list[FragmentRow], row: FragmentRow, following: FragmentRow | None
) -> bool:
    """Where lines and rows are spaced alike, only wording, indents and widths can tell."""
    pairs = pairs_with_above(group, row)
    if _starts_centred_row(style, group, row, following) or _leads_on(style, pairs, row, following):
        return False
    awaits_numbers = bool(style.grid.numeric) and not any(map(style.grid.is_data, group))
    if awaits_numbers and pairs and all(style.text_continues(*pair) for pair in pairs):
        return True
    if row[0].first > 0:
        return _fills_row_above(style, pairs, row, _is_label_only(group))
    if not pairs or pairs[0][1] is not row[0]:
        return False
    if _is_label_only(group):
        return _ends_label(style, pairs[0], following)
    return _wraps_with_label(style, pairs, row, following)


def _leads_on(
    style: RowStyle, pairs: list[Pair], row: FragmentRow, following: FragmentRow | None
) -> bool:
    """Whether `row` is the start of cells that end beside the numbers of the next."""
    grid = style.grid
    if following is None or grid.is_data(row) or not grid.is_data(following):
        return False
    onward = pairs_with_above([row], following)
    if not pairs or not onward or any(style.text_continues(*pair) for pair in pairs):
        return False
    return all(style.text_continues(*pair) for pair in onward)


def _starts_centred_row(
    style: RowStyle, group: list[FragmentRow], row: FragmentRow, following: FragmentRow | None
) -> bool:
    """Whether `row` is the top of a label whose numbers stand half a line lower."""
    grid = style.grid
    if following is None or row[-1].first > 0 or not any(map(grid.is_data, group)):
        return False
    numbers = next(printed for printed in group if grid.is_data(printed))
    if (
        row_level(row) - row_level(numbers)
        <= row_level(numbers) - row_level(group[0]) + grid.em / 2
    ):
        return False
    if style.text_continues(
        max(group, key=lambda printed: (printed[0].first == 0, row_level(printed)))[0], row[0]
    ):
        return False
    return group[0] is not numbers or (_overlap(row, following) and following[0].first > 0)


def _outdents(style: RowStyle, pairs: list[Pair]) -> bool:
    if len(pairs) != 1 or pairs[0][1].first > 0 or style.text_continues(*pairs[0]):
        return False
    upper, label = pairs[0]
    centred = abs(upper.box.center_x - label.box.center_x) < INDENT * style.grid.em
    return label.box.left < upper.box.left - INDENT * style.grid.em and not centred


def _is_section_title(row: FragmentRow) -> bool:
    return len(row) == 1 and row[0].spans and row[0].first > 0


def _fills_row_above(
    style: RowStyle, pairs: list[Pair], row: FragmentRow, is_label_only: bool
) -> bool:
    """For a printed row with nothing in the first column."""
    grid = style.grid
    if is_label_only:
        return grid.is_data(row)
    if grid.is_data(row):
        numbers = [pair for pair in pairs if pair[1].first in grid.numeric]
        if numbers:
            return all(is_unfinished(a.text) or b.text[0] in "([±" for a, b in numbers)
        return all(style.text_continues(*pair) or style.had_to_wrap(*pair) for pair in pairs)
    if any(style.text_continues(*pair) or pair[1].text[0] in CELL_BULLETS for pair in pairs):
        return True
    if len(row) == 1 and len(grid.columns) > 2 and row[0].first > 1:
        return bool(pairs)
    return bool(pairs) and all(style.had_to_wrap(*pair) for pair in pairs)


def _ends_label(style: RowStyle, pair: Pair, following: FragmentRow | None) -> bool:
    """Whether a label with no numbers yet goes on below, or is the heading of a section."""
    upper, fragment = pair
    if upper.text.endswith(":"):
        return False
    return style.text_continues(upper, fragment) or _hangs(style, upper, fragment, following)


def _hangs(
    style: RowStyle, upper: Fragment, fragment: Fragment, following: FragmentRow | None
) -> bool:
    """An indented line under a full one, with no sibling after it at the same indent."""
    indent = INDENT * style.grid.em
    if fragment.box.left - upper.box.left < indent or not style.had_to_wrap(upper, fragment):
        return False
    if " " not in upper.text or upper.spans:
        return False
    return (
        not following
        or following[0].first > 0
        or following[0].box.left < fragment.box.left - indent
    )


def _wraps_with_label(
    style: RowStyle, pairs: list[Pair], row: FragmentRow, following: FragmentRow | None
) -> bool:
    upper, label = pairs[0]
    if style.grid.is_data(row) and len(pairs) > 1:
        return False
    if style.text_continues(upper, label):
        return len(row) < len(style.grid.columns) or all(style.had_to_wrap(*p) for p in pairs)
    if len(row) == 1:
        if following and following[0].first == 0 and style.text_continues(label, following[0]):
            return False
        return _hangs(style, upper, label, following) or _trails(style, upper, label, following)
    others = pairs[1:]
    flowing = bool(others) and all(style.text_continues(*pair) for pair in others)
    return flowing and style.had_to_wrap(upper, label) and not is_value(label.text)


def _trails(
    style: RowStyle, upper: Fragment, label: Fragment, following: FragmentRow | None
) -> bool:
    """A short last line flush under a full one, in a table that does not indent its sections."""
    if not style.had_to_wrap(upper, label) or " " not in upper.text or label.text.endswith(":"):
        return False
    indent = INDENT * style.grid.em
    if label.box.left < upper.box.left - indent or label.box.width > upper.box.width:
        return False
    if following is None:
        return True
    gap_above = label.box.top - upper.box.bottom
    gap_below = row_box(following).top - label.box.bottom
    return following[0].box.left < label.box.left + indent and gap_above <= gap_below + indent / 2
