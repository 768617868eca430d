"""Finds the dates in a line, as people and tills print them and as OCR misreads them.

More lenient than `indexer.text.dates`, which every sentence passes through: here a label or the
place on the page must agree before anything counts.
"""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from indexer.text.dates import may_be_month, month_number

# Few documents are older than print, and a later year is a misreading or a deadline.
EARLIEST_YEAR, YEARS_AHEAD = 1450, 1
# In a longer line, a word between two numbers is not worth asking dateparser about.
DATELINE_CHARACTERS = 60

_DAY = r"(?P<day>\d\d?)(?: ?(?:st|nd|rd|th|er|[.º°\"'”’]{1,2}))?"
_NAME = r"(?P<name>[^\W\d_]{3,14})\.?"
_YEAR = r"(?P<year>[12]\d{3})"
_GAP = "[ ,/-]{0,3}"
_SHORT_YEAR = r"['’]?(?P<year>[12]\d{3}|\d\d(?![:.,]\d))"
_PATTERNS = [
    re.compile(rf"(?<![^\W_])(?<!\d[.,/-]){each}(?![.,/-]?\d)", re.IGNORECASE)
    for each in (
        rf"{_YEAR} ?(?P<mark>[-/.]) ?(?P<month>\d\d?) ?(?P=mark) ?(?P<day>\d\d?)",
        rf"{_YEAR} ?[年년] ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]",
        rf"(?P<day>\d\d?) ?(?P<either>[-/.]) ?(?P<month>\d\d?) ?[-/.,] ?{_YEAR}",
        r"(?P<day>\d\d?)(?P<either>[-/])(?P<month>\d\d?)(?P=either)(?P<year>\d\d)",
        # With dots and a short year, only two digits each tell a date from a section's number.
        r"(?P<day>\d\d)(?P<either>\.)(?P<month>\d\d)\.(?P<year>\d\d)",
        rf"[«\"]?{_DAY}»?{_GAP}(?:(?:day )?of |de )?{_NAME}{_GAP}(?:del? )?{_SHORT_YEAR}",
        rf"{_NAME}[ /-]?(?:the )?{_DAY}(?: ?[,./-] ?| ){_YEAR}",
        rf"{_YEAR}[. -]{{1,2}}{_NAME}[ -]{_DAY}",
    )
]
_COMPACT = re.compile(r"(?<!\w)(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\w)")
# OCR drops a thin slash, or reads it as a digit.
_WITHOUT_SLASHES = re.compile(
    r"(?<![\w/])(?P<day>\d\d)(?P<either>[/17 ]?)(?P<month>\d\d)"
    r"[/17 ]?(?P<year>(?:19|20)\d\d)(?![\w/])"
)
# Far quicker than the patterns: a whole year, or a short one after a month.
_MAY_BE_A_DATE = re.compile(r"[12]\d{3}|[-/.]\w\w?[-/.]\w\w|\d\D{3,18}\d\d")
# A run of digits and marks, in which OCR may have read a digit as a letter.
_NUMERIC = re.compile(
    r"(?<![^\W\d_]{2})[\dOoIil|SB][\dOoIil|SB/.,-]*\d[\dOoIil|SB]?(?![^\W\d_]{3})"
)
_DIGITS = str.maketrans("OoIil|SB", "00111158")
_LETTERS = str.maketrans("0158", "olsb")


class PrintedDate(NamedTuple):
    readings: tuple[date, ...]  # day first and month first, where both are dates
    start: int
    end: int
    # Whether its spelling shows that the month leads. None if it tells nothing.
    month_leads: bool | None
    is_numeric: bool
    needs_label: bool  # it could as well be a number


def with_digits_mended(text: str) -> str:
    """Keeps every character in its place."""
    return _NUMERIC.sub(lambda run: run[0].translate(_DIGITS), text)


def printed_dates(text: str, language: str | None, is_scanned: bool = False) -> list[PrintedDate]:
    found: list[PrintedDate] = []
    variants = (text, with_digits_mended(text), _with_names_mended(text)) if is_scanned else (text,)
    if not (likely := list(filter(_MAY_BE_A_DATE.search, dict.fromkeys(variants)))):
        return found
    for pattern in [*_PATTERNS, _COMPACT, *[_WITHOUT_SLASHES] * is_scanned]:
        for variant in likely:
            for match in pattern.finditer(variant):
                is_new = all(match.end() <= x.start or x.end <= match.start() for x in found)
                if is_new and (printed := _read(match, language)):
                    found.append(printed)
    return sorted(found, key=lambda each: each.start)


def _with_names_mended(text: str) -> str:
    return re.sub(r"(?<!\d)[0158](?=[^\W\d_]{2})|(?<=[^\W\d_])[0158](?=[^\W\d_])", _letter, text)


def _letter(digit: re.Match[str]) -> str:
    return digit[0].translate(_LETTERS)


def _read(match: re.Match[str], language: str | None) -> PrintedDate | None:
    parts = match.groupdict()
    day, year, name = int(parts["day"]), int(parts["year"]), parts.get("name")
    latest = date.today().year + YEARS_AHEAD
    if len(parts["year"]) == 2:
        year = latest - (latest - year) % 100
    if not (EARLIEST_YEAR <= year <= latest and day <= 31):
        return None
    is_likely = len(parts["year"]) == 4 and len(match.string) <= DATELINE_CHARACTERS
    month = _month(name, language if is_likely else None) if name else int(parts["month"])
    orders = [(month, day)]
    mark = parts.get("either")
    if mark is not None and day != month and (mark != "." or month > 12):
        orders.append((day, month))
    readings = []
    for order in orders:
        with suppress(ValueError):
            readings.append(date(year, *order))
    if not readings:
        return None
    leads = None
    if name:
        leads = match.start("name") < match.start("day") < match.start("year")
    elif mark is not None and max(day, month) > 12:
        leads = month > 12
    return PrintedDate(tuple(readings), *match.span(), leads, not name, match.re not in _PATTERNS)


@lru_cache(1024)
def _month(name: str, language: str | None) -> int:
    """0 for no month. dateparser knows 200 languages, but takes a quarter of a second to load."""
    if (known := month_number(name)) or language is None or language == "en":
        return known
    if not may_be_month(name, language):
        return 0
    from dateparser.date import DateDataParser

    try:
        parser = DateDataParser([{"no": "nb"}.get(language, language)], settings=_STRICT)
        found = parser.get_date_data(f"28 {name} 2001").date_obj
    except ValueError:  # a language that it does not know
        return 0
    return int(found.month) if found and (found.day, found.year) == (28, 2001) else 0


_STRICT = {"STRICT_PARSING": True, "PARSERS": ["absolute-time"]}
