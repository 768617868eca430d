"""The tabs, the facets and the chips of the search page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from server.context import library
from server.pages.formatting import link
from store.fields import FACETS
from store.query.model import BY_FACTS, PASSAGE_KINDS, Field, Kind
from store.search.hit import Overview
from store.search.request import Request

_TABS = {
    "All": (),
    "Sentences": (Kind.SENTENCE,),
    "Tables": (Kind.ROW, Kind.TABLE),
    "Figures": (Kind.FIGURE,),
    "Documents": (Kind.DOCUMENT,),
}
_ON_THE_TIMELINE = (Field.YEAR, Field.MONTH)
_SHOWN = sorted(FACETS.items(), key=lambda pair: not pair[1].on_top)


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
        unsorted = {"sort": None} if request.sort in BY_FACTS and not chosen else {}
        yield Choice(label, hits, link(kind=",".join(kinds), **unsorted), chosen)


def facets(request: Request, overview: Overview) -> dict[str, list[Choice]]:
    """Only those that offer a choice."""
    found = {}
    for field, facet in _SHOWN:
        counts, label = overview.facets[field], _labeller(field, overview.document_names)
        narrows = len(counts) > 1 or any(hits < overview.total for hits in counts.values())
        if narrows and not request.chosen[field] and field not in _ON_THE_TIMELINE:
            found[facet.title] = [
                Choice(label(value), counts[value], link(**{facet.argument: value}))
                for value in counts
            ]
    return found


def chips(request: Request) -> Iterator[Chip]:
    if request.like:
        document_id, _, number = request.like.partition("-")
        name = library().record(document_id).name
        yield Chip("Like", f"a passage of {name}" if number else name, link(like=None))
    records = library().catalog.records(request.chosen[Field.DOCUMENT])
    names = {document_id: record.name for document_id, record in records.items()}
    for field, facet in _SHOWN:
        if values := request.chosen[field]:
            label = ", ".join(map(_labeller(field, names), values))
            yield Chip(facet.title, label, link(**{facet.argument: None}))


def _labeller(field: str, names: dict[str, str]) -> Callable[[str], str]:
    if field == Field.DOCUMENT:
        return lambda document_id: names.get(document_id, "removed")
    return FACETS[field].label
