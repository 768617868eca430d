"""The value of a table's cell, for comparing: `(1,200)`, `45 %`, `EUR 2.318,40`, `950 kg`.

Unlike `numbers`, which must not change what a spreadsheet shows, this looks past units and marks.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

_SIGN, _CURRENCY = r"[-+−–]", r"(?:[A-Z]{0,2}[$€£¥₹₽₺]|[A-Z]{3} )"
_QUANTITY = re.compile(
    rf"[~≈<>≤≥]? ?(?P<sign>{_SIGN})? ?{_CURRENCY}? ?(?P<open>\()?"
    rf" ?{_CURRENCY}? ?(?P<inner>{_SIGN})?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’]|\s(?=[0-9]{3}))*)(?P<exponent>[eE][-+]?[0-9]{1,2})?"
    r"(?P<minus>-)?\)? ?(?P<unit>[^\s\d()±,;:=-]{1,12}[23]?(?: [^\s\d()]{1,5})?)? ?\)? ?[%*†‡]{0,3}"
    r"(?: ?(?:± ?\S+|\([^()]*\)))?"
)
_WITH_POINT = re.compile(
    r"([0-9]*|[1-9][0-9]{0,2}(?:[,'’\s][0-9]{2,3})*[,'’\s][0-9]{3})(\.[0-9]*)?"
)
_SWAP_MARKS = str.maketrans(".,", ",.")
# Not a lone m, which is as often a metre.
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "mn": 1e6, "mio": 1e6, "million": 1e6}
_MULTIPLES |= {"bn": 1e9, "mrd": 1e9, "billion": 1e9}
_DECIMAL_POINT_LANGUAGES = frozenset({None, "en", "zh", "ja", "ko", "th", "he", "hi", "ar"})
# Longer is prose, and would only keep the pattern busy.
_LONGEST = 48


def has_decimal_comma(cells: Iterable[str], language: str | None) -> bool:
    """By the cells that can be read only one way. If there are none, by the language."""
    found = [match["digits"] for text in cells if (match := _match(text))]
    points = sum(_read(digits, False) is not None for digits in found)
    commas = sum(_read(digits, True) is not None for digits in found)
    return commas > points if commas != points else language not in _DECIMAL_POINT_LANGUAGES


def quantity(text: str, decimal_comma: bool) -> float | None:
    """A percentage is its printed number. What cannot be read one way is read the other."""
    if not (match := _match(text)):
        return None
    readings = (_read(match["digits"], each) for each in (decimal_comma, not decimal_comma))
    if (value := next((each for each in readings if each is not None), None)) is None:
        return None
    value *= float(f"1{match['exponent'] or ''}")
    unit = (match["unit"] or "").partition(" ")[0].removesuffix(".")
    value *= _MULTIPLES.get(unit if len(unit) == 1 else unit.lower(), 1)
    signs = (match[name] for name in ("sign", "inner", "minus", "open"))
    return -value if any(each and each != "+" for each in signs) else value


def _match(text: str) -> re.Match[str] | None:
    return _QUANTITY.fullmatch(text.strip()) if len(text) <= _LONGEST else None


def _read(digits: str, decimal_comma: bool) -> float | None:
    if not (
        parts := _WITH_POINT.fullmatch(digits.translate(_SWAP_MARKS) if decimal_comma else digits)
    ):
        return None
    return float(f"0{re.sub('[^0-9]', '', parts[1])}{parts[2] or ''}")
