"""Makes cells of a table's body: its rows, and the cells merged across rows and columns."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from indexer.model.geometry import Box
from indexer.tables.common.cell_text import is_value, starts_lowercase
from indexer.tables.common.text_grid import FragmentRow, TextGrid
from indexer.tables.structure.centred_rows import regroup_centred
from indexer.tables.structure.header_cells import CellSlot, ruled_span
from indexer.tables.structure.row_style import RowStyle
from indexer.tables.structure.wrapped_rows import group_rows, surely_starts_row

Band = list[FragmentRow]  # the printed rows between two rules

# Rules mark the rows unless more than this share of the rows would be left without one.
UNRULED_ROWS = 0.25
OFF_CENTRE = 0.7  # twice the ems by which a centred label may miss the middle of its rows
LINE_GAP = 0.6  # ems of white between two lines of one merged cell
FUSED_CELLS = 3  # two may be one cell, cut at a wide space


def body_slots(grid: TextGrid, start: int) -> list[CellSlot]:
    """The cells of the printed rows from `start` on; their rows count from 0."""
    style = RowStyle.of(grid, grid.rows[start:])
    bands, cuts = _bands(grid, start)
    hidden = [_hidden_rows(style, band) for band in bands]
    by_rules = len(bands) >= (2 if grid.is_lattice else 3)
    by_rules &= sum(hidden) <= UNRULED_ROWS * (len(bands) + sum(hidden))
    rows: list[list[CellSlot]] = []
    open_above: list[set[int]] = []  # for each row, the columns where its rule is left out
    for band, cut, unruled in zip(bands, cuts, hidden, strict=True):
        is_one_row = by_rules and _is_one_row(grid, band, unruled)
        groups = [band] if is_one_row else regroup_centred(style, group_rows(style, band))
        groups = [part for group in groups for part in _apart_from_remarks(group)]
        band_rows = [_slots(grid, group, len(rows) + i) for i, group in enumerate(groups)]
        if not _span_centred_labels(grid, band_rows) and len(bands) > 1:
            _span_group_label(grid, band_rows)
        is_merging = cut and (by_rules or grid.is_lattice)
        open_above.append(set(range(len(grid.columns))) - cut if is_merging else set())
        open_above += [set() for _ in groups[1:]]
        rows += band_rows
    return _merged_downwards(grid, rows, open_above)


def _bands(grid: TextGrid, start: int) -> tuple[list[Band], list[frozenset[int]]]:
    """The bands, and the columns in which a rule runs above each."""
    bands, cuts = [[grid.rows[start]]], [frozenset[int]()]
    for row, cut in zip(grid.rows[start + 1 :], grid.cuts[start + 1 :], strict=True):
        if cut:
            bands.append([])
            cuts.append(cut)
        bands[-1].append(row)
    return bands, cuts


def _hidden_rows(style: RowStyle, band: Band) -> int:
    """How many more rows than one the band plainly holds."""
    full = [row for row in band if len(row) > 1]
    return sum(surely_starts_row(style, above, row) for above, row in pairwise(full))


def _is_one_row(grid: TextGrid, band: Band, hidden: int) -> bool:
    if grid.is_lattice:
        return hidden < 2 or not any(map(grid.is_data, band))
    if hidden:
        return False
    if len(band) > 1 and band[0][-1].first == 0 == band[1][0].first:
        title, label = band[0][0], band[1][0]
        is_alike = title.line.bold == label.line.bold or starts_lowercase(label.text)
        return is_alike and not title.text.endswith(":")
    return True


def _apart_from_remarks(group: Band) -> Iterator[Band]:
    """A line across several cells of its row would fuse them, so it is a row of its own."""

    def is_remark(row: FragmentRow) -> bool:
        return any(
            sum(map(fragment.meets, other)) >= FUSED_CELLS
            for fragment in row
            if fragment.spans
            for other in group
        )

    start = next((index for index, row in enumerate(group) if is_remark(row)), None)
    if start is None:
        yield group
    elif start:
        yield group[:start]
        yield from _apart_from_remarks(group[start:])
    else:
        end = next(index for index, row in enumerate(group) if len(row) >= FUSED_CELLS)
        yield group[: end or 1]
        yield from _apart_from_remarks(group[end or 1 :])


def _slots(grid: TextGrid, group: Band, row: int) -> list[CellSlot]:
    fragments = [fragment for printed in group for fragment in printed]
    slots: list[CellSlot] = []
    for fragment in sorted(fragments, key=lambda fragment: fragment.first):
        if slots and fragment.first <= slots[-1].last:
            slots[-1].last = max(slots[-1].last, fragment.last)
        else:
            slots.append(CellSlot([], row, fragment.first, fragment.last))
    for slot in slots:
        slot.fragments = [
            fragment for fragment in fragments if slot.first <= fragment.first <= slot.last
        ]
    if len(slots) == 1 and _is_centred_heading(grid, slots[0]):
        slots[0].first, slots[0].last = min(slots[0].first, 1), len(grid.columns) - 1
    elif grid.is_lattice:
        for slot in slots:
            others = [p for other in slots if other is not slot for p in other.fragments]
            first, last = ruled_span(grid, slot.fragments[0], others)
            slot.first, slot.last = min(first, slot.first), max(last, slot.last)
            slot.fragments[0].first, slot.fragments[0].last = slot.first, slot.last
    return slots


def _is_centred_heading(grid: TextGrid, slot: CellSlot) -> bool:
    fragment = slot.fragments[0]
    if grid.is_lattice or slot.first == 0 or is_value(fragment.text) or len(grid.columns) < 3:
        return False
    return fragment.spans or fragment.first in grid.numeric


def _span_centred_labels(grid: TextGrid, rows: list[list[CellSlot]]) -> bool:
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
            if abs(levels[start] + levels[end] - 2 * middle) < OFF_CENTRE * grid.em
        )
        end = next(ends, None)
        if end is None or label.last > 0:
            return False
        spans.append((label, start, end))
        start = end + 1
    if (
        start < len(rows)
        or len(labelled) == len(rows)
        or (len(labelled) == 1 and 1 in grid.numeric)
    ):
        return False
    first_row = rows[0][-1].row
    for label, start, end in spans:
        label.row, label.rowspan = first_row + start, end - start + 1
    return True


def _level(slots: list[CellSlot]) -> float:
    return Box.around(fragment.box for slot in slots for fragment in slot.fragments).center_y


def _span_group_label(grid: TextGrid, rows: list[list[CellSlot]]) -> None:
    """The only label between two rules stands for all the rows there, if they have their own."""
    labels = [row[0] for row in rows if row[0].first == 0]
    if len(rows) < 2 or len(labels) != 1 or labels[0].last > 0 or 1 in grid.numeric:
        return
    if all(any(slot.first == 1 for slot in row) for row in rows):
        labels[0].row, labels[0].rowspan = rows[0][-1].row, len(rows)


def _merged_downwards(
    grid: TextGrid, rows: list[list[CellSlot]], open_above: list[set[int]]
) -> list[CellSlot]:
    """Where a rule stops short of a column, the cells above and below it are one."""
    slots = [slot for row in rows for slot in row]
    for col in range(len(grid.columns)):
        starts = [index for index, cols in enumerate(open_above) if col not in cols]
        for top, end in pairwise([*starts, len(rows)]):
            if end - top < 2:
                continue
            inside = [
                s
                for s in slots
                if s.first <= col <= s.last and top < s.row + s.rowspan and s.row < end
            ]
            if inside and _is_one_cell(grid, inside, col):
                kept, *others = inside
                for other in others:
                    kept.fragments += other.fragments
                    slots.remove(other)
                kept.row, kept.rowspan = top, end - top
    return slots


def _is_one_cell(grid: TextGrid, slots: list[CellSlot], col: int) -> bool:
    if any((s.first, s.last, s.rowspan) != (col, slots[0].last, 1) for s in slots):
        return False
    if len(slots) == 1:
        return grid.is_lattice or (col not in grid.numeric and col + 1 not in grid.numeric)
    if all(is_value(slot.fragments[0].text) for slot in slots):
        return False
    if not grid.is_lattice or col + 1 in grid.numeric:
        return False
    return all(
        lower.fragments[0].box.top - upper.fragments[-1].box.bottom < LINE_GAP * grid.em
        for upper, lower in pairwise(slots)
    )
