"""Recognises printed numbers, and parses them so that a spreadsheet can calculate with them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

# A spreadsheet keeps 15 digits, so anything longer (an account number) must stay text.
MOST_DIGITS = 15

_AMOUNT = re.compile(
    r"(?P<sign>[-+−–]?) ?(?P<before>[$€£¥]?) ?(?P<open>\(?)(?P<inner_sign>[-−–]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' \u00a0\u202f]*\d)?)(?P<close>\)?) ?(?P<after>[%€]?)",
    re.ASCII,
)
_WITH_POINT = re.compile(r"(0|[1-9]\d*|[1-9]\d{0,2}(?:[,' \u00a0\u202f]\d{3})+)?(?:\.(\d+))?")
_SWAP_MARKS = str.maketrans(".,", ",.")


@dataclass(frozen=True, slots=True)
class Notation:
    """How one table writes its numbers."""

    decimal_comma: bool = False
    brackets_are_negative: bool = False  # in accounts; elsewhere they hold shares and errors

    @staticmethod
    def of(texts: Iterable[str]) -> Notation:
        amounts = [match for text in texts if (match := _AMOUNT.fullmatch(text))]
        digits = [amount["digits"] for amount in amounts]
        points = sum(bool(_WITH_POINT.fullmatch(text)) for text in digits)
        commas = sum(bool(_WITH_POINT.fullmatch(text.translate(_SWAP_MARKS))) for text in digits)
        return Notation(commas > points, any(amount["before"] for amount in amounts))


@dataclass(frozen=True, slots=True)
class Number:
    value: Decimal
    pattern: str  # the spreadsheet number format that shows it as it was printed


def read_number(text: str, notation: Notation) -> Number | None:
    amount = _AMOUNT.fullmatch(text)
    if not amount or bool(amount["open"]) != bool(amount["close"]):
        return None
    signs = amount["sign"] + amount["open"] + amount["inner_sign"]
    if len(signs) > 1 or (amount["open"] and not notation.brackets_are_negative):
        return None
    digits = amount["digits"].translate(_SWAP_MARKS) if notation.decimal_comma else amount["digits"]
    parts = _WITH_POINT.fullmatch(digits)
    if not parts:
        return None
    printed_whole, fraction = parts.groups("")
    whole = re.sub(r"\D", "", printed_whole)
    if len(whole + fraction) > MOST_DIGITS or (signs == "+" and whole != printed_whole):
        return None  # an identifier, or a telephone number
    value = Decimal(f"{whole or 0}.{fraction or 0}")
    if signs not in ("", "+"):
        value = -value
    if amount["after"] == "%":
        value /= 100
    return Number(value, _pattern(amount, grouped=whole != printed_whole, decimals=len(fraction)))


def _pattern(amount: re.Match[str], *, grouped: bool, decimals: int) -> str:
    figure = ("#,##0" if grouped else "0") + ("." + "0" * decimals if decimals else "")
    before = f'"{amount["before"]}"' if amount["before"] else ""
    after = {"%": "%", "€": '" €"', "": ""}[amount["after"]]
    if amount["open"]:
        return f"{before}{figure}{after};{before}({figure}){after}"
    return ("+" if amount["sign"] == "+" else "") + before + figure + after


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    """A figure with whatever signs, brackets and short unit go with it."""
    digits = sum(map(str.isdigit, text))
    letters = sum(map(str.isalpha, text))
    if not digits or letters > max(2, digits // 2):
        return False
    return not text[0].isalpha() or (digits > 2 * letters and "-" not in text)
