"""A cell's number as its Excel format shows it."""

from __future__ import annotations

import datetime
import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

# The formats that a file may use without spelling them out. Those that follow the reader's
# locale (14, 22 and the East Asian dates) are given as ISO dates, which cannot be misread.
BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: "yyyy-mm-dd hh:mm",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss",
    48: "0.0E+0",
    **dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0;(#,##0)"),
    **dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00;(#,##0.00)"),
    **dict.fromkeys((14, *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
}

_TOKEN = re.compile(
    r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]0+|y+|m+|d+|h+|s+|.', re.I | re.S
)
_DATE_PART = re.compile(r"[ymdhs]+|\[(?:h+|m+|s+)\]", re.I)
_CONDITION = re.compile(r"\[([<>=]{1,2})(-?\d+(?:\.\d+)?)\]")
_PLACEHOLDERS = ("0", "#", "?")
_MONTHS = (
    "January February March April May June July August September October November December"
).split()
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_LAST_SERIAL = 2_957_003  # the end of the year 9999, counted from 1904
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900
_MOST_DECIMALS = 30  # as in Excel
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def shown(value: float, code: str, from_1904: bool = False) -> str:
    if not code or code == "General" or not math.isfinite(value):
        return _general(value)
    tokens, signed = _section(value, _sections(code))
    if any(_DATE_PART.fullmatch(token) for token in tokens):
        return _date(value, tokens, from_1904) if 0 <= value <= _LAST_SERIAL else _general(value)
    text = _number(abs(value), tokens).strip()
    # A format may hide a value, and it is still worth finding.
    return ("-" if value < 0 and signed else "") + text if text else _general(value)


def _general(value: float) -> str:
    return f"{value:.15g}".upper()


@lru_cache(maxsize=512)
def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(value: float, sections: list[list[str]]) -> tuple[list[str], bool]:
    """The part of the format for this value, and whether a minus must still be put before it."""
    if any(_CONDITION.fullmatch(token) for token in sections[0][:2]):
        for tokens in sections:
            if not (test := _CONDITION.search("".join(tokens))):
                return tokens, True
            bound = float(test[2])
            if ("<" if value < bound else ">" if value > bound else "=") in test[1]:
                return tokens, True
    elif value < 0 and len(sections) > 1 and sections[1] != ["@"]:
        # Red alone marks a loss, and the colour is not kept.
        return sections[1], not any(sign in "".join(sections[1]) for sign in "-(−")
    elif value == 0 and len(sections) > 2:
        return sections[2], False
    return sections[0], True


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    if len(token) > 1 and token[0] in "_*":
        return " "
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def _number(value: float, tokens: list[str]) -> str:
    places = [index for index, token in enumerate(tokens) if token in _PLACEHOLDERS]
    if not places:
        return "".join(
            _general(value) if each.lower() in ("general", "@") else _literal(each)
            for each in tokens
        )
    start, end = places[0] - (tokens[places[0] - 1] == "." and places[0] > 0), places[-1] + 1
    amount = Decimal(f"{value:.15g}") * 100 ** tokens.count("%")
    body = tokens[start:end]
    while tokens[end : end + 1] == [","]:
        amount, end = amount / 1000, end + 1
    point = body.index(".") if "." in body else len(body)
    decimals = [token for token in body[point:] if token in _PLACEHOLDERS][:_MOST_DECIMALS]
    if tokens[end : end + 1] and tokens[end][:2].lower() in ("e+", "e-"):
        text, end = f"{value:.{len(decimals)}E}", end + 1
    elif "/" in body and "?" in body:
        text = _fraction(value, body[body.index("/") :].count("?"))
    else:
        rounded = _EXACT.quantize(amount, Decimal(10) ** -len(decimals))
        whole, _, fraction = f"{rounded:f}".partition(".")
        fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
        text = _whole(whole, body[:point]) + (f".{fraction}" if fraction else "")
    return "".join([*map(_literal, tokens[:start]), text, *map(_literal, tokens[end:])])


def _whole(digits: str, pattern: list[str]) -> str:
    if digits == "0" and set(pattern) == {"?"}:
        return ""
    if "," in pattern:
        return f"{int(digits):,}"
    # From the right, as a postcode's or a telephone number's format has signs between digits.
    left = list(digits.zfill(pattern.count("0")))
    parts = [
        (left.pop() if left else "") if token in _PLACEHOLDERS else _literal(token)
        for token in reversed(pattern)
    ]
    return "".join([*left, *reversed(parts)])


def _fraction(value: float, digits: int) -> str:
    near = Fraction(value).limit_denominator(10 ** max(digits, 1) - 1)
    whole, rest = divmod(near, 1)
    return " ".join(str(part) for part in (whole, rest) if part) or "0"


def _date(value: float, tokens: list[str], from_1904: bool) -> str:
    seconds = round(value * 86400)
    epoch = datetime.datetime(1899, 12, 30 + (value < _FALSE_LEAP_DAY))
    epoch = datetime.datetime(1904, 1, 1) if from_1904 else epoch
    moment = epoch + datetime.timedelta(seconds=seconds)
    twelve = any(token.lower() in ("am/pm", "a/p") for token in tokens)
    units = [each.strip("[]")[0].lower() for each in tokens if _DATE_PART.fullmatch(each)]
    parts, position = [], 0
    for token in tokens:
        if token.lower() in ("am/pm", "a/p"):
            parts.append("AM" if moment.hour < 12 else "PM")
        elif not _DATE_PART.fullmatch(token):
            parts.append(_literal(token))
        else:
            unit = units[position]
            if token[0] == "[":
                parts.append(str(seconds // {"h": 3600, "m": 60, "s": 1}[unit]))
            else:
                before, after = units[:position][-1:], units[position + 1 : position + 2]
                minutes = unit == "m" and len(token) < 3 and (before == ["h"] or after == ["s"])
                parts.append(_date_part(moment, "n" if minutes else unit, len(token), twelve))
            position += 1
    return "".join(parts).strip()


def _date_part(moment: datetime.datetime, unit: str, length: int, twelve: bool) -> str:
    if unit == "y":
        return str(moment.year) if length > 2 else f"{moment.year % 100:02}"
    if unit in "md" and length > 2:
        name = _MONTHS[moment.month - 1] if unit == "m" else _DAYS[moment.weekday()]
        return name[:3] if length == 3 else name
    hour = (moment.hour % 12 or 12) if twelve else moment.hour
    values = {"m": moment.month, "d": moment.day, "h": hour, "n": moment.minute, "s": moment.second}
    return str(values[unit]).zfill(min(length, 2))
