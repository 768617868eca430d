"""A candidate's printed rows, with each phrase placed in its columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.tables.common.cell_text import is_list_mark, is_value, is_year
from indexer.tables.common.columns import TableColumn, find_columns
from indexer.tables.common.phrases import USUAL_SPACE, PrintedRow, printed_rows, type_size
from indexer.tables.common.ruling import Ruling, between
from indexer.text.numbers import is_number

# A phrase is in a column if it covers this share of it, or of itself; less is an overhang.
IN_COLUMN = 0.22
# Edges and centres within this many ems are aligned.
ALIGNED = 0.35
SEAM = 1.3  # a gap this many times the other spaces of a phrase separates two cells
LABELLED_ROWS = 0.7  # the others wrap, or are totals


@dataclass(slots=True, eq=False)
class Fragment:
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

    def meets(self, other: Fragment) -> bool:
        return self.first <= other.last and other.first <= self.last


FragmentRow = list[Fragment]


def row_box(row: FragmentRow) -> Box:
    return Box.around([fragment.line.box for fragment in row])


def row_level(row: FragmentRow) -> float:
    return median(fragment.box.center_y for fragment in row)


def is_bold(row: FragmentRow) -> bool:
    return 2 * sum(fragment.line.bold for fragment in row) > len(row)


@dataclass(eq=False)
class TextGrid:
    box: Box
    rows: list[FragmentRow]
    columns: list[TableColumn]
    ruling: Ruling
    em: float

    @cached_property
    def numeric(self) -> frozenset[int]:
        """The columns after the first that hold mostly values, going by their lower part."""
        counts = [[0, 0] for _ in self.columns]
        for row in self.rows[1:]:
            for fragment in row:
                tally = counts[fragment.first]
                if not fragment.spans and (is_value(fragment.text) or tally[True]):
                    tally[is_value(fragment.text)] += 1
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
        """For each printed row, the columns in which a rule separates it from the row above."""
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
    def has_row_labels(self) -> bool:
        """Whether the first column starts anew beside each row of numbers, as prose does not."""
        data = list(filter(self.is_data, self.rows))
        labelled = sum(row[0].first == 0 and row[0].text[0].isupper() for row in data)
        return 1 in self.numeric and labelled > LABELLED_ROWS * len(data)

    @property
    def is_scanned(self) -> bool:
        return self.rows[0][0].line.words[0].confidence is not None

    def in_column(self, col: int) -> list[Fragment]:
        return [
            fragment
            for row in self.rows
            for fragment in row
            if fragment.first == fragment.last == col
        ]

    def is_data(self, row: FragmentRow) -> bool:
        """Whether `row` has numbers where the table has them, and not years that head them."""
        numeric = self.numeric
        entries = [p for p in row if p.first in numeric]
        values = [p for p in entries if is_value(p.line.text)]
        if 2 * len(values) < len(entries):
            return False
        numbers = [p for p in values if not is_year(p.line.text) or p.first in self._year_columns]
        # One number in a labelled row may look like a year by chance.
        is_chance = (
            len(values) == 2 == len(entries) and row[0].first == 0 and row is not self.rows[0]
        )
        return 2 * len(numbers) + is_chance > len(values)

    @cached_property
    def _year_columns(self) -> set[int]:
        columns = ((col, self.in_column(col)) for col in self.numeric)
        return {
            col
            for col, fragments in columns
            if sum(is_year(fragment.text) for fragment in fragments) > max(1, len(fragments) / 2)
        }


def build_text_grid(words: Sequence[Word], box: Box, ruling: Ruling) -> TextGrid | None:
    """None where the words do not make two rows and two columns."""
    ruling = ruling.inside(box)
    printed = printed_rows(words, ruling)
    if len(printed) < 2:
        return None
    columns = find_columns(printed, ruling)
    if len(columns) < 2:
        return None
    rows = [_place_row(row, columns) for row in printed]
    return TextGrid(box, rows, columns, ruling, type_size(p for row in printed for p in row))


def _place_row(row: PrintedRow, columns: list[TableColumn]) -> FragmentRow:
    placed: FragmentRow = []
    alone = len(row) == 1 or (len(row) == 2 and is_list_mark(row[0].text) and len(columns) > 2)
    for phrase in row:
        for fragment in _split_fragment(_placed(phrase, columns), columns, alone=alone):
            if placed and fragment.first <= placed[-1].last:
                _resolve_overlap(placed, fragment)
            else:
                placed.append(fragment)
    return placed


def _resolve_overlap(placed: FragmentRow, fragment: Fragment) -> None:
    """Two phrases want one column: one that spans gives way, or else they are one phrase."""
    last = placed[-1]
    if last.first < fragment.first:
        last.last = fragment.first - 1
    elif fragment.last > last.last:
        fragment.first = last.last + 1
    else:
        last.line = Line.of(last.line.words + fragment.line.words)
        return
    placed.append(fragment)


def _placed(phrase: Line, columns: list[TableColumn]) -> Fragment:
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
    return Fragment(phrase, cols[0], cols[-1])


def _split_fragment(
    fragment: Fragment, columns: list[TableColumn], *, alone: bool
) -> Iterator[Fragment]:
    """Cuts a phrase that is really neighbouring cells with no more than a space between."""
    words = fragment.line.words
    if fragment.spans and columns[fragment.first + 1].rule is None:
        here, beyond = columns[fragment.first], columns[fragment.first + 1]
        for index in range(1, len(words)):
            left, right = Line.of(words[:index]), Line.of(words[index:])
            if _is_seam(left, right, here, beyond) and not (alone and _is_heading(fragment, right)):
                yield Fragment(left, fragment.first, fragment.first)
                yield from _split_fragment(
                    Fragment(right, fragment.first + 1, fragment.last), columns, alone=False
                )
                return
    yield fragment


def _is_heading(fragment: Fragment, rest: Line) -> bool:
    return len(fragment.line.words) - len(rest.words) > 2 or rest.words[0].text[0].islower()


def _is_seam(left: Line, right: Line, here: TableColumn, beyond: TableColumn) -> bool:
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
