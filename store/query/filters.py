"""The `name:value` filters. A value that a filter cannot read gives None, and is taken as text."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

from store.languages import find_language
from store.query.analyzer import compounds
from store.query.folding import fold
from store.query.model import (
    AllOf,
    Between,
    Field,
    Kind,
    Prefix,
    Query,
    Term,
    one_of,
    sequence,
)

_IMAGES = ("tiff", "png", "jpeg", "webp", "heic", "bmp", "gif")
_TYPES = {name: (name,) for name in ("pdf", "text", *_IMAGES)} | {
    "jpg": ("jpeg",),
    "tif": ("tiff",),
    "txt": ("text",),
    "heif": ("heic",),
    "image": _IMAGES,
}
_PAGES = re.compile(r"([0-9]{1,9})(?:(-|–|\.\.)([0-9]{1,9})?)?")
_DATE = re.compile(r"([0-9]{4})(?:[-/.]([0-9]{1,2})(?:[-/.]([0-9]{1,2}))?)?")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\.([0-9]{1,2})\.([0-9]{4})")


def label_tokens(text: str) -> tuple[str, ...]:
    """The words of a name, folder, section or column, which are matched without stems."""
    return tuple(word.text for each in compounds(text, latin=True) for word in each.words)


def _words(field: Field, value: str) -> Query | None:
    tokens = label_tokens(value)
    if not tokens:
        return None
    if not value.endswith("*"):
        return sequence(field, tokens)
    start = Prefix(field, tokens[-1])
    return AllOf((sequence(field, tokens[:-1]), start)) if tokens[:-1] else start


def _kind(value: str) -> Query | None:
    names = [name.removesuffix("s") for name in value.lower().split(",")]
    return one_of(Field.KIND, names) if set(names) <= set(Kind) else None


def _type(value: str) -> Query | None:
    types = _TYPES.get(value.lower().removeprefix("."))
    return one_of(Field.TYPE, types) if types else None


def _language(value: str) -> Query | None:
    if language := find_language(value):
        return Term(Field.LANGUAGE, language.code)
    return Term(Field.LANGUAGE, value.lower()) if re.fullmatch("[A-Za-z]{2}", value) else None


def _category(value: str) -> Query | None:
    return Term(Field.CATEGORY_KEY, category_key(value)) if value else None


def category_key(category: str) -> str:
    return " ".join(fold(word, latin=True) for word in category.split())


def _signed(value: str) -> Query | None:
    answer = {"true": "yes", "false": "no"}.get(value.lower(), value.lower())
    return Term(Field.SIGNED, answer) if answer in ("yes", "no") else None


def _page(value: str) -> Query | None:
    if not (match := _PAGES.fullmatch(value)):
        return None
    first, dash, last = match.groups()
    return Between(Field.PAGE, int(first), int(last) if last else None if dash else int(first))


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


def _after(value: str) -> Query | None:
    return Between(Field.DAY, day, None) if (day := _first_day(value)) else None


def _before(value: str) -> Query | None:
    return Between(Field.DAY, None, day - 1) if (day := _first_day(value)) else None


class FilterSyntax(NamedTuple):
    read: Callable[[str], Query | None]
    example: str
    meaning: str


FILTERS = {
    "kind": FilterSyntax(_kind, "row", "sentence, row, table, figure or document"),
    "name": FilterSyntax(partial(_words, Field.NAME), "report", "words of the file’s name"),
    "folder": FilterSyntax(partial(_words, Field.PATH), "tax/2024", "a folder and those in it"),
    "type": FilterSyntax(_type, "pdf", "pdf, image, text, png…"),
    "lang": FilterSyntax(_language, "de", "the document’s language"),
    "section": FilterSyntax(partial(_words, Field.SECTION), "results", "under such a heading"),
    "column": FilterSyntax(partial(_words, Field.COLUMN), "price", "tables with such a column"),
    "page": FilterSyntax(_page, "3-5", "on these pages"),
    "after": FilterSyntax(_after, "2020-06", "dated then or later"),
    "before": FilterSyntax(_before, "2021", "dated earlier"),
    "category": FilterSyntax(_category, "invoice", "labelled so, or guessed to be"),
    "signed": FilterSyntax(_signed, "yes", "documents with a signature; no for the rest"),
}
