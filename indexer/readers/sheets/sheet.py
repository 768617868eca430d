"""A sheet's cells to blocks: it may hold several tables, with titles above and notes below."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from indexer.model.content import Block, Grid, PageBreak, Row, Spans, Text
from indexer.model.document import Role
from indexer.readers.headers import is_header
from indexer.text.numbers import is_number

Rows = dict[int, Row]  # by their place on the sheet, from 0

# More lone cells than this in a run are a list, not a title or a note.
_MOST_LONE_ROWS = 6
_SAMPLE_ROWS = 10
_LONGEST_TITLE = 200


@dataclass(slots=True)
class Sheet:
    name: str | None
    rows: Rows = field(default_factory=dict)
    spans: Spans = field(default_factory=dict)
    extras: list[Block] = field(default_factory=list)  # comments, pictures, running heads

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [PageBreak(self.name)]
        for band in _bands(self.rows):
            for rows in _side_by_side(band):
                blocks += _table(rows, self.spans)
        return blocks + self.extras


def _bands(rows: Rows) -> Iterator[Rows]:
    """Empty rows end a table only where another one starts after them."""
    runs: list[list[int]] = []
    for index in sorted(rows):
        if runs and runs[-1][-1] == index - 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    band: Rows = {}
    body: list[Row] = []  # the band's last rows of several cells
    waiting: list[int] = []  # lone cells, which go with whatever follows
    for run in runs:
        wide = [rows[index] for index in run if len(rows[index]) > 1]
        if not wide:
            waiting += run
            continue
        titled = bool(waiting) or len(rows[run[0]]) == 1
        if len(body) > 1 and _starts_table(wide, body, titled):
            yield band
            band, body = {}, []
        band.update((index, rows[index]) for index in (*waiting, *run))
        body, waiting = (body + wide[-_SAMPLE_ROWS:])[-_SAMPLE_ROWS:], []
    if band:
        yield band
    if waiting:
        yield {index: rows[index] for index in waiting}


def _starts_table(rows: list[Row], before: list[Row], titled: bool) -> bool:
    head, below = rows[0], rows[1 : 1 + _SAMPLE_ROWS]
    if not below or not is_header(head, below):
        return False
    over_figures = any(
        is_number(row.get(col, "")) for row in (before[-1], below[0]) for col in head
    )
    used, known = ({col for row in each for col in row} for each in (rows[:_SAMPLE_ROWS], before))
    return over_figures or titled or not used <= known


def _side_by_side(band: Rows) -> Iterator[Rows]:
    """An empty column parts two tables, unless both sides have the same rows and other names."""
    columns = sorted({col for row in band.values() for col in row})
    gaps = [i + 1 for i, (a, b) in enumerate(pairwise(columns)) if b > a + 1]
    groups = [set(columns[start:end]) for start, end in pairwise([0, *gaps, len(columns)])]
    if len(groups) < 2 or any(len(group) < 2 for group in groups):
        yield band
        return
    group_of = {col: index for index, group in enumerate(groups) for col in group}
    parts: list[Rows] = [{} for _ in groups]
    for index, row in band.items():
        for col, text in row.items():
            parts[group_of[col]].setdefault(index, {})[col] = text
    wide = [[index for index, row in part.items() if len(row) > 1] for part in parts]
    if not all(wide):
        yield band
        return
    names = {tuple(part[its[0]].values()) for part, its in zip(parts, wide, strict=True)}
    extents = {(its[0], its[-1]) for its in wide}
    yield from parts if len(extents) > 1 or len(names) < len(parts) else [band]


def _table(rows: Rows, spans: Spans) -> list[Block]:
    indexes = list(rows)
    start = next((i for i, index in enumerate(indexes) if len(rows[index]) > 1), len(indexes))
    if start > _MOST_LONE_ROWS:
        start = 0
    elif 0 < start < len(indexes) and _is_group_name(indexes[start - 1], rows, indexes[start]):
        start -= 1
    lead = [text for index in indexes[:start] for text in rows[index].values()]
    if start == len(indexes):
        return [Text(text) for text in lead]
    title = lead.pop(0) if lead and len(lead[0]) <= _LONGEST_TITLE else ""
    grid = _grid({index: rows[index] for index in indexes[start:]}, spans)
    grid.caption = title
    return [*(Text(text, Role.BODY) for text in lead), grid]


def _is_group_name(index: int, rows: Rows, header: int) -> bool:
    """A lone cell just over some of the header's columns is its upper level, not a title."""
    return index + 1 == header and min(rows[header]) < min(rows[index]) < max(rows[header])


def _grid(rows: Rows, spans: Spans) -> Grid:
    """Without the empty rows and columns."""
    indexes = list(rows)
    columns = sorted({col for row in rows.values() for col in row})
    place = {col: position for position, col in enumerate(columns)}
    texts = list(rows.values())
    if columns[-1] >= len(columns):
        texts = [{place[col]: text for col, text in row.items()} for row in texts]
    merged: Spans = {}
    for position, index in enumerate(indexes if spans else ()):
        for col in rows[index]:
            if span := spans.get((index, col)):
                rowspan = bisect_left(indexes, index + span[0]) - position
                colspan = bisect_left(columns, col + span[1]) - place[col]
                merged[position, place[col]] = max(1, rowspan), max(1, colspan)
    return Grid(texts, merged, sheet_rows=indexes, sheet_columns=columns)
