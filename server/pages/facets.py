"""The tabs, the facets and the chips of the search page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from server.api.arguments import FACET_ARGUMENTS
from server.context import library
from server.pages.formatting import link, type_name
from store.languages import language_name
from store.query.model import PASSAGE_KINDS, Field, Kind
from store.search.hit import Overview
from store.search.request import Request

_TABS = {
    "All": (),
    "Sentences": (Kind.SENTENCE,),
    "Tables": (Kind.ROW, Kind.TABLE),
    "Figures": (Kind.FIGURE,),
    "Documents": (Kind.DOCUMENT,),
}
_TITLES = {
    Field.CATEGORY: "Category",
    Field.SIGNED: "Signed",
    Field.DOCUMENT: "Document",
    Field.FOLDER: "Folder",
    Field.TYPE: "Type",
    Field.LANGUAGE: "Language",
    Field.YEAR: "Year",
}


class Choice(NamedTuple):
    label: str
    hits: int
    href: str
    chosen: bool = False


class Chip(NamedTuple):
    title: str
    label: str
    href: str  # the search without it


def tabs(request: Request, overview: Overview) -> Iterator[Choice]:
    counts = overview.facets[Field.KIND]
    for label, kinds in _TABS.items():
        hits = sum(counts[kind] for kind in kinds or PASSAGE_KINDS)
        hits = hits if kinds else hits or counts[Kind.DOCUMENT]
        chosen = bool(set(kinds) & set(request.kinds)) or kinds == request.kinds
        yield Choice(label, hits, link(kind=",".join(kinds)), chosen)


def facets(request: Request, overview: Overview) -> dict[str, list[Choice]]:
    """Only those that offer a choice."""
    found = {}
    for name, field in FACET_ARGUMENTS.items():
        counts, label = overview.facets[field], _labeller(field, overview.document_names)
        narrows = len(counts) > 1 or any(hits < overview.total for hits in counts.values())
        if narrows and not request.chosen[field]:
            values = sorted(counts, reverse=True) if field is Field.YEAR else counts
            found[_TITLES[field]] = [
                Choice(label(value), counts[value], link(**{name: value})) for value in values
            ]
    return found


def chips(request: Request) -> Iterator[Chip]:
    records = library().catalog.records(request.chosen[Field.DOCUMENT])
    names = {document_id: record.name for document_id, record in records.items()}
    for name, field in FACET_ARGUMENTS.items():
        if values := request.chosen[field]:
            label = ", ".join(map(_labeller(field, names), values))
            yield Chip(_TITLES[field], label, link(**{name: None}))


def _labeller(field: Field, names: dict[str, str]) -> Callable[[str], str]:
    if field is Field.DOCUMENT:
        return lambda document_id: names.get(document_id, "removed")
    labellers: dict[Field, Callable[[str], str]] = {
        Field.TYPE: type_name,
        Field.LANGUAGE: language_name,
        Field.SIGNED: str.capitalize,
    }
    return labellers.get(field, str)
