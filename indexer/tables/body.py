"""Makes cells of a table's body: its rows, and the cells merged across rows and columns."""

from __future__ import annotations

from itertools import pairwise

from indexer.model.geometry import Box
from indexer.tables.habits import Habits
from indexer.tables.header_cells import Slot, ruled_span
from indexer.tables.sheet import PieceRow, Sheet
from indexer.tables.text import is_value, starts_small
from indexer.tables.wrapping import group_rows, surely_starts_row

Band = list[PieceRow]  # the printed rows between two rules

# Rules mark the rows unless more than this share of the rows would be left without one.
UNRULED_ROWS = 0.25
OFF_CENTRE = 0.7  # twice the ems by which a centred label may miss the middle of its rows
LINE_GAP = 0.6  # ems of white between two lines of one merged cell


def body_slots(sheet: Sheet, start: int) -> list[Slot]:
    """The cells of the printed rows from `start` on; their rows count from 0."""
    habits = Habits.of(sheet, sheet.rows[start:])
    bands, cuts = _bands(sheet, start)
    hidden = [_hidden_rows(habits, band) for band in bands]
    by_rules = len(bands) >= (2 if sheet.is_lattice else 3)
    by_rules &= sum(hidden) <= UNRULED_ROWS * (len(bands) + sum(hidden))
    rows: list[list[Slot]] = []
    open_above: list[set[int]] = []  # for each row, the columns where its rule is left out
    for band, cut, unruled in zip(bands, cuts, hidden, strict=True):
        is_one_row = by_rules and _is_one_row(sheet, band, unruled)
        groups = [band] if is_one_row else group_rows(habits, band)
        band_rows = [_slots(sheet, group, len(rows) + i) for i, group in enumerate(groups)]
        if not _span_centred_labels(sheet, band_rows) and len(bands) > 1:
            _span_group_label(sheet, band_rows)
        is_merging = cut and (by_rules or sheet.is_lattice)
        open_above.append(set(range(len(sheet.columns))) - cut if is_merging else set())
        open_above += [set() for _ in groups[1:]]
        rows += band_rows
    return _merged_downwards(sheet, rows, open_above)


def _bands(sheet: Sheet, start: int) -> tuple[list[Band], list[frozenset[int]]]:
    """The bands, and the columns in which a rule runs above each."""
    bands, cuts = [[sheet.rows[start]]], [frozenset[int]()]
    for row, cut in zip(sheet.rows[start + 1 :], sheet.cuts[start + 1 :], strict=True):
        if cut:
            bands.append([])
            cuts.append(cut)
        bands[-1].append(row)
    return bands, cuts


def _hidden_rows(habits: Habits, band: Band) -> int:
    """How many more rows than one the band plainly holds."""
    full = [row for row in band if len(row) > 1]
    return sum(surely_starts_row(habits, above, row) for above, row in pairwise(full))


def _is_one_row(sheet: Sheet, band: Band, hidden: int) -> bool:
    if sheet.is_lattice:
        return hidden < 2 or not any(map(sheet.is_data, band))
    if hidden:
        return False
    if len(band) > 1 and band[0][-1].first == 0 == band[1][0].first:
        title, label = band[0][0], band[1][0]
        is_alike = title.line.bold == label.line.bold or starts_small(label.text)
        return is_alike and not title.text.endswith(":")
    return True


def _slots(sheet: Sheet, group: Band, row: int) -> list[Slot]:
    pieces = [piece for printed in group for piece in printed]
    slots: list[Slot] = []
    for piece in sorted(pieces, key=lambda piece: piece.first):
        if slots and piece.first <= slots[-1].last:
            slots[-1].last = max(slots[-1].last, piece.last)
        else:
            slots.append(Slot([], row, piece.first, piece.last))
    for slot in slots:
        slot.pieces = [piece for piece in pieces if slot.first <= piece.first <= slot.last]
    if len(slots) == 1 and _is_centred_heading(sheet, slots[0]):
        slots[0].first, slots[0].last = min(slots[0].first, 1), len(sheet.columns) - 1
    elif sheet.is_lattice:
        for slot in slots:
            others = [p for other in slots if other is not slot for p in other.pieces]
            first, last = ruled_span(sheet, slot.pieces[0], others)
            slot.first, slot.last = min(first, slot.first), max(last, slot.last)
            slot.pieces[0].first, slot.pieces[0].last = slot.first, slot.last
    return slots


