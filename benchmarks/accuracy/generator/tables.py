"""Tables that fit a column."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import get_args

from benchmarks.accuracy.description import Cell, Ruling, Style, Table
from benchmarks.accuracy.fonts import text_width
from benchmarks.accuracy.generator.prose import Prose

_SPARE = 2  # points, so that no producer's rounding breaks a word
# How often each kind comes.
_KINDS = {
    "numbers": 8,
    "words": 3,
    "centred": 2,
    "short": 2,
    "called a figure": 2,
    "blank": 1,
    "one column": 1,
}


def describe_table(random: Random, prose: Prose, style: Style) -> Table:
    padding = random.choice((4, 5, 7))
    (kind,) = random.choices(list(_KINDS), list(_KINDS.values()))
    columns = 1 if kind == "one column" else random.randint(3, 7)
    while True:
        cells = _of_kind(kind, _cells(random, prose, columns), random, prose)
        least = _widths(cells, style, padding, wrapped=True)
        if sum(least) <= style.column_width or columns <= 2:
            break
        columns -= 1
    most = _widths(cells, style, padding, wrapped=False)
    if sum(most) > style.column_width:
        given = (style.column_width - sum(least)) / max(sum(most) - sum(least), 1)
        widths = [low + given * (high - low) for low, high in zip(least, most, strict=True)]
    else:
        stretch = random.choice((0, 0.4, 1)) * (style.column_width - sum(most)) / columns
        widths = [each + stretch for each in most]
    label = "figure" if kind == "called a figure" else "table"
    caption = prose.caption(label) if label == "figure" or random.random() < 0.75 else ""
    # Without a grid, nothing would show these to be tables.
    ruling: Ruling = "grid" if kind in ("one column", "blank") else random.choice(get_args(Ruling))
    return Table(tuple(cells), tuple(widths), padding, ruling, caption, label == "figure")


def _of_kind(kind: str, cells: list[Cell], random: Random, prose: Prose) -> list[Cell]:
    first = max(cell.row for cell in cells if cell.header) + 1
    if kind == "short":
        return [cell for cell in cells if cell.row < first + 2]
    if kind == "blank":
        return [cell if cell.header or not cell.col else replace(cell, text="") for cell in cells]
    if kind == "centred":
        return [replace(cell, align="center") if cell.col else cell for cell in cells]
    if kind == "words":
        long = {col for col in range(1, cells[-1].col + 1) if random.random() < 0.4}
        return [
            replace(cell, align="left")
            if cell.header or not cell.col
            else Cell(cell.row, cell.col, prose.topic() if cell.col in long else prose.nouns(1)[0])
            for cell in cells
        ]
    return cells


def _cells(random: Random, prose: Prose, columns: int) -> list[Cell]:
    worded = columns >= 3 and random.random() < 0.3  # the last column holds phrases
    cells = _header(random, prose, columns, worded)
    formats = [(random.randint(2, 4), random.choice((0, 0, 1, 2))) for _ in range(columns)]
    empty = random.choice((0, 0, 0.15))
    long_stubs = random.choice((0, 0, 0.4))
    for row, noun in enumerate(prose.nouns(random.randint(3, 9)), cells[-1].row + 1):
        cells.append(Cell(row, 0, prose.topic() if random.random() < long_stubs else noun))
        for col in range(1, columns):
            if worded and col == columns - 1:
                cells.append(Cell(row, col, prose.topic()))
            else:
                text = "" if col > 1 and random.random() < empty else prose.number(*formats[col])
                cells.append(Cell(row, col, text, align="right"))
    return cells


def _header(random: Random, prose: Prose, columns: int, worded: bool) -> list[Cell]:
    names = prose.nouns(columns)
    spanning = columns >= 3 and not worded and random.random() < 0.4
    cells = [Cell(0, 0, names[0], rowspan=1 + spanning, header=True)]
    if spanning:
        starts = range(1, columns - 1, 2)
        for year, col in enumerate(starts, random.randint(1990, 2020)):
            span = columns - col if col == starts[-1] else 2
            cells.append(Cell(0, col, str(year), colspan=span, header=True, align="center"))
    for col in range(1, columns):
        left = worded and col == columns - 1
        cells.append(
            Cell(int(spanning), col, names[col], header=True, align="left" if left else "right")
        )
    return cells


def _widths(cells: list[Cell], style: Style, padding: float, wrapped: bool) -> list[float]:
    widths = [0.0] * (cells[-1].col + 1)
    for cell in cells:
        if cell.colspan == 1:
            for piece in cell.text.split() if wrapped else [cell.text]:
                width = text_width(piece, style.font, style.small, cell.header)
                widths[cell.col] = max(widths[cell.col], width + 2 * padding + _SPARE)
    return widths
