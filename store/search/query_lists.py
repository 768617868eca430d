"""Reads a list of queries as Notepad or Excel saves it: text, CSV or XLSX."""

from __future__ import annotations

import re
from typing import NamedTuple

from indexer.errors import UnreadableFileError
from indexer.text.delimited import Rows, sniff, split
from store.user_lists import check_size, is_workbook, plain_text, workbook_rows

# A sheet may have a title and a blank line or two above its header.
HEADER_WITHIN_ROWS = 5

_HEADERS = frozenset({"query", "queries", "q", "search term", "search terms"})
_QUOTED_BY_EXCEL = re.compile(r'"((?:[^"]*"")+[^"]*)"')


class QueryList(NamedTuple):
    queries: list[str]
    warning: str | None = None


def read_queries(data: bytes, name: str = "") -> QueryList:
    """One for each line. In a sheet, the column headed `query`, or else the first."""
    check_size(data)
    if is_workbook(data):
        return QueryList(_column(workbook_rows(data)))
    text, warning = plain_text(data)
    if text is None:
        raise UnreadableFileError("This is not a list of queries. Save it as text, CSV or XLSX.")
    return QueryList(_column(_text_rows(text, name.lower().endswith((".csv", ".tsv")))), warning)


def _text_rows(text: str, is_csv: bool) -> Rows:
    def fit(rows: Rows, separator: str) -> bool | None:
        """A header among several columns is the surest sign, and rows of one width the next."""
        if (header := _find_header(rows)) and len(rows[header[0]]) > 1:
            return True
        widths = {len(row) for row in rows if any(row)}
        is_sheet = separator == "\t" or (is_csv and len(rows) > 1)
        return False if is_sheet and len(widths) == 1 and widths != {1} else None

    if (rows := sniff(text, fit, strict=True)) is not None:
        return rows
    if is_csv:
        return split(text, "\x00", strict=True)
    return [[_unquoted(line.strip())] for line in text.split("\n")]


def _unquoted(line: str) -> str:
    """Excel doubles the quotes of a phrase even in a text file; a person's stay as they are."""
    match = _QUOTED_BY_EXCEL.fullmatch(line)
    return match[1].replace('""', '"') if match else line


def _find_header(rows: Rows) -> tuple[int, int] | None:
    for number, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
        for column, text in enumerate(row):
            if text.strip().casefold() in _HEADERS:
                return number, column
    return None


def _column(rows: Rows) -> list[str]:
    rows = [row for row in rows if any(text.strip() for text in row)]
    filled = (column for row in rows for column, text in enumerate(row) if text.strip())
    header_row, column = _find_header(rows) or (-1, min(filled, default=0))
    texts = (" ".join(row[column].split()) for row in rows[header_row + 1 :] if column < len(row))
    return list(filter(None, texts))