def _is_centred_heading(sheet: Sheet, slot: Slot) -> bool:
    piece = slot.pieces[0]
    if sheet.is_lattice or slot.first == 0 or is_value(piece.text) or len(sheet.columns) < 3:
        return False
    return piece.spans or piece.first in sheet.numeric


def _span_centred_labels(sheet: Sheet, rows: list[list[Slot]]) -> bool:
    """Labels that each stand in the middle of their rows span them, if all of them do."""
    levels = [_level([s for s in row if s.first] or row) for row in rows]
    labelled = [index for index, row in enumerate(rows) if row[0].first == 0]
    spans, start = [], 0
    for index, stop in pairwise([*labelled, len(rows)]):
        label = rows[index][0]
        middle = _level([label])
        ends = (
            end
            for end in range(index, stop)
            if abs(levels[start] + levels[end] - 2 * middle) < OFF_CENTRE * sheet.em
        )
        end = next(ends, None)
        if end is None or label.last > 0:
            return False
        spans.append((label, start, end))
        start = end + 1
    if (
        start < len(rows)
        or len(labelled) == len(rows)
        or (len(labelled) == 1 and 1 in sheet.numeric)
    ):
        return False
    first_row = rows[0][-1].row
    for label, start, end in spans:
        label.row, label.rowspan = first_row + start, end - start + 1
    return True


def _level(slots: list[Slot]) -> float:
    return Box.around(piece.box for slot in slots for piece in slot.pieces).center_y


def _span_group_label(sheet: Sheet, rows: list[list[Slot]]) -> None:
    """The only label between two rules stands for all the rows there, if they have their own."""
    labels = [row[0] for row in rows if row[0].first == 0]
    if len(rows) < 2 or len(labels) != 1 or labels[0].last > 0 or 1 in sheet.numeric:
        return
    if all(any(slot.first == 1 for slot in row) for row in rows):
        labels[0].row, labels[0].rowspan = rows[0][-1].row, len(rows)


def _merged_downwards(
    sheet: Sheet, rows: list[list[Slot]], open_above: list[set[int]]
) -> list[Slot]:
    """Where a rule stops short of a column, the cells above and below it are one."""
    slots = [slot for row in rows for slot in row]
    for col in range(len(sheet.columns)):
        starts = [index for index, cols in enumerate(open_above) if col not in cols]
        for top, end in pairwise([*starts, len(rows)]):
            if end - top < 2:
                continue
            inside = [
                s
                for s in slots
                if s.first <= col <= s.last and top < s.row + s.rowspan and s.row < end
            ]
            if inside and _is_one_cell(sheet, inside, col):
                kept, *others = inside
                for other in others:
                    kept.pieces += other.pieces
                    slots.remove(other)
                kept.row, kept.rowspan = top, end - top
    return slots


def _is_one_cell(sheet: Sheet, slots: list[Slot], col: int) -> bool:
    if any((s.first, s.last, s.rowspan) != (col, slots[0].last, 1) for s in slots):
        return False
    if len(slots) == 1:
        return sheet.is_lattice or (col not in sheet.numeric and col + 1 not in sheet.numeric)
    if all(is_value(slot.pieces[0].text) for slot in slots):
        return False
    if not sheet.is_lattice or col + 1 in sheet.numeric:
        return False
    return all(
        lower.pieces[0].box.top - upper.pieces[-1].box.bottom < LINE_GAP * sheet.em
        for upper, lower in pairwise(slots)
    )
