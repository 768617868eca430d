"""CSV and its kin, as spreadsheets and people save them: finds the separator, and gives rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable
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
    first, _, rest = text.partition("\n")
    if declared := _DECLARATION.match(first):
        return split(rest, declared[1], strict)
    tries = ((split(text, each, strict), each) for each in SEPARATORS if each in text)
    scored = [(score, rows) for rows, each in tries if (score := fit(rows, each)) is not None]
    return max(scored, key=lambda pair: pair[0])[1] if scored else None


def split(text: str, separator: str, strict: bool = False) -> Rows:
    """With `strict`, quotes that do not pair up as in CSV are taken to be part of the text."""
    try:
        lines = io.StringIO(text)
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict))
    except (csv.Error, ValueError):
        return [line.split(separator) for line in text.split("\n")]
