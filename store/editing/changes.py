"""Checks what a user has typed about a document, and makes it a change to its edits."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from indexer.model.document import FACT_NAMES
from indexer.text.currencies import as_amount
from indexer.text.dates import find_dates
from store.catalog.edits import Edits
from store.catalog.records import Record
from store.errors import RefusedError
from store.library import Library
from store.query.filter_values import category_key

# In characters. They keep a record, which every hit loads, small.
LONGEST = {"title": 500, "issuer": 200, "number": 200, "note": 10_000, "tag": 100}
MOST_TAGS = 50
# Whole digits, which may be grouped, and then a point or a comma with the decimals.
TOTAL = r"(-?)([0-9]{1,3}(?:[.,' ][0-9]{3}){1,4}|[0-9]{1,15})(?:[.,]([0-9]{1,3}))?"
CURRENCY = "[A-Za-z]{3}"


def edit_document(library: Library, record: Record, typed: Mapping[str, Any]) -> None:
    """`typed` is as the API's PATCH takes it. Nothing is changed unless all of it is sound."""
    library.edit(record.id, change_of(record, typed))


def change_of(record: Record, typed: Mapping[str, Any]) -> Callable[[Edits], Edits]:
    facts = typed.get("facts", {})
    given = [
        *(dict.fromkeys(FACT_NAMES) if facts is None else facts).items(),
        *((name, typed[name]) for name in ("title", "date", "note", "tags") if name in typed),
    ]
    values: dict[str, Any] = {
        name: None if value is None else _READERS[name](name, value) for name, value in given
    }
    if "tags" in values:
        values["tags"] = values["tags"] or ()
    if values.get("total"):
        read = record.fact("currency")
        currency = values.get("currency", read.value if read else None)
        values["total"] = _total(values["total"], currency)
    return lambda edits: replace(edits, **values)


def one_line(name: str, typed: str) -> str:
    return _within_limit(name, " ".join(_as_text(typed).split()))


def tag_list(typed: Iterable[str]) -> tuple[str, ...]:
    """`Paid` and `paid` are one tag, which keeps its first spelling."""
    tags: dict[str, str] = {}
    for tag in filter(None, (one_line("tag", each) for each in typed)):
        tags.setdefault(category_key(tag), tag)
    if len(tags) > MOST_TAGS:
        raise RefusedError(f"A document may have {MOST_TAGS} tags. Take some away first.")
    return tuple(tags.values())


def _as_text(typed: str) -> str:
    """JSON can carry half a character, which no database takes."""
    whole = unicodedata.normalize("NFC", typed.encode(errors="replace").decode())
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", " ", re.sub(r"\r\n?", "\n", whole))


def _within_limit(name: str, text: str) -> str:
    if len(text) > LONGEST[name]:
        raise RefusedError(
            f"The {name} has {len(text):,} characters, and the limit is {LONGEST[name]:,}. "
            "Shorten it."
        )
    return text


def _date(name: str, typed: str) -> str | None:
    if not (text := typed.strip()):
        return None
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        days = {each.day for each in find_dates(text) if each.end - each.start == len(text)}
    if len(days) != 1:
        raise RefusedError(f"{text[:40]!r} is not clearly one day. Write it as 2024-03-31.")
    return days.pop().isoformat()


def _total(text: str, currency: str | None) -> str:
    """The last mark is the decimal one, unless three digits follow it and the currency has two."""
    has_three = as_amount(Decimal(0), currency) == "0.000"
    match = re.fullmatch(TOTAL, text)
    if not match:
        raise RefusedError(
            f"{text[:40]!r} is not an amount. Write it as 1234.50, without a currency."
        )
    sign, whole, fraction = match.groups("")
    if has_three and not fraction and whole[-4:-3] in (".", ","):
        whole, fraction = whole[:-4], whole[-3:]
    return as_amount(Decimal(f"{sign}{re.sub('[^0-9]', '', whole)}.{fraction or 0}"), currency)


def _currency(name: str, typed: str) -> str:
    if (code := typed.strip()) and not re.fullmatch(CURRENCY, code):
        raise RefusedError(f"{code[:40]!r} is not a currency's code. Write three letters, as EUR.")
    return code.upper()


_READERS: dict[str, Callable[[str, Any], object]] = {
    "title": lambda name, typed: one_line(name, typed) or None,
    "note": lambda name, typed: _within_limit(name, _as_text(typed).strip()) or None,
    "tags": lambda _, typed: tag_list(typed),
    "date": _date,
    "issuer": one_line,
    "number": one_line,
    "total": lambda _, typed: typed.strip(),
    "currency": _currency,
}
