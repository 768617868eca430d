"""A table's printed rows with each phrase placed in its columns: the ground for its structure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.tables.columns import Column, find_columns
from indexer.tables.phrases import USUAL_SPACE, PrintedRow, printed_rows, type_size
from indexer.tables.ruling import Ruling, between
from indexer.tables.text import is_value, is_year
from indexer.text.numbers import is_number

# A phrase is in a column if it covers this share of it, or of itself; less is an overhang.
IN_COLUMN = 0.22
# Edges and centres within this many ems are aligned.
ALIGNED = 0.35
SEAM = 1.3  # a gap this many times the other spaces of a phrase parts two cells


@dataclass(slots=True, eq=False)
class Piece:
    """A phrase and the columns it lies in, `first` to `last`."""

    line: Line
    first: int
    last: int

    @property
    def box(self) -> Box:
        return self.line.box

    @property
    def text(self) -> str:
        return self.line.text

    @property
    def cols(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def spans(self) -> bool:
        return self.last > self.first

    def meets(self, other: Piece) -> bool:
        return self.first <= other.last and other.first <= self.last


PieceRow = list[Piece]


def row_box(row: PieceRow) -> Box:
    return Box.around([piece.line.box for piece in row])


def row_level(row: PieceRow) -> float:
    return median(piece.box.center_y for piece in row)


def is_bold(row: PieceRow) -> bool:
    return 2 * sum(piece.line.bold for piece in row) > len(row)


@dataclass(eq=False)
class Sheet:
    box: Box
    rows: list[PieceRow]
    columns: list[Column]
    ruling: Ruling
    em: float

    @cached_property
    def numeric(self) -> frozenset[int]:
        """The columns after the first that hold mostly values, going by their lower part."""
        counts = [[0, 0] for _ in self.columns]
        for row in self.rows[1:]:
            for piece in row:
                tally = counts[piece.first]
                if not piece.spans and (is_value(piece.text) or tally[True]):
                    tally[is_value(piece.text)] += 1
        sizes = [len(self.in_column(col)) for col in range(len(self.columns))]
        return frozenset(
            col
            for col, (texts, values) in enumerate(counts)
            if col and values > texts and values + 5 >= sizes[col] / 2
        )

    @cached_property
    def is_lattice(self) -> bool:
        """Whether upright rules part most of the columns."""
        return 2 * sum(column.rule is not None for column in self.columns) >= len(self.columns)

    @cached_property
    def cuts(self) -> list[frozenset[int]]:
        """For each printed row, the columns in which a rule parts it from the row above."""
        cuts = [frozenset[int]()]
        for above, below in pairwise(map(row_level, self.rows)):
            rules = between(self.ruling.across, above, below)
            cuts.append(
                frozenset(
                    col
                    for col, column in enumerate(self.columns)
                    if any(r.shared(column.left, column.right) > column.width / 2 for r in rules)
                )
            )
        return cuts

    @property
    def is_scanned(self) -> bool:
        return self.rows[0][0].line.words[0].confidence is not None

    def in_column(self, col: int) -> list[Piece]:
        return [piece for row in self.rows for piece in row if piece.first == piece.last == col]

    def is_data(self, row: PieceRow) -> bool:
        """Whether `row` has figures where the table has them, and not years that head them."""
        values = [p for p in row if p.first in self.numeric and is_value(p.text)]
        if 2 * len(values) < sum(piece.first in self.numeric for piece in row):
            return False
        figures = [p for p in values if not is_year(p.text) or p.first in self._year_columns]
        return 2 * len(figures) > len(values)

    @cached_property
    def _year_columns(self) -> set[int]:
        columns = ((col, self.in_column(col)) for col in self.numeric)
        return {
            col
            for col, pieces in columns
            if sum(is_year(piece.text) for piece in pieces) > max(1, len(pieces) / 2)
        }


def lay_out(words: Sequence[Word], box: Box, ruling: Ruling) -> Sheet | None:
    """None where the words do not make two rows and two columns."""
    ruling = ruling.inside(box)
    printed = printed_rows(words, ruling)
    if len(printed) < 2:
        return None
    columns = find_columns(printed, ruling)
    if len(columns) < 2:
        return None
    rows = [_place_row(row, columns) for row in printed]
    return Sheet(box, rows, columns, ruling, type_size(p for row in printed for p in row))


def _place_row(row: PrintedRow, columns: list[Column]) -> PieceRow:
    placed: PieceRow = []
    for phrase in row:
        for piece in _parted(_placed(phrase, columns), columns, alone=len(row) == 1):
            if placed and piece.first <= placed[-1].last:
                _settle(placed, piece)
            else:
                placed.append(piece)
    return placed


def _settle(placed: PieceRow, piece: Piece) -> None:
    """Two phrases want one column: one that spans gives way, or else they are one phrase."""
    last = placed[-1]
    if last.first < piece.first:
        last.last = piece.first - 1
    elif piece.last > last.last:
        piece.first = last.last + 1
    else:
        last.line = Line.of(last.line.words + piece.line.words)
        return
    placed.append(piece)


def _placed(phrase: Line, columns: list[Column]) -> Piece:
    left, _, right, _ = phrase.box
    cols = [
        col
        for col, c in enumerate(columns)
        if c.left < right
        and left < c.right
        and min(right, c.right) - max(left, c.left) > IN_COLUMN * min(c.width, right - left)
    ]
    if not cols:
        shared = [min(right, c.right) - max(left, c.left) for c in columns]
        cols = [shared.index(max(shared))]
    return Piece(phrase, cols[0], cols[-1])


def _parted(piece: Piece, columns: list[Column], *, alone: bool) -> Iterator[Piece]:
    """Cuts a phrase that is really neighbouring cells with no more than a space between."""
    words = piece.line.words
    if piece.spans and columns[piece.first + 1].rule is None:
        here, beyond = columns[piece.first], columns[piece.first + 1]
        for index in range(1, len(words)):
            left, right = Line.of(words[:index]), Line.of(words[index:])
            if _is_seam(left, right, here, beyond) and not (alone and _is_heading(piece, right)):
                yield Piece(left, piece.first, piece.first)
                yield from _parted(Piece(right, piece.first + 1, piece.last), columns, alone=False)
                return
    yield piece


def _is_heading(piece: Piece, rest: Line) -> bool:
    return len(piece.line.words) - len(rest.words) > 2 or rest.words[0].text[0].islower()


def _is_seam(left: Line, right: Line, here: Column, beyond: Column) -> bool:
    slack = ALIGNED * left.size
    first = right.words[0]
    if left.box.right > beyond.left + slack or right.box.left < here.right - slack:
        return False
    if first.superscript:
        return False
    if is_number(first.text) and is_number(left.words[-1].text):
        return True
    gaps = [b.box.left - a.box.right for line in (left, right) for a, b in pairwise(line.words)]
    if right.box.left - left.box.right > SEAM * max(
        median(gaps or [left.size]), USUAL_SPACE * left.size
    ):
        return True
    if first.text[0].islower():
        return False
    starts = max(abs(left.box.left - here.left), abs(right.box.left - beyond.left))
    ends = min(abs(word.box.right - beyond.right) for word in right.words)
    return min(starts, max(ends, abs(left.box.right - here.right))) < slack
