"""A grid's header, its columns' names, and the size of its rows and columns on the page."""

from __future__ import annotations

from bisect import bisect_left
from itertools import accumulate

from indexer.model.content import Grid
from indexer.model.table_rows import LEVEL_SEPARATOR
from indexer.readers.headers import header_rows
from indexer.structured.metrics import LETTER_WIDTH, LINE_HEIGHT, LINE_LETTERS, MARGIN, wrap

# In letters. A sheet's cell is one line, and shows as much as fits, as in a spreadsheet.
_NARROWEST, _WIDEST_ON_A_SHEET, _NARROWEST_WRAPPED = 3, 40, 12
_MOST_LINES_IN_A_ROW = 50


class TableLayout:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.header_rows = header_rows(grid) if grid.header_rows is None else grid.header_rows
        width = grid.width
        self.columns = self._names(width)
        letters = self._letters(width)
        self.edges = list(accumulate((n * LETTER_WIDTH for n in letters), initial=MARGIN))
        lines = (self._lines(index, letters) for index in range(len(grid.rows)))
        self._tops = list(accumulate(lines, initial=0))
        self._tall = sorted(place for place, (rowspan, _) in grid.spans.items() if rowspan > 1)
        self._tallest = max((rowspan for rowspan, _ in grid.spans.values()), default=1)

    def height(self, start: int, end: int) -> float:
        return (self._tops[end] - self._tops[start]) * LINE_HEIGHT

    def reaching_into(self, row: int) -> list[tuple[int, int]]:
        """The merged cells that start above this row and cover it."""
        start, end = (bisect_left(self._tall, (at, 0)) for at in (row - self._tallest, row))
        return [p for p in self._tall[start:end] if p[0] + self.grid.spans[p][0] > row]

    def _names(self, width: int) -> tuple[str, ...]:
        levels: list[list[str]] = [[] for _ in range(width)]
        for index, row in enumerate(self.grid.rows[: self.header_rows]):
            starts = sorted(row)
            for col, following in zip(starts, [*starts[1:], width], strict=False):
                end = col + self.grid.spans.get((index, col), (1, 1))[1]
                # With no merged cells to tell, an upper name reaches to the next one.
                if not self.grid.spans and index < self.header_rows - 1:
                    end = following if col in self.grid.rows[index + 1] else end
                for covered in levels[col:end]:
                    covered.append(row[col])
        return tuple(LEVEL_SEPARATOR.join(dict.fromkeys(names)) for names in levels)

    def _letters(self, width: int) -> list[int]:
        """The width of each column, with one letter to part it from the next."""
        longest = [_NARROWEST] * width
        for row in self.grid.rows:
            for col, text in row.items():
                if len(text) > longest[col]:
                    longest[col] = len(text)
        widest = _WIDEST_ON_A_SHEET
        if not self.grid.sheet_rows:
            widest = LINE_LETTERS
            while widest > _NARROWEST_WRAPPED and (
                sum(min(each, widest) + 1 for each in longest) > LINE_LETTERS
            ):
                widest -= 1
        return [min(each, widest) + 1 for each in longest]

    def _lines(self, index: int, letters: list[int]) -> int:
        if self.grid.sheet_rows:
            return 1
        needed = 1
        for col, text in self.grid.rows[index].items():
            room = sum(letters[col : col + self.grid.spans.get((index, col), (1, 1))[1]]) - 1
            needed = max(needed, len(wrap(text, room)))
        return min(needed, _MOST_LINES_IN_A_ROW)
