"""Finds whole dates in a text, however they are spelt.

Every indexed sentence passes through here, which rules out a general date parser: those take
milliseconds for each.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from indexer.text.folding import fold

# A line for each month. Slavic names are in the genitive, as they stand in a date.
_MONTH_NAMES = """
january jan januar jänner janvier janv januari enero ene janeiro gennaio gener ocak ledna stycznia января januara січня ianuarie tammikuuta
february feb februar février févr februari febrero fevereiro fev febbraio febrer şubat února lutego февраля februara лютого februarie helmikuuta
march mar märz mrz mars maart mrt marzo março març marts mart března marca марта березня martie maaliskuuta
april apr avril avr abril abr aprile nisan dubna kwietnia апреля aprila квітня aprilie huhtikuuta
may mai mei mayo maio maggio maig maj mayıs května maja мая травня toukokuuta
june jun juni juin junio junho giugno juny haziran června czerwca июня juna червня iunie kesäkuuta
july jul juli juillet juil julio julho luglio juliol temmuz července lipca июля jula липня iulie heinäkuuta
august aug août augustus augusti agosto ago agost ağustos srpna sierpnia августа avgust avgusta серпня elokuuta
september sep sept septembre septiembre setembro settembre setembre eylül září września сентября septembar septembra вересня septembrie syyskuuta
october oct oktober okt octobre octubre outubro ottobre ekim října października октября oktobar oktobra жовтня octombrie lokakuuta
november nov novembre noviembre novembro kasım listopadu listopada ноября novembar novembra noiembrie marraskuuta
december dec dezember dez décembre diciembre dic dezembro dicembre desembre desember aralık prosince grudnia декабря decembar decembra грудня decembrie joulukuuta
"""  # noqa: E501
_MONTHS = {
    fold(name, latin=True): number
    for number, names in enumerate(_MONTH_NAMES.strip().splitlines(), start=1)
    for name in names.split()
}
_BEGINNINGS = frozenset(name[:3] for name in _MONTHS)
_LISTED = frozenset("de fr nl es pt it ca tr ro".split())  # with all twelve months, in one form
# As POSIX has it: 69 is 1969, and 68 is 2068.
_FIRST_YEAR_OF_TWO_DIGITS = 1969

_YEAR, _DAY = r"(?P<year>[12]\d{3})", r"(?P<day>\d\d?)(?:st|nd|rd|th|er|[.º°])?"
_NAME = r"(?P<month>[^\W\d_]{3,12})\.?"


def _whole(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(rf"(?<![\w.,/-]){each}(?![.,/-]?\d)", re.IGNORECASE) for each in patterns]


# Each group of patterns is tried only on a text that has its far simpler sign.
_PATTERNS = {
    re.compile(r"\d{4}[-/.]\d\d?[-/.]\d"): _whole(
        rf"{_YEAR}(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)"
    ),
    re.compile(r"[-/.] ?\d\d?(?:[-/.] ?\d{4}|[/.]\d\d)"): _whole(
        rf"(?P<day>\d\d?)(?P<either>[-/]|\. ?)(?P<month>\d\d?)(?P=either){_YEAR}",
        # With a short year, only two digits each tell a date from a version number.
        r"(?P<day>\d\d)(?P<either>[/.])(?P<month>\d\d)(?P=either)(?P<year>\d\d)",
    ),
    re.compile(r"[\s-](?<=[\w.,º°][\s-])[12]\d{3}(?!\d)"): _whole(
        rf"{_DAY}[\s-]?(?:(?:of|de)\s)?{_NAME},?[\s-](?:del?\s)?{_YEAR}",
        rf"{_NAME}\s{_DAY},?\s{_YEAR}",
    ),
    re.compile("[年년]"): [
        re.compile(rf"{_YEAR}[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]")
    ],
}


class FoundDate(NamedTuple):
    day: date
    start: int
    end: int


def may_be_month(name: str, language: str) -> bool:
    """False for a word that is surely neither a month nor short for one."""
    return language not in _LISTED or fold(name, latin=True)[:3] in _BEGINNINGS


def month_number(name: str) -> int:
    """0 for a word that is none of the common names of a month."""
    return _MONTHS.get(fold(name, latin=True), 0)


def find_dates(text: str, month_may_lead: bool = True) -> Iterator[FoundDate]:
    """`3/7/1998` is found both ways, unless the month cannot lead. Dots mean day first."""
    patterns = [each for sign, group in _PATTERNS.items() if sign.search(text) for each in group]
    for match in (match for pattern in patterns for match in pattern.finditer(text)):
        name, day, year = match["month"], int(match["day"]), int(match["year"])
        month = int(name) if name.isdecimal() else month_number(name)
        if len(match["year"]) == 2:
            year = (year - _FIRST_YEAR_OF_TWO_DIGITS) % 100 + _FIRST_YEAR_OF_TWO_DIGITS
        readings = {(month, day)}
        if match.groupdict().get("either") in ("/", "-") and (month_may_lead or month > 12):
            readings.add((day, month))
        for reading in sorted(readings):
            with suppress(ValueError):
                yield FoundDate(date(year, *reading), *match.span())


# Eight digits, as scanners and cameras write them, perhaps with the time after them.
_IN_A_NAME = re.compile(
    r"(?<![\d])((?:19|20)\d\d)([-_. ]?)(\d\d)\2(\d\d)(?=\D|$|(?:\d\d){2,3}(?!\d))"
)


@lru_cache(4096)
def date_in_name(name: str) -> date | None:
    """The first in a file's name, unless it can be read in two ways."""
    for year, _, month, day in _IN_A_NAME.findall(name):
        with suppress(ValueError):
            if (found := date(int(year), int(month), int(day))) <= date.today():
                return found
    spaced = re.sub(r"(?<=\d)_(?=\d)", "-", name.rpartition(".")[0] or name).replace("_", " ")
    days = {each.day for each in find_dates(re.sub(r"(?<=[^\W\d_])-(?=\d+[-.]\d)", " ", spaced))}
    return days.pop() if len(days) == 1 else None
