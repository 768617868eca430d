"""Makes cells of a header: names wrapped over lines, and levels that span the names below."""

from __future__ import annotations

import re
from dataclasses import dataclass

from indexer.tables.phrases import misalignment
from indexer.tables.ruling import Segment, between
from indexer.tables.sheet import ALIGNED, Piece, PieceRow, Sheet
from indexer.tables.text import is_unfinished, is_year, starts_small

# A name is centred over a group of columns if it is off by less than this share of their width.
CENTRED = 0.12
LARGER_TYPE = 1.12  # about one step in size

Span = tuple[int, int]  # the first column and the last


@dataclass(slots=True, eq=False)
class Slot:
    """The pieces of one cell, and where it stands in the grid."""

    pieces: list[Piece]
    row: int
    first: int
    last: int
    rowspan: int = 1


def header_slots(sheet: Sheet, rows: list[PieceRow]) -> list[Slot]:
    for index in reversed(range(len(rows))):
        for piece in rows[index]:
            _widen(sheet, piece, rows[index], rows[index + 1 :])
    slots: list[Slot] = []
    for row in rows:
        for piece in row:
            above = [s for s in slots if s.first <= piece.last and piece.first <= s.last]
            if above and _wraps_from(sheet, above[-1], piece):
                above[-1].pieces.append(piece)
            else:
                level = max((slot.row + 1 for slot in above), default=0)
                slots.append(Slot([piece], level, piece.first, piece.last))
    _fill_levels(slots)
    return slots


def ruled_span(sheet: Sheet, piece: Piece, neighbours: PieceRow) -> Span:
    """The columns of a merged cell: `piece` reaches on wherever an upright rule is left out."""
    taken = {col for other in neighbours if other is not piece for col in other.cols}

    def is_open(col: int) -> bool:
        x = sheet.columns[col].rule
        return x is not None and not sheet.ruling.parts_sideways(x - 5, x + 5, piece.box.center_y)

    first, last = piece.first, piece.last
    while first > 0 and first - 1 not in taken and is_open(first):
        first -= 1
    while last + 1 < len(sheet.columns) and last + 1 not in taken and is_open(last + 1):
        last += 1
    return first, last


def _widen(sheet: Sheet, piece: Piece, row: PieceRow, lower: list[PieceRow]) -> None:
    below = [other for lower_row in lower for other in lower_row]
    span = ruled_span(sheet, piece, row) if _is_fenced(sheet, piece) else None
    under = next((other for other in below if other.meets(piece)), None)
    if span and under and _lines_up(piece, under) and _is_broken_off(sheet, piece, under):
        span = (under.first, under.last)
    if below and span in (None, (piece.first, piece.last)) and not _is_boxed_in(sheet, piece):
        span = (
            _underlined_span(sheet, piece, row, below)
            or _wrapped_span(sheet, piece, row, lower[0])
            or _centred_span(sheet, piece, row, below)
        )
    if span:
        piece.first, piece.last = span


def _is_broken_off(sheet: Sheet, piece: Piece, under: Piece) -> bool:
    """On a scan an upright rule may fade out beside the first line of a name."""
    return sheet.is_scanned and not piece.spans and not _is_ruled_between(sheet, piece, under)


def _is_fenced(sheet: Sheet, piece: Piece) -> bool:
    return sheet.ruling.parts_sideways(sheet.box.left - 3, sheet.box.right + 3, piece.box.center_y)


def _is_boxed_in(sheet: Sheet, piece: Piece) -> bool:
    limits = [
        sheet.columns[col] for col in (piece.first, piece.last + 1) if 0 < col < len(sheet.columns)
    ]
    return _is_fenced(sheet, piece) and all(column.rule is not None for column in limits)


def _free_columns(sheet: Sheet, piece: Piece, row: PieceRow) -> range:
    """As far as `piece` could reach without meeting its neighbours or the row labels."""
    first = max((other.last + 1 for other in row if other.last < piece.first), default=1)
    stop = min(
        (other.first for other in row if other.first > piece.last), default=len(sheet.columns)
    )
    return range(min(first, piece.first), stop)


def _underlined_span(sheet: Sheet, piece: Piece, row: PieceRow, below: PieceRow) -> Span | None:
    """The columns over the rule that runs under `piece` and under none of its neighbours."""
    floor = min(
        (other.box.center_y for other in below if other.meets(piece)),
        default=below[-1].box.center_y,
    )
    for rule in between(sheet.ruling.across, piece.box.center_y, floor):
        if _covers(rule, piece.box.center_x):
            cols = sorted(c for o in below if _covers(rule, o.box.center_x) for c in o.cols)
            if not cols or any(o is not piece and _covers(rule, o.box.center_x) for o in row):
                return None
            first = max(cols[0], min(piece.first, 1))  # a rule may also run under the labels
            return (first, cols[-1]) if first <= cols[-1] else None
    return None


