"""What the templates call."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from flask import request
from markupsafe import Markup, escape

from indexer.readers.registry import FILE_TYPES
from indexer.text.language_names import language_name
from server.context import base_url, library
from store.catalog.records import DateSource, Record, State
from store.categories.assignment import CategoryAssignment
from store.display import counted, type_name
from store.editing.changes import LONGEST
from store.fields import FACETS
from store.fields import FILTERS as QUERY_FILTERS
from store.query.highlight import Span
from store.search.exports import labelled_text
from store.search.hit import Hit, MissingWord, area_argument
from store.search.hit_json import API

# A longer passage is cut around its matches, so that one hit cannot fill the screen.
LONGEST_SHOWN = 520
MOST_STARTS = 50
# Changing anything else starts the list anew.
_PAGING = ("cursor", "skip", "undo")


def marked(text: str, spans: Iterable[Span]) -> Markup:
    pieces, at = [], 0
    for start, end in spans:
        pieces += [escape(text[at:start]), Markup("<mark>{}</mark>").format(text[start:end])]
        at = end
    return Markup().join([*pieces, escape(text[at:])])


def lit(text: str | None, hit: Hit, longest: int = LONGEST_SHOWN) -> Markup:
    """Any text, with what the hit's query matches in it marked."""
    text = text or ""
    spans = hit.spans(text)
    if len(text) <= longest:
        return marked(text, spans)
    lead = longest // 4
    first = _densest(text, spans, longest - lead) if spans else 0
    start = max(0, min(first - lead, len(text) - longest))
    start = _word_start(text, start) if start else 0
    end = len(text) if start + longest >= len(text) else _word_start(text, start + longest)
    inside = [(a - start, min(b, end) - start) for a, b in spans if start <= a < end]
    return "… " * bool(start) + marked(text[start:end], inside) + "…" * (end < len(text))


def _densest(text: str, spans: list[Span], length: int) -> int:
    """The start of the match after which most different words match."""

    def words_after(start: int) -> int:
        return len({text[a:b].casefold() for a, b in spans if start <= a and b <= start + length})

    return max((start for start, _ in spans[:MOST_STARTS]), key=words_after)


def _word_start(text: str, at: int) -> int:
    """Text without spaces is cut anywhere."""
    return text.rfind(" ", max(0, at - 30), at) + 1 or at


def is_structured(record: Record) -> bool:
    """Whether it opens in the reading view."""
    return record.summary is not None and FILE_TYPES[record.summary.file_type].structured


def source_name(record: Record) -> str:
    return f"{record.title} ({record.name})" if record.title else record.name


def citation(hit: Hit) -> str:
    pages = hit.shown.pages
    place = f"pp. {pages[0]}–{pages[-1]}" if pages[1:] else f"p. {pages[0]}"
    quotation = f"“{text}” — " if (text := labelled_text(hit)) else ""
    return f"{quotation}{source_name(hit.record)}, {place}. {base_url()}{hit.lasting_url}"


def amount(record: Record) -> str:
    """Its total with its currency, or nothing."""
    total, currency = record.fact("total"), record.fact("currency")
    return f"{Decimal(total.value):,} {currency.value if currency else ''}".strip() if total else ""


def day_name(day: date) -> str:
    return f"{day.day} {day:%b} {day.year}"


def why_found(hit: Hit) -> dict[str, str] | None:
    """What made a figure or a table match, where its caption and columns do not show that."""
    details = hit.unit.details
    sources = [("In the figure", details.notes or "")]
    sources += [("Cited", sentence) for sentence in details.cited_by]
    label, text = max(sources, key=lambda source: hit.adds(source[1]))
    return {"label": label, "text": text} if hit.adds(text) else None


def with_code(message: str) -> Markup:
    """A message names commands between backticks."""
    parts = enumerate(message.split("`"))
    return Markup().join(Markup("<code>{}</code>").format(x) if at % 2 else x for at, x in parts)


def requiring(word: MissingWord, hit: Hit) -> str:
    """The address of the same search, with that word required."""
    at = max(map(hit.query[: word.start].rfind, " (")) + 1
    return link(q=f"{hit.query[:at]}+{hit.query[at:]}")


def link(path: str | None = None, /, **changes: object) -> str:
    """This page's address with some arguments changed. An empty one is dropped."""
    kept = [
        (name, value)
        for name, value in request.args.items(multi=True)
        if name not in changes and name not in _PAGING
    ]
    arguments = urlencode([(name, value) for name, value in [*kept, *changes.items()] if value])
    return (path or request.path) + "?" * bool(arguments) + arguments


FILTERS: dict[str, Callable[..., Any]] = {
    "lit": lit,
    "counted": counted,
    "number": "{:,}".format,
    "requiring": requiring,
    "with_code": with_code,
    "citation": citation,
    "may_change": lambda record: library().may_change(record),
    "source_name": source_name,
    "amount": amount,
    "day_name": day_name,
    "area": area_argument,
    "is_structured": is_structured,
    "why_found": why_found,
    "language_name": language_name,
    "type_name": type_name,
    "assignment": CategoryAssignment,
    "percent": "{:.0%}".format,
}
GLOBALS: dict[str, Any] = {
    "link": link,
    "API": API,
    "QUERY_FILTERS": QUERY_FILTERS,
    "KEPT_ARGUMENTS": ("kind", "sort", "match", *(facet.argument for facet in FACETS.values())),
    "LONGEST": LONGEST,
    "DATE_SOURCES": {
        DateSource.USER: "as you gave it",
        DateSource.PRINTED: "as printed",
        DateSource.NAME: "from the file’s name",
        DateSource.RECORDED: "as the file records it",
        DateSource.MODIFIED: "when the file was last changed",
    },
    "STATE_NAMES": {
        State.INDEXED: "Searchable",
        State.WORKING: "Reading",
        State.QUEUED: "Waiting",
        State.FAILED: "Failed",
        State.SKIPPED: "Skipped",
    },
}
