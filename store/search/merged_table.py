"""The rows that a search finds as one table, their columns lined up by name."""

from __future__ import annotations

import io
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from indexer.text.numbers import Notation, Number, read_number
from indexer.text.quantities import has_decimal_comma
from indexer.writers.spreadsheets import NARROWEST_COLUMN, WIDEST_COLUMN
from store.errors import RefusedError
from store.library import Library
from store.query.filter_values import category_key
from store.query.model import Kind, Sort
from store.search.exports import csv_table
from store.search.request import Request
from store.search.search import Search

# They are held in memory, since the last may bring a new column.
MOST_ROWS = 200_000
# Excel takes 16,384, but nobody can use tables that have so little in common.
MOST_COLUMNS = 1000
SOURCE_COLUMNS = ("Source", "Source page", "Source link")

Value = str | Number
# A column's folded name, and how many of that name stand before it in its table.
_Key = tuple[str, int]


class MergedTable(NamedTuple):
    names: list[str]
    rows: list[list[Value]]


class _Row(NamedTuple):
    cells: dict[int, str]
    source: tuple[str, str, str]


def merged_table(library: Library, request: Request, base_url: str) -> MergedTable:
    """The oldest document's rows first, and each table's in its own order."""
    names: dict[_Key, str] = {}
    rows: list[tuple[dict[_Key, Value], tuple[str, str, str]]] = []
    for (*_, language, columns), its in sorted(_tables(library, request, base_url).items()):
        keys, notation = list(_keys(columns)), _notation(its, language or None)
        for at, key in enumerate(keys):
            name = " ".join(columns[at].split()) or f"Column {at + 1}"
            names.setdefault(key, f"{name} ({key[1] + 1})" if key[1] else name)
        for cells, source in its:
            values = {keys[at]: read_number(x, notation) or x for at, x in cells.items()}
            rows.append((values, source))
    if len(names) > MOST_COLUMNS:
        raise RefusedError(
            f"The rows have {len(names):,} different columns, and the limit is {MOST_COLUMNS:,}. "
            "Narrow the search to tables that are alike, for example with column:."
        )
    return MergedTable(
        [*names.values(), *SOURCE_COLUMNS],
        [
            [
                *(values.get(key, "") for key in names),
                name,
                read_number(page, Notation()) or page,
                link,
            ]
            for values, (name, page, link) in rows
        ],
    )


def to_csv_lines(table: MergedTable) -> Iterator[str]:
    return csv_table(table.names, (list(map(_plain, row)) for row in table.rows))


def to_xlsx(table: MergedTable) -> bytes:
    import xlsxwriter  # only a download needs it, and every command would pay for the import

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Rows"), book.add_format({"bold": True})
        style = cache(lambda pattern: book.add_format({"num_format": pattern}))
        widths = [max(NARROWEST_COLUMN, len(name)) for name in table.names]
        for row, values in enumerate(table.rows, start=1):
            for col, value in enumerate(values):
                if isinstance(value, Number):
                    sheet.write_number(row, col, float(value.value), style(value.pattern))
                elif value:
                    sheet.write_string(row, col, value)
                    widths[col] = max(widths[col], len(value))
        for col, name in enumerate(table.names):
            sheet.write_string(0, col, name, bold)
            sheet.set_column(col, col, min(widths[col] + 4, WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
    return out.getvalue()


def _tables(
    library: Library, request: Request, base_url: str
) -> dict[tuple[int, int, int, str, tuple[str, ...]], list[_Row]]:
    """By day, document and table, and then what its rows need: its language and its columns."""
    search = Search(library, replace(request, kinds=(Kind.ROW,), sort=Sort.PLACE, cursor=None))
    if search.total > MOST_ROWS:
        raise RefusedError(
            f"The search finds {search.total:,} rows, and one table may have {MOST_ROWS:,}. "
            "Narrow it, for example with after: and before:."
        )
    tables = defaultdict(list)
    for hit in search.all_hits():
        record = hit.record
        for unit in (each for each in hit.parts or (hit.unit,) if each.kind is Kind.ROW):
            details, text = unit.details, unit.passage.text
            cells = {cell.col: text[cell.start : cell.end] for cell in details.cells}
            link = f"{base_url}/documents/{record.id}?page={unit.page}"
            place = record.day.toordinal(), record.number, details.index or 0
            row = _Row(cells, (record.name, str(unit.page), link))
            tables[*place, record.language or "", details.columns].append(row)
    return tables


def _keys(columns: tuple[str, ...]) -> Iterator[_Key]:
    seen: Counter[str] = Counter()
    for at, name in enumerate(columns):
        folded = category_key(name).strip(" .:*") or f"column {at + 1}"
        yield folded, seen[folded]
        seen[folded] += 1


def _notation(rows: list[_Row], language: str | None) -> Notation:
    texts = [text for row in rows for text in row.cells.values()]
    return replace(Notation.of(texts), decimal_comma=has_decimal_comma(texts, language))


def _plain(value: Value) -> str:
    if not isinstance(value, Number):
        return value
    decimals = value.pattern.partition(";")[0].partition(".")[2].count("0")
    is_percentage = "%" in value.pattern
    return f"{value.value.scaleb(2 * is_percentage):.{decimals}f}{'%' * is_percentage}"
