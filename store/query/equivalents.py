"""One token for all spellings of a date, and of a number that may be written in groups.

Such things run over spaces, so they are found in the whole text and not word by word. A query and a
document that give the same token match.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from indexer.text.dates import find_dates

# `555 123` may be typed as `555123`, but `1 5` is not `15`.
FEWEST_DIGITS = 6
# The longest account numbers have nine groups and 34 characters. More is a list of numbers.
MOST_GROUPS = 11
LONGEST = 50
# A number is also found without this many groups at either end, such as a country's code.
SPARE_GROUPS = 2

_GROUP = r"(?:[A-Za-z]{0,6}[0-9][A-Za-z0-9]*(?:(?:\.[0-9]+){2,})?|[A-Z]{1,5})(?![^\W_]|[.,][0-9])"
_RUN = re.compile(rf"(?<![^\W_])(?<![0-9][.,]){_GROUP}(?:[-–/() \u00a0\u202f]{{1,3}}{_GROUP})+")
_IN_A_RUN = re.compile(r"[A-Za-z0-9.]+")
_SPACED_AMOUNT = re.compile(r"(?<![\w.,])([1-9][0-9]{0,2}(?:\s[0-9]{3})+)(?:[.,]([0-9]+))?(?!\w)")
_GROUPED_DIGITS = re.compile(rf"[0-9](?:[^0-9|,]{{0,12}}[0-9]){{{FEWEST_DIGITS - 1}}}")
_SEVERAL_DIGITS = re.compile(r"\d(?:\D{0,3}\d){3}")


def equivalents(text: str, language: str | None) -> list[tuple[str, int, int]]:
    """Each token, with its start and end. With no language, an ambiguous date gives both days."""
    if not _SEVERAL_DIGITS.search(text):
        return []
    dates = find_dates(text, month_may_lead=language in (None, "en"))
    return [*((f"[date]:{day}", start, end) for day, start, end in dates), *_closed_up(text)]


def typed_equivalents(typed: str) -> list[tuple[str, int, int]]:
    """A query is cut at its spaces, so it also needs a token for `2 318,40`."""
    amounts = [
        (".".join(filter(None, ("".join(match[1].split()), match[2]))), *match.span())
        for match in _SPACED_AMOUNT.finditer(typed)
    ]
    return [*equivalents(typed, None), *amounts]


def _closed_up(text: str) -> Iterator[tuple[str, int, int]]:
    for run in _RUN.finditer(text) if _GROUPED_DIGITS.search(text) else ():
        groups = list(_IN_A_RUN.finditer(text, *run.span()))
        if len(groups) > MOST_GROUPS:
            continue
        spare = range(min(SPARE_GROUPS, len(groups) - 2) + 1)
        for front, back in product(spare, repeat=2):
            kept = groups[front : len(groups) - back]
            token = "".join(group[0] for group in kept).replace(".", "").lower()
            if (
                len(kept) > 1
                and sum(map(str.isdigit, token)) >= FEWEST_DIGITS
                and len(token) <= LONGEST
            ):
                yield token, kept[0].start(), kept[-1].end()
