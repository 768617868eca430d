"""What a page shows of where it is from: its currency, and how its dates are ordered."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date

from indexer.facts.date_spellings import PrintedDate
from indexer.facts.labels import Label, labelled
from indexer.facts.lines import Phrase
from indexer.model.document import Document, Fact, Place
from indexer.options import DateOrder

# ISO 4217, but for the codes that are common words in capitals, such as ALL, TOP and CUP.
_CODES = """AED ARS AUD BAM BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CZK DEM DKK DZD EGP EUR FRF GBP
GHS HKD HRK HUF IDR ILS INR ISK JOD JPY KES KRW KWD KZT LKR MAD MKD MXN MYR NGN NLG NOK NZD OMR PHP
PKR PLN QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD UAH USD VND XAF XOF ZAR""".split()
_SIGNS = {code: code for code in _CODES} | {
    sign: code
    for code, signs in {
        "EUR": "€ Euro EURO euros Euros",
        "GBP": "£",
        "USD": "US$",
        "CAD": "C$ CA$",
        "AUD": "A$ AU$",
        "NZD": "NZ$",
        "SGD": "S$",
        "HKD": "HK$",
        "BRL": "R$",
        "JPY": "円",
        "CNY": "RMB 元",
        "INR": "₹ Rs",
        "RUB": "₽ руб",
        "UAH": "₴ грн",
        "TRY": "₺ TL",
        "KRW": "₩",
        "ILS": "₪",
        "PLN": "zł",
        "CZK": "Kč",
        "HUF": "Ft",
        "RON": "lei",
        "RSD": "дин din",
        "MYR": "RM",
        "IDR": "Rp",
        "MAD": "DH",
        "CHF": "SFr",
        "DEM": "DM",
    }.items()
    for sign in signs.split()
}
# Several currencies share each of these, so the address or the language must tell which.
_SHARED_SIGNS = ("$", "¥", "kr")
_ALL_SIGNS = sorted((*_SIGNS, *_SHARED_SIGNS), key=len, reverse=True)
# The first part spares trying every sign at every letter.
SIGN = re.compile(
    f"(?=[{re.escape(''.join({sign[0] for sign in _ALL_SIGNS}))}])"
    rf"(?:(?<![^\W\d_])(?:{'|'.join(filter(str.isalpha, _ALL_SIGNS))})(?![^\W\d_])"
    f"|{'|'.join(re.escape(sign) for sign in _ALL_SIGNS if not sign.isalpha())})"
)
_BY_LANGUAGE = {("¥", "ja"): "JPY", ("¥", "zh"): "CNY"}
_BY_LANGUAGE |= {("kr", "sv"): "SEK", ("kr", "da"): "DKK", ("kr", "no"): "NOK"}

_STATES = (
    "A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|PA|RI|S[CD]|T[NX]"
    "|UT|V[AT]|W[AIVY]|N\\. ?[CJY]\\.|D\\. ?C\\.|California|Texas|Florida|New York|Illinois|Ohio"
    "|Pennsylvania|Georgia|Michigan|Virginia|Washington|Massachusetts|New Jersey|Carolina|Kentucky"
)
# The town before it tells a state from a country's code, as in "DE 74465 Demoort".
_IN_THE_US = re.compile(
    rf"[^\W\d_]{{2}}(?:, ?| )(?:{_STATES}),? {{1,3}}\d{{5}}(?!\d| [A-Z][a-z]{{2}}(?!ted))"
    r"|\bUnited States\b|\bU\.?S\.?A\b|\bUS Dollars?\b"
)
_DOLLAR_COUNTRIES = {
    "AUD": re.compile(r"\b(?:NSW|VIC|QLD|TAS|ACT) \d{4}\b|\bABN\b|\bAustralia\b|\.au\b"),
    "NZD": re.compile(r"\bNew Zealand\b|\.nz\b"),
    "CAD": re.compile(r"\b[A-Z]\d[A-Z] ?\d[A-Z]\d\b|\bCanada\b"),
    "SGD": re.compile(r"\bSingapore\b|\.sg\b"),
    "HKD": re.compile(r"\bHong Kong\b|\.hk\b"),
}
# A British postcode, a calling code but North America's, or a tax that the United States lack.
_ELSEWHERE = re.compile(r"\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|\+ ?[2-9]\d|\b(?:VAT|GST)\b")
# A file is made within days of the date on it, if it is not a scan.
DAYS_FROM_FILE = 3


def find_currency(phrases: Iterable[Phrase], text: str, language: str | None) -> Fact | None:
    """The commonest among the phrases. `text` may have the address that a shared sign needs."""
    counts: Counter[str] = Counter()
    places: dict[str, Place] = {}
    for phrase in phrases:
        for match in SIGN.finditer(phrase.text):
            if _is_a_word(match):
                continue
            if code := _SIGNS.get(match[0]) or _shared(match[0], text, language):
                counts[code] += 1
                places.setdefault(code, phrase.place(*match.span()))
    return next((Fact(code, places[code]) for code, _ in counts.most_common(1)), None)


def _is_a_word(sign: re.Match[str]) -> bool:
    """As in "Sdn BHD" and "Ft. Worth"."""
    before, after = sign.string[: sign.start()], sign.string[sign.end() :]
    if not sign[0].isalpha() or re.match(r"\.? ?-?\d+[.,]\d", after) or re.search(r"\d ?$", before):
        return False
    return labelled(sign[0]).has(Label.LEGAL_FORM) or bool(re.match(r"\.? [A-Z][^\W\d_]{3}", after))


def _shared(sign: str, text: str, language: str | None) -> str | None:
    if sign != "$":
        return _BY_LANGUAGE.get((sign, language or ""))
    if named := re.search(r"\b(?:USD|AUD|NZD|CAD|SGD|HKD|MXN|ARS|CLP|COP|TWD)\b", text):
        return named[0]
    found = [code for code, signs in _DOLLAR_COUNTRIES.items() if signs.search(text)]
    found += ["USD"] * bool(_IN_THE_US.search(text))
    return found[0] if len(found) == 1 else None


def settled(
    printed: PrintedDate, others: list[PrintedDate], text: str, document: Document, order: DateOrder
) -> date:
    """The reading that the document bears out, and failing that the one that `order` asks for."""
    if len(printed.readings) == 1:
        return printed.readings[0]
    if (leads := _agreed(each for each in others if each.is_numeric)) is None:
        leads = _nearest_to_file(printed, document)
    if leads is None:
        leads = _by_region(text, document.language)
    if leads is None:
        leads = _agreed(others)
    return printed.readings[order == "month-first" if leads is None else leads]


def _agreed(dates: Iterable[PrintedDate]) -> bool | None:
    seen = {each.month_leads for each in dates} - {None}
    return seen.pop() if len(seen) == 1 else None


def _nearest_to_file(printed: PrintedDate, document: Document) -> bool | None:
    if not document.date:
        return None
    made = date.fromisoformat(document.date)
    near = [abs((made - each).days) <= DAYS_FROM_FILE for each in printed.readings]
    return near[1] if any(near) else None


def _by_region(text: str, language: str | None) -> bool | None:
    """Only the United States put the month first."""
    signs = {_SIGNS.get(x[0], x[0]) for x in SIGN.finditer(text) if not _is_a_word(x)}
    is_foreign = bool(signs - {"USD", "$"})
    if _IN_THE_US.search(text):
        return None if is_foreign and language == "en" else not is_foreign
    if is_foreign or _ELSEWHERE.search(text) or language not in (None, "en"):
        return False
    if any(pattern.search(text) for code, pattern in _DOLLAR_COUNTRIES.items() if code != "CAD"):
        return False
    return True if signs else None
