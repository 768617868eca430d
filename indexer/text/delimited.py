"""CSV and its kin, as spreadsheets and people save them: finds the separator, and gives rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import Any

Rows = list[list[str]]

# The rarest in ordinary text first, so that it wins a tie.
SEPARATORS = "\t;,|"
# Excel reads such a first line, and some programs write it.
_DECLARATION = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)


def sniff(text: str, fit: Callable[[Rows, str], Any], strict: bool = False) -> Rows | None:
    """The rows by the separator that is declared, or else by the one that fits best.

    `fit` is given the rows and the separator. It returns something that can be compared, or None
    to rule them out.
    """
    declared, text = declared_separator(text)
    if declared:
        return split(text, declared, strict)
    tries = ((split(text, each, strict), each) for each in SEPARATORS if each in text)
    scored = [(score, rows) for rows, each in tries if (score := fit(rows, each)) is not None]
    return max(scored, key=lambda pair: pair[0])[1] if scored else None


def declared_separator(text: str) -> tuple[str | None, str]:
    """The separator that the first line names, and the text without that line."""
    end = text.find("\n") + 1 or len(text)
    declared = _DECLARATION.match(text, 0, end)
    return (declared[1], text[end:]) if declared else (None, text)


def iter_rows(text: str, separator: str) -> Iterator[list[str]]:
    """One at a time, for a long file. A quote that is never closed is part of its cell."""
    position = 0

    def lines() -> Iterator[str]:
        nonlocal position
        while position < len(text):
            start, position = position, text.find("\n", position) + 1 or len(text)
            yield text[start:position]

    def new_reader() -> Iterator[list[str]]:
        return csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)

    reader = new_reader()
    while (start := position) < len(text):
        try:
            yield next(reader)
        except csv.Error:
            position = text.find("\n", start) + 1 or len(text)
            reader = new_reader()
            line = text[start:position].rstrip("\n")
            yield line.split(separator) if line.count('"') % 2 else split(line, separator)[0]


def split(text: str, separator: str, strict: bool = False) -> Rows:
    """With `strict`, quotes that do not pair up as in CSV are taken to be part of the text."""
    try:
        lines = io.StringIO(text)
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict))
    except (csv.Error, ValueError):
        return [line.split(separator) for line in text.split("\n")]
