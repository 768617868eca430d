"""CSV and TSV, in any common encoding and with any common separator."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

from indexer.model.content import Content, Paging
from indexer.options import Options
from indexer.readers.limits import CellCount, check_part
from indexer.readers.sheets.sheet import Sheet
from indexer.text import delimited
from indexer.text.encodings import decode

_SAMPLE_CHARACTERS = 64_000


def read_content(path: Path, options: Options) -> Content:
    check_part(path.stat().st_size, options)
    text, warning = decode(path.read_bytes())
    text = re.sub("\r+\n?", "\n", text.rstrip("\x00\x1a"))
    separator, text = delimited.declared_separator(text)
    separator = separator or _separator(text[:_SAMPLE_CHARACTERS])
    sheet, count = Sheet(None), CellCount(options)
    for index, cells in enumerate(delimited.iter_rows(text, separator)):
        if row := {col: each for col, cell in enumerate(cells) if (each := cell.strip())}:
            count.add(len(row))
            sheet.rows[index] = row
    return Content(sheet.blocks(), paging=Paging.SHEETS, warnings=[warning] if warning else [])


def _separator(sample: str) -> str:
    """The one that gives most rows the same width. On a tie, the one that a header has too."""
    scores = {}
    for separator in delimited.SEPARATORS:
        rows = [row for row in delimited.split(sample, separator) if any(map(str.strip, row))]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        stray_quotes = sum('"' in cell for row in rows for cell in row)
        scores[separator] = max(widths.values(), default=0), -stray_quotes
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best][0] else ","
