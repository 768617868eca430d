"""Writes a table as CSV or XLSX, its parts on several pages joined."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from indexer.model.document import Document, Table
from indexer.model.table_rows import table_rows
from indexer.text.numbers import Notation, read_number

# Column widths in characters: room for a number, yet a long cell must not fill the screen.
NARROWEST_COLUMN = 8
WIDEST_COLUMN = 60

_FORMULA_START = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[-+][$€£]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)? ?[%€]?|-+|\+", re.ASCII)
_TYPESET_MINUS = re.compile(r"^[−–] ?(?=[.,]?\d[\d., ]*%?$)")


def spreadsheet_safe(text: str) -> str:
    """`text` for a CSV field: what a spreadsheet would run as a formula gets an apostrophe."""
    if _FORMULA_START.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        return "'" + text
    return text


def whole_table(document: Document, index: int) -> list[Table]:
    """All parts of the table that `document.tables[index]` belongs to."""
    tables = document.tables
    if not 0 <= index < len(tables):
        raise IndexError(f"{document.source} has {len(tables)} tables, so none at index {index}")
    first, end = index, index + 1
    while first > 0 and tables[first].continues:
        first -= 1
    while end < len(tables) and tables[end].continues:
        end += 1
    return list(tables[first:end])


def to_csv(parts: Sequence[Table]) -> bytes:
    """UTF-8 with a byte order mark, without which Excel garbles all but ASCII."""
    names = _column_names(parts)
    rows = [names, *body_rows(parts)] if names else body_rows(parts)
    out = io.StringIO()
    csv.writer(out).writerows(
        [spreadsheet_safe(_TYPESET_MINUS.sub("-", text)) for text in row] for row in rows
    )
    return out.getvalue().encode("utf-8-sig")


def to_xlsx(parts: Sequence[Table]) -> bytes:
    """One sheet with the table; its caption and notes, if any, on a second."""
    import xlsxwriter  # only a download needs it, and every command would pay for the import

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Table")
        names, body = _column_names(parts), body_rows(parts)
        bold = book.add_format({"bold": True})
        for col, name in enumerate(names):
            sheet.write_string(0, col, name, bold)
        if names:
            sheet.freeze_panes(1, 0)
        notation = Notation.of(text for row in body for text in row)
        style = cache(lambda pattern: book.add_format({"num_format": pattern}))
        for row, texts in enumerate(body, start=1 if names else 0):
            for col, text in enumerate(texts):
                if number := read_number(text, notation):
                    sheet.write_number(row, col, float(number.value), style(number.pattern))
                elif text:
                    sheet.write_string(row, col, text)
        for col, column in enumerate(zip(*filter(None, [names, *body]), strict=True)):
            longest = max(NARROWEST_COLUMN, *map(len, column))
            sheet.set_column(col, col, min(longest + 2, WIDEST_COLUMN))
        if remarks := _remarks(parts):
            about = book.add_worksheet("Notes")
            for row, remark in enumerate(remarks):
                about.write_string(row, 0, remark)
    return out.getvalue()


def write_tables(document: Document, out_dir: Path, stem: str) -> list[Path]:
    """Writes `STEM.table-N.csv` and `.xlsx` for each whole table, counting from 1."""
    starts = [i for i, table in enumerate(document.tables) if i == 0 or not table.continues]
    written = []
    for number, start in enumerate(starts, start=1):
        parts = whole_table(document, start)
        for suffix, content in (("csv", to_csv(parts)), ("xlsx", to_xlsx(parts))):
            path = out_dir / f"{stem}.table-{number}.{suffix}"
            path.write_bytes(content)
            written.append(path)
    return written


def _column_names(parts: Sequence[Table]) -> list[str]:
    """Empty for a table without a header."""
    return list(parts[0].columns) if any(parts[0].columns) else []


def body_rows(parts: Sequence[Table]) -> list[list[str]]:
    body = []
    for part in parts:
        for row in table_rows(part):
            texts = [""] * len(parts[0].columns)
            for named in row.cells:
                texts[named.cell.col] = named.cell.text
            body.append(texts)
    return body


def _remarks(parts: Sequence[Table]) -> list[str]:
    passages = [parts[0].caption, *(part.notes for part in parts)]
    return list(dict.fromkeys(passage.text for passage in passages if passage))
