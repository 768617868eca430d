"""The page of saved searches, its forms, and their feeds."""

from __future__ import annotations

import secrets
from typing import Any, NamedTuple

from apiflask import APIBlueprint
from flask import Response, redirect, render_template, request, url_for
from werkzeug import Response as Redirect

from server.api.arguments import QueryArguments, to_request
from server.auth.admission import NO_SUCH_FEED
from server.context import account_id, base_url, library
from server.feeds import atom_feed
from store.catalog.records import Record
from store.editing.saved_searches import SavedSearch, SavedSearches
from store.errors import NotFoundError, RefusedError
from store.search.results import records_in_order

routes = APIBlueprint("saved_page", __name__, enable_openapi=False)

NEW_DOCUMENTS_SHOWN = 5


class ShownSearch(NamedTuple):
    search: SavedSearch
    new: int = 0
    newest: tuple[Record, ...] = ()
    problem: str = ""


def shown_searches(limit: int | None = None) -> list[ShownSearch]:
    saved = SavedSearches(library())
    return [_shown(saved, each) for each in saved.all()[:limit]]


def _shown(saved: SavedSearches, search: SavedSearch) -> ShownSearch:
    try:
        new = saved.new_documents(search)
    except RefusedError as error:
        return ShownSearch(search, problem=str(error))
    newest = records_in_order(library(), new[::-1][:NEW_DOCUMENTS_SHOWN])
    return ShownSearch(search, len(new), tuple(newest))


@routes.get("/saved")
def listing() -> str:
    return render_template("saved.html", searches=shown_searches())


@routes.post("/saved")
@routes.input(QueryArguments, location="query")
def save(query_data: dict[str, Any]) -> Redirect:
    form = request.form
    wanted = SavedSearch.of(form.get("name", ""), to_request(query_data), form.get("tag"))
    SavedSearches(library()).save(wanted, account_id())
    return redirect(url_for(".listing"), 303)


@routes.post("/saved/<search_id>/open")
def open_search(search_id: str) -> Redirect:
    saved = SavedSearches(library())
    saved.open(search := saved.find(search_id))
    return redirect(search.url, 303)


@routes.post("/saved/<search_id>/remove")
def remove(search_id: str) -> Redirect:
    saved = SavedSearches(library())
    saved.remove(saved.find(search_id))
    return redirect(url_for(".listing"), 303)


@routes.get("/saved/<search_id>/feed")
def feed(search_id: str) -> Response:
    """A feed reader cannot log in, so the key in the address stands for that."""
    key = request.args.get("key", "").encode(errors="replace")
    for search in SavedSearches(library()).all():
        is_named = (search.id, search.account) == (search_id, request.args.get("account", ""))
        if is_named and secrets.compare_digest(key, search.feed_key.encode()):
            return Response(
                atom_feed(library(), search, base_url()), mimetype="application/atom+xml"
            )
    raise NotFoundError(NO_SUCH_FEED)
