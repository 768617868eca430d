"""Reads the value of a `name:value` filter. One that cannot be read gives None, and is text."""

from __future__ import annotations

import re
from datetime import date

from indexer.readers.registry import types_named
from indexer.text.folding import fold
from indexer.text.language_names import find_language
from store.query.analyzer import compounds
from store.query.model import (
    AllOf,
    Between,
    Kind,
    Prefix,
    Query,
    Term,
    one_of,
    sequence,
)

_PAGES = re.compile(r"([0-9]{1,9})(?:(-|–|\.\.)([0-9]{1,9})?)?")
_DATE = re.compile(r"([0-9]{4})(?:[-/.]([0-9]{1,2})(?:[-/.]([0-9]{1,2}))?)?")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})")


def label_tokens(text: str) -> tuple[str, ...]:
    """The words of a name, folder, section or column, which are matched without stems."""
    return tuple(word.text for each in compounds(text, latin=True) for word in each.words)


def parse_words(field: str, value: str) -> Query | None:
    tokens = label_tokens(value)
    if not tokens:
        return None
    if not value.endswith("*"):
        return sequence(field, tokens)
    start = Prefix(field, tokens[-1])
    return AllOf((sequence(field, tokens[:-1]), start)) if tokens[:-1] else start


def parse_kind(field: str, value: str) -> Query | None:
    names = [name.removesuffix("s") for name in value.lower().split(",")]
    return one_of(field, names) if set(names) <= set(Kind) else None


def parse_type(field: str, value: str) -> Query | None:
    types = types_named(value)
    return one_of(field, types) if types else None


def parse_language(field: str, value: str) -> Query | None:
    if language := find_language(value):
        return Term(field, language.code)
    return Term(field, value.lower()) if re.fullmatch("[A-Za-z]{2}", value) else None


def parse_category(field: str, value: str) -> Query | None:
    return Term(field, category_key(value)) if value else None


def category_key(category: str) -> str:
    return " ".join(fold(word, latin=True) for word in category.split())


def parse_number(field: str, value: str) -> Query | None:
    if not (key := number_key(value)):
        return None
    return Prefix(field, key) if value.endswith("*") else Term(field, key)


def number_key(number: str) -> str:
    """The same for `INV/2023-08` and `inv 202308`."""
    return "".join(label_tokens(number))


def parse_yes_or_no(field: str, value: str) -> Query | None:
    answer = {"true": "yes", "false": "no"}.get(value.lower(), value.lower())
    return Term(field, answer) if answer in ("yes", "no") else None


def parse_page(field: str, value: str) -> Query | None:
    if not (match := _PAGES.fullmatch(value)):
        return None
    first, dash, last = match.groups()
    return Between(field, int(first), int(last) if last else None if dash else int(first))


def _first_day(value: str) -> int | None:
    if match := _DATE.fullmatch(value):
        year, month, day = match.groups("1")
    elif match := _DAY_FIRST.fullmatch(value):
        day, month, year = match.groups()
    else:
        return None
    try:
        return date(int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def parse_after(field: str, value: str) -> Query | None:
    return Between(field, day, None) if (day := _first_day(value)) else None


def parse_before(field: str, value: str) -> Query | None:
    return Between(field, None, day - 1) if (day := _first_day(value)) else None
