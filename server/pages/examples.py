"""Searches to try on the sample documents."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from server.context import library
from store.search.request import Request
from store.search.search import Search


class ExampleSearch(NamedTuple):
    query: str
    shows: str
    file: str


EXAMPLES = (
    ExampleSearch(
        "salt marsh flood", "Sentences, a row and a figure together", "estuary-report.pdf"
    ),
    ExampleSearch(
        "north quay peak 2024", "A table row, by its cells and a column", "estuary-report.pdf"
    ),
    ExampleSearch("monthly high water", "A chart, by its caption", "estuary-report.pdf"),
    ExampleSearch("sluice gate inspection", "A line of a skewed scan", "harbour-letter.png"),
    ExampleSearch("kopru bakim", "Turkish, typed without its accents", "kopru-duyurusu.pdf"),
    ExampleSearch("vodostaj reke", "Serbian Cyrillic, typed in Latin letters", "vodostaj.pdf"),
    ExampleSearch("dredger fee", "A row of a spreadsheet, with its cell", "moorings.xlsx"),
    ExampleSearch("galvanised chain", "A scan that came attached to a mail", "delivery-note.png"),
)


def examples() -> Iterator[ExampleSearch]:
    """Those whose sample is in this library."""
    for example in EXAMPLES:
        if Search(library(), Request(f'{example.query} name:"{example.file}"')).total:
            yield example
