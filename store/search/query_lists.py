"""Reads a list of queries as Notepad or Excel saves it: text, CSV or XLSX."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from itertools import islice
from typing import NamedTuple

from indexer.errors import UnreadableFileError
from indexer.text.encodings import decode
from store.errors import RefusedError
from store.settings import MEGABYTE

# Ten thousand queries of the longest kind take less.
LARGEST_LIST_MB = 32
LARGEST_LIST_BYTES = LARGEST_LIST_MB * MEGABYTE
# A sheet may have a title and a blank line or two above its header.
HEADER_WITHIN_ROWS = 5
# A formatted but empty column makes a sheet a million rows long.
MOST_SHEET_ROWS, MOST_SHEET_COLUMNS = 200_000, 50

_HEADERS = frozenset({"query", "queries", "q", "search term", "search terms"})
_SEPARATORS = "\t;,|"
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_QUOTED_BY_EXCEL = re.compile(r'"((?:[^"]*"")+[^"]*)"')

Rows = list[list[str]]


class QueryList(NamedTuple):
    queries: list[str]
    warning: str | None = None


def read_queries(data: bytes, name: str = "") -> QueryList:
    """One for each line. In a sheet, the column headed `query`, or else the first."""
    if len(data) > LARGEST_LIST_BYTES:
        raise RefusedError(f"The list is larger than {LARGEST_LIST_MB} MB. Split it.")
    if data.startswith(b"PK\x03\x04"):
        return QueryList(_column(workbook_rows(data)))
    text, warning = plain_text(data)
    if text is None:
        raise UnreadableFileError("This is not a list of queries. Save it as text, CSV or XLSX.")
    return QueryList(_column(_text_rows(text, name.lower().endswith((".csv", ".tsv")))), warning)


def plain_text(data: bytes) -> tuple[str | None, str | None]:
    """None for what is not text; and any warning about its encoding."""
    text, warning = decode(data)
    text = re.sub("\r+\n?", "\n", text).rstrip("\x00\x1a")
    is_binary = "\x00" in text or data.startswith((b"%PDF-", b"\xd0\xcf\x11\xe0"))
    return None if is_binary else text, warning


def _text_rows(text: str, is_csv: bool) -> Rows:
    first, _, rest = text.partition("\n")
    if declared := SEPARATOR_LINE.match(first):
        return _csv_rows(rest, declared[1])
    tries = {
        separator: _csv_rows(text, separator) for separator in _SEPARATORS if separator in text
    }
    for rows in tries.values():
        if (header := _find_header(rows)) and len(rows[header[0]]) > 1:
            return rows
    for separator, rows in tries.items():
        widths = {len(row) for row in rows if any(row)}
        is_sheet = separator == "\t" or (is_csv and len(rows) > 1)
        if is_sheet and len(widths) == 1 and widths != {1}:
            return rows
    if is_csv:
        return _csv_rows(text, "\x00")
    return [[_unquoted(line.strip())] for line in text.split("\n")]


def _unquoted(line: str) -> str:
    """Excel doubles the quotes of a phrase even in a text file; a person's stay as they are."""
    match = _QUOTED_BY_EXCEL.fullmatch(line)
    return match[1].replace('""', '"') if match else line


def _csv_rows(text: str, separator: str) -> Rows:
    """Where quotes do not pair up as in CSV, they are part of the queries."""
    try:
        lines = io.StringIO(text)
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except (csv.Error, ValueError):
        return [line.split(separator) for line in text.split("\n")]


def workbook_rows(data: bytes) -> Rows:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > LARGEST_LIST_BYTES:
                raise ValueError(f"it unpacks to more than {LARGEST_LIST_MB} MB")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        rows = book.worksheets[0].iter_rows(max_col=MOST_SHEET_COLUMNS, values_only=True)
        return [list(map(_cell_text, row)) for row in islice(rows, MOST_SHEET_ROWS)]
    except Exception as error:  # openpyxl has no class of its own for a damaged file
        raise UnreadableFileError(
            f"The workbook cannot be read ({error}). Save the list as CSV or text."
        ) from error


def _cell_text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(" 00:00:00")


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
