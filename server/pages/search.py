"""The search page, which is also the first page."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from typing import Any

from apiflask import APIBlueprint
from apiflask.fields import Enum, Integer
from apiflask.validators import Range
from flask import render_template
from werkzeug.local import LocalProxy

from server.api.arguments import SearchArguments, to_request
from server.context import library
from server.pages import facets
from server.pages.editing import shown_tagging
from server.pages.examples import examples
from server.pages.formatting import link
from server.pages.hit_groups import hit_groups
from server.pages.saved_searches import shown_searches
from server.pages.timeline import timeline
from store.catalog.records import RecordFilter, State
from store.errors import RefusedError
from store.query.model import BY_FACTS, Field, Kind, Sort
from store.search.duplicates import first_alike
from store.search.hit import Group, Overview
from store.search.request import MatchMode, Request
from store.search.search import Search

routes = APIBlueprint("search_page", __name__, enable_openapi=False)

DOCUMENTS_ON_A_PAGE = 10
HITS_ON_A_PAGE = 30
# Each document shows at least this many hits, and more where few documents share the page.
FEWEST_HITS_OF_A_DOCUMENT = 3
HITS_SHARED = 12
RECENT_DOCUMENTS = SAVED_SEARCHES = 6

_LAST_WORD = re.compile(r"(?<![^\s(])[^\W_]{2,}$")


class PageArguments(SearchArguments):
    match = Enum(MatchMode, by_value=True, load_default=MatchMode.BEST)
    skip = Integer(load_default=0, validate=Range(0, 2**31))


@dataclass(frozen=True, slots=True)
class ResultPage:
    groups: list[Group]
    next: str | None  # the address of the following page
    gallery: bool


@routes.get("/")
@routes.input(PageArguments, location="query")
def search(query_data: dict[str, Any]) -> str | tuple[str, int]:
    request = replace(to_request(query_data), limit=HITS_ON_A_PAGE)
    if request.sort in BY_FACTS:
        request = replace(request, kinds=(Kind.DOCUMENT,))
    # Only a page without hits shows them, and a user with few rights pays for counting.
    totals = LocalProxy(cache(library().catalog.totals))
    shared = {"query": request.query, "asked": request, "totals": totals}
    if not (request.query.strip() or request.like or request.kinds or any(request.chosen.values())):
        recent = library().catalog.listing(RecordFilter((State.INDEXED,), limit=RECENT_DOCUMENTS))
        return render_template(
            "search/home.html",
            recent=recent,
            searches=shown_searches(SAVED_SEARCHES),
            examples=list(examples()),
            **shared,
        )
    try:
        found, completed = _search_or_complete(request)
        overview = found.overview()
        results = _results(found, request, overview, query_data["skip"])
    except RefusedError as error:
        return render_template("search/refused.html", message=str(error), **shared), 400
    return render_template(
        "search/results.html",
        results=results,
        overview=overview,
        completed=completed,
        tabs=list(facets.tabs(request, overview)),
        facets=facets.facets(request, overview),
        chips=list(facets.chips(request)),
        hit_groups=hit_groups,
        timeline=timeline(overview),
        tagging=shown_tagging(),
        folded=_folded(results.groups),
        **shared,
    )


def _folded(groups: list[Group]) -> list[tuple[Group, list[Group]]]:
    """Each document, with its near duplicates among those that follow."""
    firsts = first_alike(group.record for group in groups)
    under: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        if first := firsts.get(group.record.id):
            under[first.id].append(group)
    return [(x, under.pop(x.record.id, [])) for x in groups if x.record.id not in firsts]


def _search_or_complete(request: Request) -> tuple[Search, str | None]:
    """A last word that finds nothing may be half typed, so it is tried as a beginning."""
    if (last := _LAST_WORD.search(request.query)) and not request.like:
        exact = replace(request, match=MatchMode.ALL, cursor=None)
        # Under `best` the other words find something, so it is the last alone that must not.
        typed = last[0] if request.match is MatchMode.BEST else request.query
        longer = request.query + "*"
        if (
            not Search(library(), replace(exact, query=typed)).has_any_kind
            and Search(library(), replace(exact, query=longer)).total
        ):
            return Search(library(), replace(request, query=longer)), last[0]
    return Search(library(), request), None


def _results(found: Search, request: Request, overview: Overview, skip: int) -> ResultPage:
    """By document, so that none crowds out the rest; but one alone is listed in full."""
    documents = len(overview.facets[Field.DOCUMENT])
    gallery = request.kinds == (Kind.FIGURE,)
    of_documents = overview.fell_back or request.kinds == (Kind.DOCUMENT,)
    if documents > 1 and request.sort is not Sort.PLACE and not of_documents:
        shared = HITS_ON_A_PAGE if gallery else HITS_SHARED
        each = max(FEWEST_HITS_OF_A_DOCUMENT, shared // min(documents, DOCUMENTS_ON_A_PAGE))
        groups, more = found.groups(skip, DOCUMENTS_ON_A_PAGE, each)
        return ResultPage(groups, link(skip=skip + DOCUMENTS_ON_A_PAGE) if more else None, gallery)
    hits, cursor = found.page()
    runs = [list(run) for _, run in groupby(hits, key=lambda hit: hit.record.id)]
    groups = [Group(run[0].record, len(run), run) for run in runs]
    return ResultPage(groups, cursor and link(cursor=cursor), gallery)