def _covers(rule: Segment, x: float) -> bool:
    return rule.start <= x <= rule.end


def _wrapped_span(sheet: Sheet, piece: Piece, row: PieceRow, next_row: PieceRow) -> Span | None:
    """The first line of a name takes the columns of its second."""
    under = [other for other in next_row if other.meets(piece)]
    if len(under) != 1 or not under[0].spans or _is_ruled_between(sheet, piece, under[0]):
        return None
    if not _lines_up(piece, under[0]) or _tops_all(sheet, piece, row, next_row):
        return None
    free = _free_columns(sheet, piece, row)
    return (under[0].first, under[0].last) if set(under[0].cols) <= set(free) else None


def _tops_all(sheet: Sheet, piece: Piece, row: PieceRow, below: PieceRow) -> bool:
    """Whether `piece` stands alone in the middle, over groups or in larger type than the names."""
    names = [other for other in below if other.first]
    if sum(other.first > 0 for other in row) > 1 or len(names) < 2:
        return False
    if _offset(sheet, piece, (1, len(sheet.columns) - 1)) > CENTRED:
        return False
    is_larger = piece.line.size > LARGER_TYPE * max(other.line.size for other in names)
    return is_larger or all(other.spans for other in names)


def _offset(sheet: Sheet, piece: Piece, span: Span) -> float:
    left, right = sheet.columns[span[0]].left, sheet.columns[span[1]].right
    return abs((left + right) / 2 - piece.box.center_x) / max(right - left, 1)


def _centred_span(sheet: Sheet, piece: Piece, row: PieceRow, below: PieceRow) -> Span | None:
    names = {col: other for other in reversed(below) for col in other.cols}
    under, free = names.get(piece.first), _free_columns(sheet, piece, row)
    if piece.first == 0 or under is None:
        return None
    is_level = (
        piece.spans
        or _is_ruled_between(sheet, piece, under)
        or _tops_all(sheet, piece, row, list(set(names.values())))
        or (_heads_series(piece, names, free) and [p.text for p in row].count(piece.text) == 1)
    )
    if not is_level and (_lines_up(piece, under) or starts_small(under.text)):
        return None
    offsets = {
        (first, last): _offset(sheet, piece, (first, last))
        for first in range(free.start, piece.first + 1)
        for last in range(max(piece.last, first + 1), free.stop)
        if all(col in names for col in range(first, last + 1))
        and (names[first].first, names[last].last) == (first, last)
    }
    starts_here = [span for span in offsets if span[0] == piece.first]
    is_flush = abs(piece.box.left - under.box.left) < ALIGNED * piece.line.size
    best = min(offsets.values(), default=1.0)
    if is_level and starts_here and is_flush and best > CENTRED / 3:
        return starts_here[-1]
    close = [span for span, offset in offsets.items() if offset < min(best + CENTRED / 3, CENTRED)]
    return max(close, key=lambda span: span[1] - span[0], default=None)


def _heads_series(piece: Piece, names: dict[int, Piece], free: range) -> bool:
    """Whether the names under `piece` make no sense without it: Q1 Q2, or names that recur."""
    under = names[piece.first]
    beside = [names[c] for c in (piece.first - 1, piece.first + 1) if c in free and c in names]
    if not beside or is_unfinished(piece.text) or (starts_small(under.text) and " " in under.text):
        return False
    texts = [other.text for other in set(names.values())]
    if all(texts.count(other.text) > 1 for other in (under, beside[-1])):
        return under.text != beside[-1].text
    shape = re.sub(r"\d+", "0", under.text)
    alike = any(o.text != under.text and re.sub(r"\d+", "0", o.text) == shape for o in beside)
    return alike or is_year(piece.text)


def _lines_up(piece: Piece, under: Piece) -> bool:
    """A typewriter centres only to the nearest letter, and OCR's boxes are rough."""
    is_rough = piece.line.words[0].monospace or piece.line.words[0].confidence is not None
    return misalignment(piece.box, under.box) < ALIGNED * piece.line.size * (3 if is_rough else 1)


def _is_ruled_between(sheet: Sheet, upper: Piece, lower: Piece) -> bool:
    return sheet.ruling.parts_downwards(upper.box.center_y, lower.box.center_y, lower.box.center_x)


def _wraps_from(sheet: Sheet, slot: Slot, piece: Piece) -> bool:
    if _is_ruled_between(sheet, slot.pieces[-1], piece):
        return False
    return (slot.first, slot.last) == (piece.first, piece.last)


def _fill_levels(slots: list[Slot]) -> None:
    """A name with none under it reaches down to the body."""
    depth = max((slot.row + 1 for slot in slots), default=0)
    for slot in slots:
        under = (
            o.row
            for o in slots
            if o.row > slot.row and o.first <= slot.last and slot.first <= o.last
        )
        slot.rowspan = min(under, default=depth) - slot.row
